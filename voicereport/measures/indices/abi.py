"""The Acoustic Breathiness Index (Barsties v. Latoszek and others): a regression on nine measures of `joined`.

Each measure is as Praat takes it, and every constant is the recipe's.
"""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport import kernels
from voicereport.analyzers.cycles import praat_pulses
from voicereport.analyzers.pitch import praat_pitch
from voicereport.analyzers.pitch.praat_pitch import PraatSettings
from voicereport.columns import Shown, Values
from voicereport.dsp import stats
from voicereport.dsp.frames import decibels, frames_at
from voicereport.dsp.lpc import gaussian_taper
from voicereport.dsp.peaks import parabola
from voicereport.measures import cepstrum
from voicereport.measures.gne import gne_of
from voicereport.measures.jitter import jitter_of, usable_periods
from voicereport.measures.perturbation import PerturbationSettings
from voicereport.measures.shimmer import shimmer_of, usable_amplitudes
from voicereport.model import Floats, Samples, Signal

RATE_HZ = 44100
FRAME_S = 0.1  # adjacent and untapered
TRANSFORM = 8192  # samples
BIN_HZ = RATE_HZ / TRANSFORM
BAND_HZ = 6  # of the coarse spectrum
SPLIT_HZ = 6000  # high-frequency noise lies from here
TOP_HZ = 10000  # to here
GUESS_HZ = (60, 400)  # the range of a frame's cepstral peak
NEAR_HZ = 20  # on each side of a harmonic
HNR_HZ = (500, 1500)  # the harmonics of Dejonckere's HNR


class AbiComponents(Values, frozen=True):
    title: ClassVar[str] = "ABI components"
    abi_cpps_db: Annotated[float, Shown("CPPS", "CPPS of the speech and the vowel joined.", 2)] = math.nan
    abi_jitter_local_pct: Annotated[float, Shown("Jitter, local", "Local jitter of pulses from 70 to 600 Hz.", 2)] = (
        math.nan
    )
    abi_gne: Annotated[float, Shown("GNE", "Glottal-to-noise excitation ratio.", 3)] = math.nan
    abi_hfno: Annotated[
        float, Shown("High-frequency noise", "The level under 6 kHz over that from 6 to 10 kHz, both in dB.", 2)
    ] = math.nan
    abi_hnrd_db: Annotated[float, Shown("HNR, Dejonckere", "Peaks over valleys, from 0.5 to 1.5 kHz.", 2)] = math.nan
    abi_h1_h2_db: Annotated[float, Shown("H1-H2", "The first harmonic over the second.", 2)] = math.nan
    abi_shimmer_local_db: Annotated[float, Shown("Shimmer, local", "Local shimmer of those pulses, in dB.", 3)] = (
        math.nan
    )
    abi_shimmer_local_pct: Annotated[float, Shown("Shimmer, local", "The same shimmer, in percent.", 2)] = math.nan
    abi_period_sd_ms: Annotated[float, Shown("SD of period", "The standard deviation of their periods.", 3)] = math.nan

    @property
    def index(self) -> float:
        return 2.9257400394 * (
            5.0447730915
            - 0.172 * self.abi_cpps_db
            - 0.193 * self.abi_jitter_local_pct
            - 1.283 * self.abi_gne
            - 0.396 * self.abi_hfno
            + 0.01 * self.abi_hnrd_db
            + 0.017 * self.abi_h1_h2_db
            + 1.473 * self.abi_shimmer_local_db
            - 0.088 * self.abi_shimmer_local_pct
            - 0.068295 * self.abi_period_sd_ms
        )


def abi_components(joined: Signal, cpps_db: float, low: Samples) -> AbiComponents:
    """`joined` is at RATE_HZ, and `low` is the same at the rate of CPPS and GNE."""
    pitch = praat_pitch.track_pitch(joined, PraatSettings(floor_hz=70, correlation="ac"))
    limits = PerturbationSettings()
    cycles = praat_pulses.find_cycles(joined, pitch)
    periods = usable_periods(cycles, limits.period_range(pitch), limits.max_period_factor)
    shimmer = shimmer_of(usable_amplitudes(periods, limits.max_amplitude_factor))
    noise, hnr, balance = _frame_measures(joined.samples, low)
    return AbiComponents(
        abi_cpps_db=cpps_db,
        abi_jitter_local_pct=jitter_of(periods).jitter_local_pct,
        abi_gne=gne_of(low).gne,
        abi_hfno=stats.mean(noise),
        abi_hnrd_db=stats.mean(hnr),
        abi_h1_h2_db=stats.mean(balance),
        abi_shimmer_local_db=shimmer.shimmer_local_db,
        abi_shimmer_local_pct=shimmer.shimmer_local_pct,
        abi_period_sd_ms=1000 * stats.deviation(periods.regular),
    )


