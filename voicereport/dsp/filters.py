"""Zero-phase filters, and running statistics."""

import math
from functools import cache

import numpy as np

from voicereport import kernels
from voicereport.model import Floats, Samples, Signal

SETTLING_PERIODS = 1.5  # of the cut-off: how much signal is mirrored at each end
LONGEST_TAPS = 128  # beyond this, the recursion is quicker


def butterworth(signal: Signal, cutoff_hz: float, *, high: bool, order: int = 2) -> Signal:
    """Return a Butterworth filter of even order, run forward and back. A cut-off near Nyquist is lowered."""
    size = signal.samples.size
    cutoff = min(cutoff_hz / signal.rate, 0.45)
    if size < 2:
        return signal
    if (taps := _short_response(cutoff, high, order)) is not None:
        return Signal(kernels.filters.correlate(_mirrored(signal.samples, taps.size // 2), taps), signal.rate)
    margin = min(size - 1, math.ceil(SETTLING_PERIODS / cutoff) + 16)
    return Signal(
        _recursive(_mirrored(signal.samples, margin), cutoff, high, order)[margin : margin + size], signal.rate
    )


@cache
def _short_response(cutoff: float, high: bool, order: int) -> Samples | None:
    """Return the impulse response, if it dies away so soon that vectorised taps beat the recursion."""
    impulse = np.zeros(4 * LONGEST_TAPS + 1, np.float32)
    impulse[2 * LONGEST_TAPS] = 1
    response = _recursive(impulse, cutoff, high, order)
    first = int(np.argmax(np.abs(response) > 1e-6))
    return response[first : response.size - first] if response.size - 2 * first <= LONGEST_TAPS else None


def _recursive(samples: Samples, cutoff: float, high: bool, order: int) -> Samples:
    """Run the filter forward and back, in place."""
    warped = math.tan(math.pi * cutoff)
    for pair in range(order // 2):
        damping = 2 * math.sin(math.pi * (2 * pair + 1) / (2 * order)) * warped
        scale = 1 / (1 + damping + warped**2)
        gain = scale if high else scale * warped**2
        poles = 2 * (warped**2 - 1) * scale, (1 - damping + warped**2) * scale
        for backward in (False, True):
            kernels.filters.biquad(samples, gain, (-2 if high else 2) * gain, gain, *poles, backward)
    return samples


def _mirrored(samples: Samples, margin: int) -> Samples:
    if margin >= samples.size - 1:
        return np.pad(samples, margin, "reflect")
    return np.concatenate([samples[margin:0:-1], samples, samples[-2 : -margin - 2 : -1]])  # as np.pad, but quicker


def centred_fir(samples: Samples, taps: Floats) -> Samples:
    """Filter with an odd number of symmetric taps, without delay."""
    return kernels.filters.correlate(np.pad(samples, taps.size // 2), taps.astype(np.float32))


def moving_mean(values: Floats, half_width: int) -> Floats:
    """The mean over `half_width` neighbours on each side, fewer at the ends."""
    return kernels.running.moving_mean(np.ascontiguousarray(values, float), half_width)


def moving_max(values: Floats, half_width: int) -> Floats:
    """Return the maximum over `half_width` neighbours on each side, by doubling the span covered."""
    if not values.size:
        return values
    result = np.concatenate([values[:1].repeat(half_width), values, values[-1:].repeat(half_width)])
    covered = 1
    while covered < 2 * half_width + 1:
        shift = min(covered, 2 * half_width + 1 - covered)
        result = np.maximum(result[:-shift], result[shift:])
        covered = covered + shift
    return result


def moving_median(values: Floats, half_width: int) -> Floats:
    """Return the median over `half_width` neighbours on each side; the ends are mirrored."""
    if not values.size:
        return values
    windows = np.ndarray(
        (values.size, 2 * half_width + 1), values.dtype, _mirrored(values, half_width), strides=(values.itemsize,) * 2
    )
    parts = [
        np.partition(windows[at : at + 4096], half_width)[:, half_width].copy() for at in range(0, values.size, 4096)
    ]
    return np.concatenate(parts)
