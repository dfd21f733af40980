"""The low harmonics at each closure, over three periods that are stretched to one length."""

from functools import cache

import numpy as np

from voicereport.analyzers.closures.chaining import Chain
from voicereport.dsp.frames import CYCLE_POINTS, blocks, decibels, stretched
from voicereport.model import Floats, Samples

PERIODS = 3  # under a Hann window, in which whole harmonics do not leak into each other


def harmonic_powers(samples: Samples, chain: Chain, count: int) -> Floats:
    """A row for each mark, centred on the cycle that it starts; NaN where the window would leave its run."""
    powers = np.full((chain.positions.size, count), np.nan)
    firsts = np.flatnonzero(chain.runs[:-PERIODS] == chain.runs[PERIODS:])
    for block in blocks(firsts.size, PERIODS * CYCLE_POINTS):
        own = firsts[block]
        cycles = stretched(samples, chain.positions[own[0] : own[-1] + PERIODS + 1])
        first, second, third = cycles @ _bases(count)
        squares = np.square(first[:-2] + second[1:-1] + third[2:])
        powers[own + 1] = (squares[:, ::2] + squares[:, 1::2])[own - own[0]]
    return powers


def first_over_second_db(powers: Floats) -> Floats:
    return decibels(powers[:, 0]) - decibels(powers[:, 1])


@cache
def _bases(count: int) -> Samples:
    """Return, for each period of the window, the tapered cosine and sine of each harmonic."""
    phases = np.arange(PERIODS * CYCLE_POINTS).reshape(PERIODS, CYCLE_POINTS, 1) / CYCLE_POINTS
    waves = np.sin(np.pi * phases / PERIODS) ** 2 * np.exp(2j * np.pi * phases * np.arange(1, count + 1))
    return waves.astype(np.complex64).view(np.float32)