def _frame_measures(samples: Samples, low: Samples) -> tuple[Floats, Floats, Floats]:
    """Return each frame's high-frequency noise, Dejonckere's HNR, and H1-H2."""
    size = round(FRAME_S * RATE_HZ)
    frames = samples[: samples.size // size * size].reshape(-1, size)
    power = kernels.spectra.powers(frames, TRANSFORM)[:, : math.ceil(TOP_HZ / BIN_HZ) + 2].astype(float)
    fine = decibels(power)
    guesses = _cepstral_guesses(low, len(frames))
    coarse = decibels(_band_means(power, np.arange(0, 2 * (GUESS_HZ[1] + 2 * NEAR_HZ) + 2 * BAND_HZ, BAND_HZ)))
    above_least = decibels(_band_means(power, np.array([0, SPLIT_HZ, TOP_HZ])))
    above_least -= fine[:, : int(TOP_HZ / BIN_HZ) + 1].min(1, keepdims=True)
    noise = above_least[:, 0] / np.where(above_least[:, 1] > 0, above_least[:, 1], np.nan)
    harmonics = np.array([_harmonic_measures(*each) for each in zip(fine, coarse, guesses.tolist(), strict=True)])
    hnr, balance = harmonics.reshape(-1, 2).T
    return noise, hnr, balance


def _band_means(power: Floats, edges_hz: np.ndarray) -> Floats:
    """A bin counts by its overlap with each band."""
    power = power[:, : math.ceil(edges_hz[-1] / BIN_HZ) + 2]
    sums = np.concatenate([np.zeros((len(power), 1)), np.cumsum(power[:, ::-1], 1)], 1)[:, ::-1]
    whole, part = np.divmod(edges_hz / BIN_HZ + 0.5, 1)
    above = sums[:, whole.astype(int)] - part * power[:, whole.astype(int)]
    return np.maximum(-np.diff(above), 0) / np.diff(edges_hz / BIN_HZ)


def _cepstral_guesses(low: Samples, count: int) -> Floats:
    """Return, in Hz, the highest peak of each frame's cepstrum, over the trend that CPPS has."""
    emphasised = low - np.float32(cepstrum.PRE_EMPHASIS) * np.append(np.float32(0), low[:-1])
    frames = frames_at(emphasised, cepstrum.WINDOW * np.arange(count), cepstrum.WINDOW)
    frames = (frames - frames.mean(1, keepdims=True)) * gaussian_taper(cepstrum.WINDOW)
    spectra = np.log(np.abs(np.fft.rfft(frames.astype(float), cepstrum.TRANSFORM)) ** 2 + 1e-30)
    levels = decibels(np.fft.irfft(spectra)[:, : cepstrum.TRANSFORM // 2 + 1] ** 2)
    half = levels.shape[1] // 2
    slopes = np.sort(levels[:, half + 1 :] - levels[:, :half], 1)[:, half // 2] / (half + 1)
    levels -= slopes[:, None] * np.arange(levels.shape[1])
    bins = np.arange(math.ceil(cepstrum.RATE_HZ / GUESS_HZ[1]), cepstrum.RATE_HZ // GUESS_HZ[0] + 1)
    offsets, heights = parabola(levels[:, bins - 1], levels[:, bins], levels[:, bins + 1])
    return cepstrum.RATE_HZ / (bins + offsets)[np.arange(count), heights.argmax(1)]


def _harmonic_measures(fine: Floats, coarse: Floats, guess_hz: float) -> tuple[float, float]:
    def bins(low_hz: float, high_hz: float) -> Floats:
        return fine[math.ceil(low_hz / BIN_HZ) : math.floor(high_hz / BIN_HZ) + 1]

    def bands(centre_hz: float) -> slice:
        return slice(
            math.ceil((centre_hz - NEAR_HZ) / BAND_HZ - 0.5), math.floor((centre_hz + NEAR_HZ) / BAND_HZ + 0.5)
        )

    f0 = BAND_HZ * (bands(guess_hz).start + int(coarse[bands(guess_hz)].argmax()) + 0.5)
    first = math.ceil(HNR_HZ[0] / f0)
    peaks = [bins(k * f0 - NEAR_HZ, k * f0 + NEAR_HZ).max() for k in range(first, int(HNR_HZ[1] / f0) + 1)]
    between = (bins(k * f0 + NEAR_HZ, (k + 1) * f0 - NEAR_HZ) for k in range(first, int(HNR_HZ[1] / guess_hz)))
    valleys = [each.min() for each in between if each.size]
    hnr = stats.mean(np.array(peaks)) - stats.mean(np.array(valleys))
    return hnr, coarse[bands(f0)].max() - coarse[bands(2 * f0)].max()
