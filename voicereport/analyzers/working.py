"""The copies of the microphone signal that several analyzers share, so that it is resampled once."""

from typing import NamedTuple

import numpy as np
from msgspec import Struct

from voicereport.dsp import lpc
from voicereport.dsp.filters import butterworth
from voicereport.dsp.resample import normalise, resample
from voicereport.dsp.stats import power, skewness
from voicereport.model import Samples, Signal

RATE_HZ = 16000  # holds the LoMA's smallest scale, an octave on each side of 4 kHz
NARROW_RATE_HZ = 8000  # enough for pitch and levels
RUMBLE_HZ = 25  # under the lowest voice
LPC_ORDER = 18  # the LoMA paper's
POLARITY_ABOVE_HZ = 80  # a microphone turns the phase of what lies below
SMOOTH_HZ = 1000  # leaves one valley to a cycle, and few formant ripples


class Excitation(Struct, frozen=True, eq=False):
    """The voice at 16 kHz, turned so that closures are negative peaks."""

    waveform: Samples  # as recorded, to save a copy
    polarity: int  # turns the waveform
    residual: Samples  # with the vocal tract taken out: roughly the glottal flow's derivative
    blend: Samples  # their mean: closures are sharp in it, and the first harmonic is strong
    smooth: Samples  # the blend's low band
    peak: float  # what 1 stands for, as a share of full scale


def resampled(voice: Signal) -> Signal:
    """Return the voice at 16 kHz, without offset, and with a peak near 1."""
    return resample(normalise(voice), RATE_HZ)


def wideband(resampled: Signal) -> Signal:
    """Return the resampled voice without its rumble."""
    return butterworth(resampled, RUMBLE_HZ, high=True)


def narrowband(wide: Signal) -> Signal:
    return resample(wide, NARROW_RATE_HZ)


class Moments(NamedTuple):
    """Of the voice and its residual, which say how the two are blended."""

    voice_power: float
    residual_power: float
    skew: float  # of the `sparse_residual`; only its sign counts


def excitation(voice: Signal, wide: Signal, known: Moments | None = None) -> Excitation:
    """The moments are `known` where this is a stretch of a longer recording."""
    residual = residual_of(wide)
    derivative = residual.samples
    moments = known or Moments(power(wide.samples), power(derivative), skewness(sparse_residual(residual).samples))
    # The flow stops faster than it starts, so its derivative is skewed towards the closures.
    polarity = -1 if moments.skew > 0 else 1
    derivative *= np.float32(polarity * np.sqrt(moments.voice_power / max(moments.residual_power, 1e-30)))
    blend = derivative + wide.samples if polarity > 0 else derivative - wide.samples
    blend *= np.float32(0.5)
    smooth = butterworth(Signal(blend, RATE_HZ), SMOOTH_HZ, high=False).samples
    return Excitation(wide.samples, polarity, derivative, blend, smooth, voice.extent.peak)


def sparse_residual(residual: Signal) -> Signal:
    return butterworth(Signal(residual.samples[::2], RATE_HZ // 2), POLARITY_ABOVE_HZ, high=True)


def residual_of(wide: Signal) -> Signal:
    return lpc.residual(wide, order=LPC_ORDER, smoothing_hz=40, floor=1e-4)
