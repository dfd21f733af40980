"""Every word that the `flags` column can hold, with its meaning; and flags in a row."""

from collections.abc import Iterable, Mapping
from functools import reduce

from voicereport.columns import Row, Value
from voicereport.model import Flag

MEANINGS = {
    "no_voice": "No voiced sound was found.",
    "short": "Too little voice for stable numbers.",
    "not_sustained": "This is running speech, not a sustained vowel: jitter and shimmer mostly reflect the words.",
    "several_parts": "There are several takes; only the longest was analysed.",
    "break_or_take": "A pause may be a voice break, or lie between two takes. See `voicereport parts`.",
    "not_voice": "No vowel or speech was recognised: these may be the numbers of a beep or a hum.",
    "gliding": "The pitch moves by over 4 semitones, which adds to jitter.",
    "subharmonics": "Cycles alternate, or are strongly modulated: jitter and shimmer mostly reflect that pattern.",
    "irregular": "Cycles can be followed, but are so irregular that jitter and shimmer are rough guides.",
    "no_cycles": "Cycles cannot be followed, so there is no jitter or shimmer and F0 is doubtful; use CPPS.",
    "low_hnr": "HNR is under 14 dB, from irregular cycles or from noise.",
    "jitter_floor": "Jitter may be off by a factor of two; rely on its interval.",
    "shimmer_floor": "Shimmer may be off by a factor of two; rely on its interval.",
    "few_cycles": "There are too few cycles in a row for some of the values; hold the vowel longer.",
    "room": "The room's echoes raise shimmer and blur jitter; hold the microphone closer.",
    "clipped": "The recording is clipped, which disturbs every measure and shimmer most.",
    "dropouts": "The recorder lost samples. The gaps are no voice breaks, and the default methods leave them out.",
    "noisy": "The background is under 30 dB below the voice, which lowers HNR and CPPS and hides shimmer.",
    "hum": "There is mains hum, which raises jitter and shimmer.",
    "too_poor": "The echoes or the noise are too strong to be corrected for.",
    "low_rate": "The sample rate is under 16 kHz; compare only with recordings of the same rate.",
    "narrow_band": "The sound ends at about 4 kHz, as if by telephone; compare only with recordings of that kind.",
    "empty_band": "The band above 8 kHz is empty, as after upsampling, which moves AVQI and ABI.",
    "no_vowel": "No sustained /a/ was found, so there are no vowel measures, AVQI or ABI.",
    "unnamed_vowel": "The sustained vowel may not be an [a], so the ranges of an [a] do not judge it.",
    "other_vowel": "The vowel is no [a], so there is no AVQI, ABI or DSI, and the ranges of an [a] do not judge it.",
    "two_speakers": "A second speaker seems to be heard, and what is theirs was left out. See `voicereport parts`.",
    "takes_differ": "The takes differ in pitch, level or timbre, so only those most like the patient were measured.",
    "several_visits": "The folder seems to hold more than one visit, so nothing was measured.",
    "order_unmet": "A task in the given order has no sound that fits it, so the others may be misplaced.",
    "cut_off": "The recording cuts the voice off, so the phonation time is at least what is given.",
    "no_speech": "No speech was found, so there are no speech measures, AVQI or ABI.",
    "no_index": "AVQI and ABI, or DSI, cannot be taken from these recordings.",
    "task_failed": "A declared task holds no steady voice, so its cells are empty.",
    "unreadable": "A file of the visit could not be used; the rest was measured.",
    "limit": "A limit of the pipeline was passed.",
    "other_settings": "The reference ranges or an earlier visit were made with other settings or another version.",
    "no_match": "It is not known which earlier visits are this patient's, or in what order, so none was compared.",
    "other_patient": "The name or the voice of the earlier visit suggests another person.",
    "unknown_patient": "The table of patients lacks this patient, or their sex or age was not understood.",
    "no_plot": "The plot could not be written. The numbers stand, and the command exits 1.",
    "truncated": "The file ends before its header says it should.",
    "lossy": "The file has a lossy coding, which can lower HNR and CPPS and raise shimmer.",
    "egg_only": "There is no microphone signal, so only the EGG measures are given.",
    "egg_unreadable": "The EGG file beside the recording could not be read.",
    "egg_length": "The EGG and the microphone signal differ in length, so they may not belong together.",
    "egg_mismatch": "The microphone and the EGG disagree.",
    "egg_double_opening": "The EGG opens in two steps, so its open quotient is doubtful; Qci needs no opening instant.",
    "egg_flat": "The EGG shows no vibration.",
    "egg_noisy": "The EGG's closings do not stand out from its noise.",
    "egg_no_contact": "The EGG is a plain sine: mains hum, or folds that do not touch.",
}
LINE_FLAGS = "line_flags"  # a key of a row, and no column: the flag of each line of its message


def flag(word: str, message: str = "") -> Flag:
    """Return a flag with its own message, or else with the word's meaning."""
    meaning = MEANINGS[word]
    return Flag(word, message or meaning)


def outcome(found: Iterable[Flag | None]) -> Row:
    """Return the columns `status`, `message` and `flags`."""
    row: Row = {"status": "ok", "message": None, "flags": None}
    return reduce(with_flag, filter(None, found), row)


def with_flag(row: Row, added: Flag) -> Row:
    return row | {
        LINE_FLAGS: str(row.get(LINE_FLAGS) or "") + f"{added.word};" * (1 + added.message.count("\n")),
        "status": "warning",
        "message": f"{row['message']}\n{added.message}" if row.get("message") else added.message,
        "flags": ";".join(dict.fromkeys([*flags_of(row), added.word])),
    }


def flags_of(row: Mapping[str, Value]) -> list[str]:
    return str(row["flags"]).split(";") if row.get("flags") else []
