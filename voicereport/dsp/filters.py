"""Zero-phase filters, and running statistics."""

import math

import numpy as np

from voicereport import kernels
from voicereport.model import Floats, Samples, Signal

SETTLING_PERIODS = 1.5  # of the cut-off: how much signal is mirrored at each end


def butterworth(signal: Signal, cutoff_hz: float, *, high: bool, order: int = 2) -> Signal:
    """A Butterworth filter of even order, run forward and back. A cut-off near Nyquist is lowered."""
    size = signal.samples.size
    if size < 2:
        return signal
    cutoff_hz = min(cutoff_hz, 0.45 * signal.rate)
    margin = min(size - 1, math.ceil(SETTLING_PERIODS * signal.rate / cutoff_hz) + 16)
    samples = np.pad(signal.samples, margin, "reflect")
    warped = math.tan(math.pi * cutoff_hz / signal.rate)
    for pair in range(order // 2):
        damping = 2 * math.sin(math.pi * (2 * pair + 1) / (2 * order)) * warped
        scale = 1 / (1 + damping + warped**2)
        gain = scale if high else scale * warped**2
        poles = 2 * (warped**2 - 1) * scale, (1 - damping + warped**2) * scale
        for backward in (False, True):
            kernels.filters.biquad(samples, gain, (-2 if high else 2) * gain, gain, *poles, backward)
    return Signal(samples[margin : margin + size], signal.rate)


def centred_fir(samples: Samples, taps: Floats) -> Samples:
    """Filter with an odd number of symmetric taps, without delay."""
    return kernels.filters.correlate(np.pad(samples, taps.size // 2), taps.astype(np.float32))


def lowpass_taps(cutoff_hz: float, rate: float, half_length: int) -> Floats:
    """A Hamming-windowed sinc with unit gain at 0 Hz."""
    taps = np.sinc(2 * cutoff_hz / rate * np.arange(-half_length, half_length + 1)) * np.hamming(2 * half_length + 1)
    return taps / taps.sum()


def moving_mean(values: Floats, reach: int) -> Floats:
    """The mean over `reach` neighbours on each side, fewer at the ends."""
    sums = np.concatenate([[0.0], np.cumsum(values, dtype=float)])
    index = np.arange(values.size)
    low, high = np.maximum(index - reach, 0), np.minimum(index + reach + 1, values.size)
    return (sums[high] - sums[low]) / (high - low)


def moving_max(values: Floats, reach: int) -> Floats:
    """The maximum over `reach` neighbours on each side, by doubling the span covered."""
    if not values.size:
        return values
    result, covered = np.pad(values, reach, "edge"), 1
    while covered < 2 * reach + 1:
        shift = min(covered, 2 * reach + 1 - covered)
        result, covered = np.maximum(result[:-shift], result[shift:]), covered + shift
    return result


def moving_median(values: Floats, reach: int) -> Floats:
    """The median over `reach` neighbours on each side; the ends are mirrored."""
    if not values.size:
        return values
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, reach, "reflect"), 2 * reach + 1)
    parts = [np.partition(windows[at : at + 4096], reach)[:, reach].copy() for at in range(0, values.size, 4096)]
    return np.concatenate(parts)
