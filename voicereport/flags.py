"""Every word that the `flags` column can hold, with its meaning."""

from voicereport.model import Flag

MEANINGS = {
    "no_voice": "No voiced sound was found.",
    "short": "Too little voice for stable numbers.",
    "truncated": "The file ends before its header says it should.",
    "egg_only": "There is no microphone signal, so only the EGG measures are given.",
    "egg_unreadable": "The EGG file beside the recording could not be read.",
    "egg_length": "The EGG and the microphone signal differ in length, so they may not belong together.",
    "egg_flat": "The EGG shows no vibration.",
    "egg_noisy": "The EGG's closings do not stand out from its noise.",
    "egg_no_contact": "The EGG is a plain sine: mains hum, or folds that do not touch.",
}


def flag(word: str, message: str = "") -> Flag:
    """A flag with its own message, or else with the word's meaning."""
    meaning = MEANINGS[word]
    return Flag(word, message or meaning)
