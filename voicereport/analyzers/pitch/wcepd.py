"""Pitch from the wavelet transform of the cepstral excitation (WCEPD).

1. Each Hamming-windowed frame gives a real cepstrum, whose first coefficients (the vocal tract) go.
2. Three Haar levels smooth what is left. The largest approximation coefficient marks the period,
   which is then read exactly from the cepstrum itself.
3. A frame is voiced if that index has moved little over the last eight frames (equation 2), and
   its energy is over a threshold (equation 3).
4. Voiced runs under 18 ms are removed, and gaps under 18 ms bridged.

Nothing looks further ahead than half a window and the two corrections. The paper's sizes belong
to 20 kHz, so the signal is resampled to that.
"""

from typing import Annotated, ClassVar, Literal

import numpy as np

from voicereport.dsp.frames import blocks, decibels, frames_at, runs
from voicereport.dsp.peaks import row_peaks
from voicereport.dsp.resample import resample
from voicereport.model import Floats, Mask, PitchTrack, Samples, Signal
from voicereport.settings import Settings, between, means

# The paper's.
RATE_HZ = 20000  # which its sizes belong to
WINDOW = 1024  # samples
SHIFT = 40  # samples
TRACT_COEFFICIENTS = 27  # samples of the cepstrum
HAAR_LEVELS = 3  # of the transform
STABILITY_FRAMES = 8  # equation 2
FULL_SCALE = 32768  # its energy threshold is for 16-bit sample values
# Ours.
SPECTRUM_FLOOR = 1e-5  # of a frame's largest bin, so that an empty band adds no noise to the cepstrum
LEVEL_DECAY_DB_S = 3  # how fast the loudest level so far is forgotten


class WcepdSettings(Settings, frozen=True):
    """Pitch by wavelets and the cepstrum."""

    section: ClassVar[str] = "wcepd"
    floor_hz: Annotated[float, between(40, 300, "Lowest pitch")] = 50
    ceiling_hz: Annotated[float, between(100, 740, "Highest pitch")] = 600
    max_movement: Annotated[float, between(1, 1000, "Threshold on S, in samples at 20 kHz")] = 40
    energy: Annotated[Literal["relative", "absolute"], means("Follow the recording's level, or use energy_db")] = (
        "relative"
    )
    energy_db: Annotated[float, between(0, 130, "The absolute threshold, for 16-bit sample values")] = 76
    energy_range_db: Annotated[float, between(5, 100, "The relative threshold, under the loudest frame so far")] = 20
    correction_ms: Annotated[float, between(0, 100, "Shorter runs are removed and shorter gaps bridged")] = 18
    centre_voicing: Annotated[bool, means("Centre S on its frame, which looks 8 ms further ahead")] = True

    def __post_init__(self) -> None:
        self.require_order("floor_hz", "ceiling_hz")


def track_pitch(voice: Signal, settings: WcepdSettings) -> PitchTrack:
    samples = resample(voice, RATE_HZ).samples
    count = samples.size // SHIFT + 1 if samples.size >= WINDOW else 0
    periods, strength, energy_db = np.empty((3, count))
    taper = np.hamming(WINDOW).astype(np.float32)
    for block in blocks(count, WINDOW):
        frames = frames_at(samples, np.arange(block.start, block.stop) * SHIFT - WINDOW // 2, WINDOW)
        frames = (frames - frames.mean(1, keepdims=True)) * taper
        energy_db[block] = decibels(np.einsum("ij,ij->i", frames, frames).astype(float) * FULL_SCALE**2)
        periods[block], strength[block] = haar_peaks(cepstral_excitation(frames, settings))
    voiced = _is_stable(periods, settings) & _is_loud(energy_db, settings) & (strength > 0)
    f0 = corrected(
        np.where(voiced, RATE_HZ / np.maximum(periods, 1), np.nan), settings.correction_ms / 1000 * RATE_HZ / SHIFT
    )
    times = np.arange(count) * SHIFT / RATE_HZ
    return PitchTrack(
        times, f0, np.where(np.isnan(f0), np.nan, strength), SHIFT / RATE_HZ, settings.floor_hz, settings.ceiling_hz
    )


def cepstral_excitation(frames: Samples, settings: WcepdSettings) -> Samples:
    magnitude = np.abs(np.fft.rfft(frames))
    magnitude += SPECTRUM_FLOOR * magnitude.max(1, keepdims=True) + 1e-30
    cepstrum = np.fft.irfft(np.log(magnitude))[:, : WINDOW // 2].astype(np.float32)
    cepstrum[:, : max(TRACT_COEFFICIENTS, int(RATE_HZ / settings.ceiling_hz))] = 0
    cepstrum[:, int(RATE_HZ / settings.floor_hz) + 1 :] = 0
    return cepstrum


def haar_peaks(excitation: Samples) -> tuple[Floats, Floats]:
    """Return the period in samples, and the largest approximation coefficient of any level."""
    count, size = excitation.shape
    best = np.full(count, -np.inf)
    first = np.zeros(count, np.intp)
    width = np.zeros(count, np.intp)
    approximation = excitation
    for level in range(1, HAAR_LEVELS + 1):
        approximation = (approximation[:, ::2] + approximation[:, 1::2]) * np.float32(0.5**0.5)
        wins = approximation.max(1) > best
        best[wins] = approximation[wins].max(1)
        first[wins] = approximation[wins].argmax(1) << level
        width[wins] = 1 << level
    offsets = np.arange(-1, (1 << HAAR_LEVELS) + 1)
    around = np.take_along_axis(excitation, np.clip(first[:, None] + offsets, 0, size - 1), 1)
    return first - 1 + row_peaks(np.where(offsets <= width[:, None], around, -1), 1, offsets.size - 1)[0], best


def _is_stable(periods: Floats, settings: WcepdSettings) -> Mask:
    moves = np.abs(np.diff(periods, prepend=periods[:1]))
    lead = STABILITY_FRAMES // 2 * settings.centre_voicing
    movement = np.convolve(np.append(moves, 0), np.ones(STABILITY_FRAMES))[lead : lead + periods.size]
    return movement < settings.max_movement


def _is_loud(energy_db: Floats, settings: WcepdSettings) -> Mask:
    if settings.energy == "absolute":
        return energy_db > settings.energy_db
    decay = LEVEL_DECAY_DB_S * SHIFT / RATE_HZ * np.arange(energy_db.size)
    return energy_db > np.maximum.accumulate(energy_db + decay) - decay - settings.energy_range_db


def corrected(f0: Floats, shortest: float) -> Floats:
    """Return the track without isolated peaks, and with valleys rebuilt linearly, where they last under `shortest`
    frames.
    """
    f0 = f0.copy()
    for start, stop in runs(np.isfinite(f0)):
        if stop - start < shortest:
            f0[start:stop] = np.nan
    for start, stop in runs(np.isnan(f0)):
        if stop - start < shortest and start > 0 and stop < f0.size:
            f0[start - 1 : stop + 1] = np.linspace(f0[start - 1], f0[stop], stop - start + 2)
    return f0
