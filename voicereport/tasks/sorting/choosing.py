"""Which of the remaining sounds are the visit's speech, and which its vowel."""

from collections.abc import Sequence
from typing import NamedTuple

from voicereport.analysis.speakers import Voices
from voicereport.analysis.uncut import Take
from voicereport.phrases import phrase
from voicereport.tasks.sorting.declaring import TALK
from voicereport.tasks.sorting.progress import Candidate
from voicereport.tasks.sorting.takes import pooled
from voicereport.tasks.sounds import LeftOut
from voicereport.tasks.speech import kind_of
from voicereport.tasks.table import TASKS

SHORTEST_VOWEL_S = 0.6  # a shorter one, beside the measured vowel, may be a word or a hesitation
SPOKEN = ("speech", None, "counting", "free")  # what declares speech, the best for the indices first


class ChosenSpeech(NamedTuple):
    takes: tuple[Take, ...]  # one for each recording
    kind: str | None
    left_out: list[LeftOut]


class ChosenVowels(NamedTuple):
    takes: tuple[Take, ...]
    others: tuple[Take, ...]  # of other vowels
    left_out: list[LeftOut]
    do_differ: bool


def chosen_speech(candidates: Sequence[Candidate]) -> ChosenSpeech:
    """A reading is preferred. Where some files are mostly speech, the few words in the others are instructions."""
    spoken = [(task, take.only("speech"), take) for task, take in candidates if take.only("speech").parts]
    has_own_file = any(2 * speech.length_s > take.length_s for _, speech, take in spoken)
    files = {take.uncut for *_, take in spoken}
    ranked, left_out = [], []
    for task, speech, take in spoken:
        if has_own_file and task in (None, "a", "i") and 2 * speech.length_s <= take.length_s:
            left_out.append(LeftOut(speech, TALK))
        else:
            kind = task if task in SPOKEN else None
            ranked.append((kind or (kind_of([speech]) if len(files) > 1 else None), speech))
    best = min((kind for kind, _ in ranked), key=SPOKEN.index, default=None)
    left_out += [
        LeftOut(speech, phrase("{task} beside a better sample", task=phrase(TASKS[kind].label if kind else "speech")))
        for kind, speech in ranked
        if kind != best
    ]
    takes = _by_recording([speech for kind, speech in ranked if kind == best])
    return ChosenSpeech(takes, "reading" if best == "speech" else best, left_out)


def chosen_vowels(candidates: Sequence[Candidate], speech: Sequence[Take], voices: Voices) -> ChosenVowels:
    every = [(task, Take(take.uncut, [part])) for task, take in candidates for part in take.only("vowel").parts]
    is_named = any(task == "a" for task, _ in every)
    reason = phrase("another is named as the vowel")
    unnamed = [LeftOut(take, reason) for task, take in every if is_named and task != "a"]
    chosen = pooled([take for task, take in every if task == "a" or not is_named], speech, voices)
    name = chosen.takes[0].parts[0].vowel if chosen.takes else ""
    others = tuple(take for _, take in every if take.parts[0].vowel != name and take.length_s >= SHORTEST_VOWEL_S)
    return ChosenVowels(tuple(chosen.takes), others, unnamed + chosen.left_out, chosen.do_differ)


def _by_recording(takes: list[Take]) -> tuple[Take, ...]:
    recordings = dict.fromkeys(take.uncut for take in takes)
    return tuple(
        Take(uncut, sorted(part for take in takes if take.uncut is uncut for part in take.parts))
        for uncut in recordings
    )
