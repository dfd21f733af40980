"""Which takes of the vowel are pooled. A median of two different things is nobody's value. The rules are ours."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from voicereport.analysis.parts import RIVAL_SHARE
from voicereport.analysis.speakers import SHOWN_FIRST, Voices, timbre_in
from voicereport.analysis.uncut import Take
from voicereport.analyzers.parts.choice import extent_of
from voicereport.analyzers.speakers.model import shipped_speakers
from voicereport.dsp import stats
from voicereport.phrases import phrase
from voicereport.tasks.sounds import LeftOut

LONG_TAKE_S = 8  # a take this long,
LONG_FACTOR = 2  # and this many times as long as the others, is a try at the phonation time,
SHORTEST_TAKE_S = 1.5  # if those last this long
SAME_PITCH_ST = 3  # the PVQD's repeated takes lie within 2
SAME_LEVEL_DB = 9
VOICED_SHARES = (0.15, 0.5)  # a take under the first is air, beside one over the second
SPEECH_LEVEL_SD_DB = 6  # of a comfortable vowel's level around that of the speech
TAKE_GAIN = 3  # in the log likelihood, for each further take that agrees
INSTRUCTION_S = 6  # of speech, at most
LEAST_FIT = -25  # in the PVQD, a twentieth of the vowels fit their own speaker worse, and half another speaker


class Chosen(NamedTuple):
    takes: list[Take]
    left_out: list[LeftOut]
    do_differ: bool = False


def level_db(take: Take) -> float:
    """The level in dB of full scale, so that files can be compared."""
    peak = take.uncut.whole.voice.extent.peak
    return max(part.level_db for part in take.parts) + 20 * math.log10(max(peak, 1e-10))


def pitch_st(take: Take) -> float:
    excerpt = take.excerpt
    return 12 * math.log2(stats.median(excerpt.auto_pitch.within(excerpt.extent).f0_hz) / 100)


def voiced_share(take: Take) -> float:
    excerpt = take.excerpt
    offset_s = excerpt.recording.start_s - take.uncut.whole.recording.start_s
    pitch = excerpt.auto_pitch
    is_own = np.any([part.span.holds(pitch.times + offset_s) for part in take.parts], 0)
    return stats.mean(pitch.voiced[is_own].astype(float))


def pooled(every: list[Take], speech: Sequence[Take], voices: Voices) -> Chosen:
    """Choose, of the takes in order of time, those that agree. `speech` is the patient's."""
    takes = every
    left_out: list[LeftOut] = []
    for unfit_among, reason in (
        (_airy, phrase("no voice")),
        (_of_other_vowels, phrase("another vowel")),
        (_long_ones, phrase("far longer than the other takes")),
        (_false_starts, phrase("a false start")),
    ):
        unfit = unfit_among(takes)
        left_out += [LeftOut(take, reason) for take in unfit]
        takes = [take for take in takes if take not in unfit]
    if len(takes) < 2:
        return Chosen(takes, left_out)
    pitches, levels = (np.array([of(take) for take in takes]) for of in (pitch_st, level_db))
    model = shipped_speakers()
    timbres = [timbre_in(take.uncut, extent_of(take.parts)) for take in takes]
    agree = np.array([[model.are_alike(first, second) for first in timbres] for second in timbres])
    agree &= ~(abs(pitches - pitches[:, None]) > SAME_PITCH_ST) & (abs(levels - levels[:, None]) <= SAME_LEVEL_DB)
    if agree.all(1).any():
        return Chosen(takes, left_out)
    fits = SHOWN_FIRST * (np.arange(len(takes)) > 0).astype(float)
    if voices.examiner is not None:
        fits -= [model.vowel_fit(each, voices.examiner) for each in timbres]
    if voices.patient is not None and speech:
        fits += [model.vowel_fit(each, voices.patient) for each in timbres]
        fits -= ((levels - max(map(level_db, speech))) / SPEECH_LEVEL_SD_DB) ** 2 / 2
    is_kept = agree[np.argmax(agree @ fits / agree.sum(1) + TAKE_GAIN * agree.sum(1))]
    unlike = [take for take, own in zip(takes, is_kept, strict=True) if not own]
    left_out += [LeftOut(take, phrase("another pitch, level or timbre")) for take in unlike]
    return Chosen([take for take in takes if take not in unlike], left_out, do_differ=True)


def is_unlike_speech(vowels: Sequence[Take], speech: Sequence[Take], voices: Voices) -> bool:
    """Tell whether a little speech, which may be no more than an instruction, seems to be another's than the /a/."""
    if voices.patient is None or not vowels or vowels[0].parts[0].vowel != "a":
        return False
    if not 0 < sum(take.length_s for take in speech) < INSTRUCTION_S:
        return False
    timbre = timbre_in(vowels[0].uncut, extent_of(vowels[0].parts))
    return shipped_speakers().vowel_fit(timbre, voices.patient) < LEAST_FIT


def _airy(takes: list[Take]) -> list[Take]:
    if len(takes) > 1 and any(voiced_share(take) > VOICED_SHARES[1] for take in takes):
        return [take for take in takes if voiced_share(take) < VOICED_SHARES[0]]
    return []


def _false_starts(takes: list[Take]) -> list[Take]:
    longest_s = max((take.length_s for take in takes), default=0)
    return [take for take in takes if take.length_s <= RIVAL_SHARE * longest_s]


def _of_other_vowels(takes: list[Take]) -> list[Take]:
    """The vowel is an /a/, or else one with no name, or else the one that was held longest."""

    def length_s(name: str) -> float:
        return max((take.length_s for take in takes if take.parts[0].vowel == name), default=0)

    longest = max(takes, key=lambda take: take.length_s, default=None)
    names = ["a", "", longest.parts[0].vowel if longest else ""]
    name = next(
        (name for name in names if length_s(name) >= min(SHORTEST_TAKE_S, RIVAL_SHARE * length_s(names[2]))), ""
    )
    return [take for take in takes if take.parts[0].vowel != name]


def _long_ones(takes: list[Take]) -> list[Take]:
    usual_s = max((take.length_s for take in takes if take.length_s <= LONG_TAKE_S), default=0)
    least_s = max(LONG_TAKE_S, LONG_FACTOR * usual_s) if usual_s >= SHORTEST_TAKE_S else math.inf
    return [take for take in takes if take.length_s > least_s]
