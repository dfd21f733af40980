"""Statistics that skip NaN and give NaN for no data.

numpy's median and percentile import numpy.ma on first use, which would lengthen every start.
"""

import math

import numpy as np

from voicereport.dsp.frames import blocks
from voicereport.model import Floats


def mean(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.add.reduce(known)) / known.size if known.size else math.nan


def deviation(values: Floats) -> float:
    """Return the standard deviation, with n - 1."""
    known = values[np.isfinite(values)].astype(float, copy=False)
    if known.size < 2:
        return math.nan
    known -= np.add.reduce(known) / known.size
    return math.sqrt(known @ known / (known.size - 1))


def quantile(values: Floats, share: float) -> float:
    known = values[np.isfinite(values)]
    if not (size := known.size):
        return math.nan
    known.sort()
    low, part = divmod(share * (size - 1), 1)
    return float((1 - part) * known.item(int(low)) + part * known.item(min(int(low) + 1, size - 1)))


def median(values: Floats) -> float:
    return quantile(values, 0.5)


def power(values: Floats) -> float:
    """The mean square; 0 for no values."""
    return sum(float(values[block] @ values[block]) for block in blocks(values.size)) / max(values.size, 1)


def skewness(values: Floats) -> float:
    """Return the third moment about zero over the cubed RMS; 0 for a flat signal."""
    scale = power(values) ** 1.5 * values.size
    return (
        sum(float(values[block] ** 2 @ values[block]) for block in blocks(values.size)) / scale
        if scale > 1e-30
        else 0.0
    )
