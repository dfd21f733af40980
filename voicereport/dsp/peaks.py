"""Finding peaks, and their places between samples."""

from functools import cache

import numpy as np

from voicereport import kernels
from voicereport.dsp.filters import moving_max
from voicereport.dsp.frames import frames_at
from voicereport.dsp.stats import quantile
from voicereport.model import Floats, Indices, Samples

SINC_DEPTH = 12  # samples on each side
RANGE_HALF_WIDTH = 6  # blocks on each side


def local_maxima(values: Floats) -> Indices:
    return np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])) + 1


def parabola(before: Floats, at: Floats, after: Floats) -> tuple[Floats, Floats]:
    """The offset and height of the top of a parabola; the middle point itself where that is no peak."""
    bend = 2.0 * at - before - after
    slope = 0.5 * (after - before)
    peaked = (bend > 0) & (at >= before) & (at >= after)
    offset = np.divide(slope, bend, out=np.zeros(np.shape(at)), where=peaked)
    return offset, at + 0.5 * slope * offset


def refine(values: Floats, positions: Indices) -> tuple[Floats, Floats]:
    """Return the positions and heights of peaks, by a parabola through three samples."""
    before = values[np.maximum(positions - 1, 0)]
    after = values[np.minimum(positions + 1, values.size - 1)]
    offset, height = parabola(before, values[positions], after)
    return positions + offset, height


def row_peaks(rows: Floats, low: int, high: int) -> tuple[Floats, Floats]:
    """The refined place and height of each row's largest value in columns low to high - 1."""
    if not 0 <= low < min(high, rows.shape[1]):
        raise ValueError("there are no such columns")
    positions, heights = kernels.running.row_peaks(np.asarray(rows, np.float32), low, min(high, rows.shape[1]))
    return positions, heights


def refine_upsampled(samples: Samples, positions: Indices, factor: int) -> Floats:
    """Return the positions of peaks, read from the signal upsampled by `factor` within one sample of each."""
    offsets = np.arange(-factor, factor + 1) / factor
    distance = np.arange(-SINC_DEPTH, SINC_DEPTH + 1)[:, None] - offsets
    sincs = np.sinc(distance) * np.cos(np.pi * distance / (2 * SINC_DEPTH + 2)) ** 4
    fine = frames_at(samples, positions - SINC_DEPTH, 2 * SINC_DEPTH + 1) @ (sincs / sincs.sum(0))
    return positions + row_peaks(fine, 0, offsets.size)[0] / factor - 1


@cache
def sinc_table(deepest: int, phases: int) -> Samples:
    """Weights by depth, phase and tap: a sinc under a raised cosine that ends one sample past the last tap."""
    depth = np.arange(deepest + 1, dtype=np.float32)[:, None, None]
    phase = np.arange(phases)[:, None] / phases
    tap = np.arange(1 - deepest, deepest + 1)
    half_width = depth + np.where(tap <= 0, phase, 1 - phase).astype(np.float32) + np.float32(1e-9)
    taper = 0.5 + 0.5 * np.cos(np.minimum(np.abs(tap - phase).astype(np.float32) / half_width, 1) * np.float32(np.pi))
    return (np.sinc(tap - phase) * taper).astype(np.float32)


def largest_between(samples: Samples, starts: Floats | Indices, stops: Floats | Indices, sign: float = 1) -> Indices:
    """Find where `sign * samples` is largest in each span."""
    if not samples.size:
        return np.zeros(0, np.intp)
    return kernels.filters.argmax_between(
        samples, np.rint(starts).astype(np.intp), np.rint(stops).astype(np.intp), sign
    )


def turning_points(samples: Samples, block: int, local_share: float, global_share: float) -> Indices:
    """Troughs and crests in turn, of the swings that span those shares of the range nearby and overall."""
    rows = samples[: samples.size // block * block].reshape(-1, block)
    ranges = moving_max(rows.max(1), RANGE_HALF_WIDTH) + moving_max(-rows.min(1), RANGE_HALF_WIDTH)
    swing = np.maximum(local_share * ranges, max(global_share * quantile(ranges, 0.95), 1e-5))
    return kernels.filters.turning_points(samples, swing.astype(np.float32), block)
