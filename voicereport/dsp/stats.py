"""Statistics that skip NaN and give NaN for no data.

numpy's median and percentile import numpy.ma on first use, which would lengthen every start.
"""

import math

import numpy as np

from voicereport.model import Reals


def mean(values: Reals) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else math.nan


def deviation(values: Reals) -> float:
    """The standard deviation, with n - 1."""
    known = values[np.isfinite(values)]
    return float(known.std(ddof=1)) if known.size > 1 else math.nan


def quantile(values: Reals, share: float) -> float:
    known = np.sort(values[np.isfinite(values)])
    if not known.size:
        return math.nan
    low, part = divmod(share * (known.size - 1), 1)
    return float((1 - part) * known[int(low)] + part * known[min(int(low) + 1, known.size - 1)])


def median(values: Reals) -> float:
    return quantile(values, 0.5)


def skewness(values: Reals) -> float:
    """The third moment about zero over the cubed RMS; 0 for a flat signal."""
    squares = values * values
    power = float(squares.sum(dtype=float))
    return float((squares * values).sum(dtype=float)) * math.sqrt(values.size) / power**1.5 if power > 1e-60 else 0.0
