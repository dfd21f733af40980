"""Changes of sample rate and level. Sample 0 stays at time 0."""

import numpy as np
import soxr

from voicereport.model import Samples, Signal


def resample(signal: Signal, rate: int) -> Signal:
    if rate == signal.rate or not signal.samples.size:
        return Signal(signal.samples, rate)
    return Signal(soxr.resample(signal.samples, signal.rate, rate, "HQ"), rate)


def extent(samples: Samples) -> tuple[float, float]:
    """The mean, and the largest distance from it; 0 if the samples are all equal."""
    low, high = (float(samples.min()), float(samples.max())) if samples.size else (0.0, 0.0)
    if not high - low > 1e-30:
        return low, 0.0
    mean = float(samples.mean(dtype=np.float64))
    return mean, max(high - mean, mean - low)


def normalise(signal: Signal) -> Signal:
    """A copy with zero mean and a peak of 1, so that level and offset never matter; zeros if constant."""
    mean, peak = extent(signal.samples)
    centred = signal.samples - np.float32(mean)
    centred *= np.float32(1 / peak if peak else 0)
    return Signal(centred, signal.rate)
