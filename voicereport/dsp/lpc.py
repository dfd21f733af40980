"""Linear prediction: taking the vocal tract out of a signal."""

import numpy as np

from voicereport import kernels
from voicereport.dsp.frames import blocks, excerpt, frames_at
from voicereport.model import Floats, Samples, Signal

HOP_S = 0.005
PRE_EMPHASIS = 0.97


def inverse_filters(
    frames: Samples, rate: int, order: int, *, smoothing_hz: float, floor: float, pool: int = 0
) -> Floats:
    """A prediction-error filter for each frame, from that frame and `pool` on each side, which it loses.

    `smoothing_hz` blurs the spectrum, so that the filter fits formants rather than single harmonics;
    `floor` is white noise added as a share of the power, which limits how much it can amplify.
    """
    lags = kernels.lpc.autocorrelations(frames * np.hanning(frames.shape[1] + 2)[1:-1].astype(np.float32), order)
    if pool:
        lags = np.lib.stride_tricks.sliding_window_view(lags, 2 * pool + 1, axis=0) @ np.hanning(2 * pool + 3)[1:-1]
    lags *= np.exp(-0.5 * (2 * np.pi * smoothing_hz / rate * np.arange(order + 1)) ** 2)
    lags[:, 0] *= 1 + floor
    return kernels.lpc.inverse_filters(np.ascontiguousarray(lags))


def residual(
    signal: Signal,
    *,
    order: int,
    window_s: float = 0.025,
    smoothing_hz: float = 0,
    floor: float = 1e-6,
    emphasise: bool = True,
) -> Signal:
    """The prediction error. With `emphasise` the filters leave the source's tilt in, as a glottal flow derivative."""
    hop, size = round(HOP_S * signal.rate), round(window_s * signal.rate)
    count = -(-signal.samples.size // hop)
    result = np.empty(count * hop, np.float32)
    for block in blocks(count, size):
        first = block.start * hop + (hop - size) // 2
        part = excerpt(signal.samples, first - 1, first + (block.stop - block.start) * hop + size)
        part = part[1:] - np.float32(PRE_EMPHASIS * emphasise) * part[:-1]
        frames = frames_at(part, hop * np.arange(block.stop - block.start), size)
        taps = inverse_filters(frames, signal.rate, order, smoothing_hz=smoothing_hz, floor=floor)
        history = excerpt(signal.samples, block.start * hop - order, block.stop * hop)
        result[block.start * hop : block.stop * hop] = kernels.lpc.filter_in_steps(
            history, taps[:, ::-1].astype(np.float32), hop
        )
    return Signal(result[: signal.samples.size], signal.rate)
