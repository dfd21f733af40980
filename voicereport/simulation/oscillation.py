"""Liljencrants' own measures of a simulated waveform: period, amplitude and their perturbation."""

import math
from typing import NamedTuple

import numpy as np

from voicereport.dsp.frames import runs
from voicereport.dsp.peaks import largest_between, refine
from voicereport.model import Floats, Indices

FEWEST_CYCLES = 5  # for a mean and a spread
DECAY = 0.9  # ours: a swing that keeps falling, to this share, is dying away


class Oscillation(NamedTuple):
    periods: Floats  # samples, one for each pair of cycles
    amplitudes: Floats  # of the gap at its widest
    span: slice


def refined_period(samples: Floats, start: int, period: int) -> float:
    """The appendix: the misalignment of two periods, weighted by their slope."""
    first = samples[start : start + period + 1]
    second = samples[start + period : start + 2 * period + 1]
    slopes = 0.5 * np.diff(first + second)
    errors = first - second
    # The slopes lie between samples, so the errors are taken there too.
    return period + float(0.5 * (errors[:-1] + errors[1:]) @ slopes / (slopes @ slopes))


def perturbation_pct(values: Floats) -> float:
    """Equation 12: signed relative changes, less their mean, as an RMS."""
    changes = 2 * np.diff(values) / (values[1:] + values[:-1])
    return 100 * float(changes.std()) if changes.size > 1 else math.nan


def find_oscillation(gap: Floats, *, settled: int, least_swing: float, steady: bool) -> Oscillation | None:
    """Return the cycles after sample `settled`.

    With `steady` controls they must last; else their strongest run counts.
    """
    part = gap[settled:]
    rises = _rises(part)
    if rises.size <= FEWEST_CYCLES + 1:
        return None
    swings = (np.maximum.reduceat(part, rises) - np.minimum.reduceat(part, rises))[:-1]
    if steady:
        sizes = np.array([np.ptp(piece) for piece in np.array_split(part, 6)])
        if sizes[-1] < least_swing or ((np.diff(sizes) < 0).all() and sizes[-1] < DECAY * sizes[0]):
            return None
    else:
        start, stop = max(runs(swings >= swings.max() / 2), key=lambda run: run[1] - run[0])
        rises = rises[start : stop + 1]
        if rises.size <= FEWEST_CYCLES + 1 or swings.max() < least_swing:
            return None
    pairs = [
        (start, size)
        for start, size in zip(rises[:-2].tolist(), np.diff(rises[:-1]).tolist(), strict=True)
        if start + 2 * size < part.size
    ]
    periods = np.array([refined_period(part, *pair) for pair in pairs])
    amplitudes = refine(part, largest_between(part.astype(np.float32), rises[:-1], rises[1:]))[1]
    return Oscillation(periods, amplitudes, slice(settled + rises[0], settled + rises[-1]))


def _rises(samples: Floats) -> Indices:
    """Upward crossings of the upper part of the range, each after a visit to the lower part."""
    low = samples.min()
    size = np.ptp(samples)
    outside = np.flatnonzero(np.abs(samples - low - 0.55 * size) > 0.1 * size)
    high = samples[outside] > low + 0.55 * size
    return outside[1:][high[1:] & ~high[:-1]]
