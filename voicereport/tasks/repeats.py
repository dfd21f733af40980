"""Tells repeated syllables from speech: each half second of them comes again several times. The rule is ours."""

import numpy as np

from voicereport.analysis.uncut import Take
from voicereport.analyzers.parts.sound import STEP_S, Sound
from voicereport.dsp import stats
from voicereport.dsp.filters import moving_max
from voicereport.model import Floats, Part

WINDOW = 25  # frames: a "pataka" at the usual rate
STRIDE = 5  # frames, from one window that is asked about to the next
REACH = 300  # frames on each side, in which its repeats are sought
MOST_EXAMINED = 500  # frames of a part
REPEATS = 3  # a sentence that is read again has fewer
APART = 6  # frames; nearer matches are one
DEEPEST_DB = 25  # under the strongest frame near by; a weaker one is a pause
LEVEL_WEIGHT = 2.2  # of the depth of a pause, beside the spectrum's shape
SHAPE_TERMS = 6  # the others move with the pitch
LEAST_SWING = 0.15  # the standard deviation of the loudness; a sustained vowel has less
MOST_MISMATCH = 0.265  # of a window's variance; chosen on the PVQD's sentences, on counting and on two recorded trains


def trains_in(take: Take) -> list[Part]:
    sound = take.uncut.whole.sound
    return [part for part in take.only("speech", "vowel").parts if mismatch_of(sound, part) < MOST_MISMATCH]


def mismatch_of(sound: Sound, part: Part) -> float:
    """Return how unlike a part's windows are to their repeats; infinite for a steady sound."""
    start = round(part.span.start_s / STEP_S)
    stop = min(round(part.span.end_s / STEP_S), start + MOST_EXAMINED)
    first = max(start - REACH, 0)
    loudness, frames = _described(sound.part(slice(first, stop + REACH)))
    if len(frames) < REPEATS * WINDOW or not stats.deviation(loudness[start - first : stop - first]) > LEAST_SWING:
        return np.inf
    windows = np.lib.stride_tricks.sliding_window_view(frames, WINDOW, 0)
    asked = np.arange(start, max(stop - WINDOW, start + 1), STRIDE).clip(0, first + len(windows) - 1) - first
    variances = windows[asked].var(2).sum(1) * WINDOW
    windows = windows.reshape(len(windows), -1)
    squares = (windows**2).sum(1)
    distances = squares[asked, None] + squares - 2 * windows[asked] @ windows.T
    nearest = asked
    for _ in range(REPEATS):
        distances[np.abs(np.arange(len(windows)) - nearest[:, None]) < APART] = np.inf
        nearest = distances.argmin(1)
    return stats.median(distances.min(1) / (2 * variances + 1e-6))


def _described(sound: Sound) -> tuple[Floats, Floats]:
    """Return each frame's loudness from 0 to 1, and that with its spectrum's shape, which counts as far as it
    is loud.
    """
    loudness = (1 + (sound.levels - moving_max(sound.levels, WINDOW)) / DEEPEST_DB).clip(0) * sound.sounding
    shapes = sound.shapes[:, :SHAPE_TERMS]
    centred = shapes - loudness @ shapes / (loudness.sum() + 1e-9)
    return loudness, np.column_stack([LEVEL_WEIGHT * loudness, loudness[:, None] * centred]).astype(np.float32)
