"""The timing of a visit's speech: its syllables, pauses and rates."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar

import numpy as np

from voicereport.analysis.uncut import Take
from voicereport.analyzers.parts.sound import STEP_S
from voicereport.analyzers.syllables import syllable_nuclei
from voicereport.columns import Shown, Values
from voicereport.dsp import stats
from voicereport.dsp.frames import runs
from voicereport.model import Floats, Part

SHORTEST_PAUSE_S = 0.25  # a shorter silence may be a stop consonant (Goldman-Eisler 1968)
# Ours.
LONGEST_PAUSE_S = 3  # after a longer one, the speaker is taken to have waited for the next item
PAUSE_DB = 30  # under the loud frames of a stretch of speech
LOUD_SHARE = 0.9


class Timing(Values, frozen=True):
    title: ClassVar[str] = "Speech timing"
    speech_syllables: Annotated[
        int | None, Shown("Syllables", "The syllables that were counted from the sound; `parts` shows each.", 0)
    ] = None
    speech_pauses: Annotated[
        int | None, Shown("Pauses", "Silences or breaths of 0.25 to 3 s within the speech.", 0)
    ] = None
    speech_pause_s: Annotated[float, Shown("Time in pauses", "The total length of the pauses.", 1)] = math.nan
    speech_rate_sps: Annotated[float, Shown("Speech rate", "Syllables a second, pauses included.", 2)] = math.nan
    articulation_rate_sps: Annotated[float, Shown("Articulation rate", "Syllables a second, without pauses.", 2)] = (
        math.nan
    )


def nuclei_of(take: Take) -> Floats:
    """Return the time of each syllable of some speech."""
    return syllable_nuclei(take.uncut.whole.sound, [part.span for part in take.parts])


def timing_of(takes: Sequence[Take]) -> Timing:
    """The time between two files, or in which another task or another speaker is heard, is no pause."""
    syllables = sum(nuclei_of(take).size for take in takes)
    speaking_s = 0.0
    pauses_s: list[float] = []
    for take in takes:
        for turn in _turns(take):
            own_s, gaps_s = _speaking_and_silent(take, turn)
            speaking_s += own_s + gaps_s[gaps_s < SHORTEST_PAUSE_S].sum()
            pauses_s += gaps_s[(gaps_s >= SHORTEST_PAUSE_S) & (gaps_s <= LONGEST_PAUSE_S)].tolist()
    if not syllables or not speaking_s:
        return Timing()
    return Timing(
        speech_syllables=syllables,
        speech_pauses=len(pauses_s),
        speech_pause_s=math.fsum(pauses_s),
        speech_rate_sps=syllables / (speaking_s + sum(pauses_s)),
        articulation_rate_sps=syllables / speaking_s,
    )


def _turns(take: Take) -> Iterator[list[Part]]:
    """Yield the stretches of speech in groups that nothing but a breath or a noise interrupts."""
    own = {part.span for part in take.parts}
    turn: list[Part] = []
    for part in take.uncut.parts:
        if part.span in own:
            turn.append(part)
        elif turn and part.kind != "other":
            yield turn
            turn = []
    if turn:
        yield turn


def _speaking_and_silent(take: Take, turn: list[Part]) -> tuple[float, Floats]:
    """Return the time with sound, and the length of each silence between."""
    sound = take.uncut.whole.sound
    first = round(turn[0].span.start_s / STEP_S)
    levels = sound.levels[first : round(turn[-1].span.end_s / STEP_S)]
    is_speaking = np.zeros(levels.size, bool)
    for part in turn:
        own = slice(*(round(edge_s / STEP_S) - first for edge_s in part.span))
        is_speaking[own] = levels[own] > stats.quantile(levels[own], LOUD_SHARE) - PAUSE_DB
    spoken = runs(is_speaking & sound.sounding[first : first + levels.size])
    return STEP_S * float(np.diff(spoken).sum()), STEP_S * (spoken[1:, 0] - spoken[:-1, 1])
