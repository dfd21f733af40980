"""The shape of each EGG cycle, with no threshold of contact: Qci and QΔ (Ternström), and the speed quotient."""

from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.dsp.frames import CYCLE_POINTS, blocks, stretched
from voicereport.model import Floats, Indices, Mask, Samples

EDGE = (0.1, 0.9)  # of the range: a rise and a fall are timed between these
# Ours. A second peak in the fall's slope makes the opening doubtful
RIVAL_HEIGHT = 0.7  # if it has this share of the first,
RIVAL_DIP = 0.6  # the slope between them sinks to this share of it,
RIVAL_APART = 0.1  # and it lies this share of a period away


class Landmarks(NamedTuple):
    """In samples. `closings` and `troughs` have one more than the cycles."""

    troughs: Indices  # before each closing
    closings: Floats
    tops: Indices
    bottoms: Indices  # after the top


class Shapes(NamedTuple):
    qci: Floats
    qdelta: Floats
    speed_quotient: Floats


def shapes_of(wave: Samples, marks: Landmarks) -> Shapes:
    low = wave[marks.bottoms].astype(float)
    top = wave[marks.tops].astype(float)
    periods = np.diff(marks.closings)
    size = np.where(top > low, top - low, np.nan)
    at = np.rint(marks.closings).astype(np.intp)
    means = np.add.reduceat(wave, at, dtype=float)[:-1] / np.maximum(np.diff(at), 1)
    before, here, after = (wave.take(at[:-1] + step, mode="clip") for step in (-1, 0, 1))
    steepest = np.maximum(here - before, after - here)
    # The rise is followed backwards from the top, so that a slow swell in the open phase is no part of it.
    backwards = wave[::-1].copy()
    last = wave.size - 1
    foot = wave[marks.troughs[:-1]]
    rise = _fall_time(backwards, last - marks.tops, last - marks.troughs[:-1], foot, top)
    fall = _fall_time(wave, marks.tops, marks.bottoms, low, top)
    return Shapes((means - low) / size, 2 * steepest / (size * np.sin(2 * np.pi / periods)), rise / fall)


def doubled_openings(outline: Samples, closings: Floats) -> Mask:
    """Tell, for each cycle between two closings, whether it opens in two steps."""
    result = np.zeros(closings.size - 1, bool)
    points = np.arange(CYCLE_POINTS - 1)
    for block in blocks(result.size, 4 * CYCLE_POINTS):
        falls = -np.diff(stretched(outline, closings[block.start : block.stop + 1]))
        offsets = points - falls.argmax(1)[:, None]
        later = np.minimum.accumulate(np.where(offsets >= 0, falls, np.inf), 1)
        earlier = np.minimum.accumulate(np.where(offsets <= 0, falls, np.inf)[:, ::-1], 1)[:, ::-1]
        is_rival = (falls > RIVAL_HEIGHT * falls.max(1)[:, None]) & (np.abs(offsets) > RIVAL_APART * CYCLE_POINTS)
        result[block] = (is_rival & (np.minimum(earlier, later) < RIVAL_DIP * falls)).any(1)
    return result


def _fall_time(wave: Samples, starts: Indices, stops: Indices, low: Floats, top: Floats) -> Floats:
    late, early = (kernels.filters.crossings(wave, starts, stops, low + share * (top - low), False) for share in EDGE)
    return np.where(late > early, late - early, np.nan)
