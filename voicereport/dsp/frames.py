"""Cutting signals into frames, runs and blocks."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from voicereport import kernels
from voicereport.model import Floats, Indices, Mask, Samples

# Long signals are handled this many values at a time, which bounds memory and stays in the cache.
# No result depends on it.
BLOCK_VALUES = 1 << 18
DB_PER_NEPER = 10 / math.log(10)  # of a power
CYCLE_POINTS = 128  # hold 64 harmonics


def blocks(count: int, values_each: int = 1) -> Iterator[slice]:
    """Slices over `count` items that each need `values_each` values of working memory."""
    size = max(1, BLOCK_VALUES // max(values_each, 1))
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def next_power_of_two(count: int) -> int:
    """Return the least power of two that is no less than `count`."""
    return 1 << max(count - 1, 0).bit_length()


def excerpt(samples: Samples, start: int, stop: int) -> Samples:
    """samples[start:stop], with zeros for whatever lies outside."""
    if start >= 0 and stop <= samples.size:
        return samples[start:stop]
    padded = np.zeros(stop - start, samples.dtype)
    low = max(start, 0)
    high = min(stop, samples.size)
    if high > low:
        padded[low - start : high - start] = samples[low:high]
    return padded


def frames_at(samples: Samples, starts: Indices, size: int) -> Samples:
    """A copy of `size` samples from each start, one frame to a row, with zeros outside the signal."""
    if not starts.size:
        return np.zeros((0, size), np.float32)
    first = int(starts.min())
    part = excerpt(samples, first, int(starts.max()) + size)
    windows = np.ndarray((part.size - size + 1, size), part.dtype, part, strides=part.strides * 2)
    return windows[starts - first]


def stretched(samples: Samples, marks: Floats) -> Samples:
    """The cycle between each two marks of the last axis, read at CYCLE_POINTS even steps."""
    starts = marks[..., :-1]
    lengths = marks[..., 1:] - marks[..., :-1]
    found = kernels.running.stretched(
        excerpt(samples, 0, max(samples.size, 2)), starts.ravel(), lengths.ravel(), CYCLE_POINTS
    )
    return found.reshape(*starts.shape, CYCLE_POINTS)


@cache
def hann(size: int) -> Samples:
    return np.hanning(size).astype(np.float32)


def block_power(samples: Samples, size: int) -> Floats:
    """The mean square of each whole block of `size` samples."""
    rows = samples[: samples.size // size * size].reshape(-1, size)
    return np.einsum("ij,ij->i", rows, rows).astype(float) / size


def runs(mask: Mask) -> Indices:
    """The start and stop of each run of True, one run to a row."""
    padded = np.zeros(mask.size + 2, bool)
    padded[1:-1] = mask
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)


def decibels(power: Floats) -> Floats:
    return DB_PER_NEPER * np.log(power + 1e-20)  # numpy has vector code for this logarithm, and not for log10


def nearest_index(positions: Floats, among: Floats) -> Indices:
    """Return, for each position, the index of the nearest of `among`, which rises and is not empty."""
    return np.rint(np.interp(positions, among, np.arange(among.size))).astype(np.intp)
