"""One chunk of a long recording, and where to cut them. The rules are ours.

A chunk is analysed with a margin of sound on each side, and only what lies in its own span is kept. What would
otherwise be read off the chunk itself (its peak, loud level, usual pitch and polarity) is taken from the whole.
"""

import math
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from voicereport.analysis.analysis import Analysis
from voicereport.analyzers import working
from voicereport.analyzers.pitch.auto_pitch import Usual
from voicereport.analyzers.span import STEP_S, Phonation
from voicereport.analyzers.working import Excitation, Moments
from voicereport.audio.load import cut, in_memory
from voicereport.dsp import stats
from voicereport.dsp.filters import moving_mean
from voicereport.model import Floats, Mask, Recording, Span
from voicereport.pipeline.pipeline import Pipeline

CHUNK_S = 40  # between two cuts,
LEEWAY_S = 10  # give or take this, to reach a pause
PAUSE_HALF_WIDTH_S = 0.2  # a cut is where the level over this time on each side is lowest
MARGIN_S = 1.5  # longer than any analyzer's reach
GRID_S = 1  # a chunk's sound starts on a multiple, which is a whole number of every analyzer's frames
OFF_FRAME_S = 0.0003  # keeps a cut off the times of frames, where rounding would decide
SOUNDING_DB = 30  # under the loudest hundredth of a percent: the loud level is that of such sound,
LOUD_SHARE = 0.9  # at this quantile


class WholeVoice(NamedTuple):
    """What holds for all of a recording."""

    pitch: Usual
    moments: Moments


class Chunk(Analysis):
    def __init__(
        self,
        whole: Recording,
        pipeline: Pipeline,
        own: Span,
        voice: WholeVoice | None = None,
        *,
        is_speech: bool = False,
    ) -> None:
        """`own` and `offset_s`, where this chunk's sound starts, are in the time of the `whole`."""
        window = Span(GRID_S * math.floor(max(own.start_s - MARGIN_S, 0) / GRID_S), own.end_s + MARGIN_S)
        super().__init__(in_memory(cut(whole, window)), pipeline)
        self.own = own
        self.shared = voice
        self.offset_s = self.recording.start_s - whole.start_s
        self.is_speech = is_speech
        if whole.voice:
            vars(self.voice)["extent"] = whole.voice.extent

    def owns(self, times: Floats) -> Mask:
        """Tell which of these times, in the chunk's tracks, lie in its own span."""
        return (times + self.offset_s >= self.own.start_s) & (times + self.offset_s < self.own.end_s)

    def own_frames(self, count: int, step_s: float) -> Mask:
        """Tell which of `count` frames, each covering a step, lie in the chunk's own span."""
        return self.owns((np.arange(count) + 0.5) * step_s)

    @property
    def usual_voice(self) -> Usual | None:
        return self.shared.pitch if self.shared else None

    @cached_property
    def excitation(self) -> Excitation:
        return working.excitation(self.voice, self.wide, self.shared.moments if self.shared else None)

    @cached_property
    def phonation(self) -> Phonation:
        return Phonation(Span(0, self.recording.length_s), self.is_speech)


def as_leading(recording: Recording) -> Recording:
    """Return the recording with only the signal that says where the pauses are, as its microphone's."""
    return replace(recording, voice=recording.leading, egg=None)


def evenly(length_s: float) -> list[Span]:
    return _between(np.arange(CHUNK_S, length_s - LEEWAY_S, CHUNK_S).tolist())


def at_pauses(levels: Floats) -> list[Span]:
    quiet = moving_mean(levels, round(PAUSE_HALF_WIDTH_S / STEP_S))
    cuts = [0]
    usual, leeway = round(CHUNK_S / STEP_S), round(LEEWAY_S / STEP_S)
    while (first := cuts[-1] + usual - leeway) + 3 * leeway < levels.size:
        cuts.append(first + int(quiet[first : first + 2 * leeway].argmin()))
    return _between([STEP_S * each for each in cuts[1:]])


def loud_level(levels: Floats) -> float:
    """However much of the recording is silence."""
    return stats.quantile(levels[levels > stats.quantile(levels, 0.9999) - SOUNDING_DB], LOUD_SHARE)


def _between(cuts_s: list[float]) -> list[Span]:
    return [Span(*edges) for edges in pairwise([-math.inf, *(each + OFF_FRAME_S for each in cuts_s), math.inf])]
