"""Smoothed cepstral peak prominence (CPPS), with Praat's numbers at the clinical settings.

The settings are fixed, since any change would void a comparison: a floor of 60 Hz, a step of 2 ms,
5 kHz of bandwidth, pre-emphasis from 50 Hz, averaging over 0.01 s and 0.001 s with no trend taken
out first, a peak between 60 and 330 Hz, and a straight trend fitted by the incomplete Theil method.
Asked for a trend from 0.001 s to 0, Praat 6.1.38 fits the whole cepstrum; so does this.
"""

import math
from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.columns import Column, Group, Row
from voicereport.dsp import stats
from voicereport.dsp.frames import blocks, frames_at
from voicereport.dsp.peaks import row_peaks
from voicereport.dsp.resample import normalise, resample_like_praat
from voicereport.measures.measure import Measure
from voicereport.model import Floats, Samples, Signal, Span

RATE_HZ = 10000
WINDOW, STEP, TRANSFORM = 1000, 20, 1024  # samples
PRE_EMPHASIS = math.exp(-2 * math.pi * 50 / RATE_HZ)
PEAK_FROM, PEAK_TO = math.ceil(RATE_HZ / 330), RATE_HZ // 60 + 1  # bins
# Means of the linearly interpolated values, over 5 frames and over 10 bins.
TIME_WEIGHTS = np.array([0.125, 0.875, 1, 1, 1, 0.875, 0.125], np.float32)
QUEFRENCY_WEIGHTS = np.array([0.5, *[1] * 9, 0.5], np.float32)
TINY = np.float32(1e-30)


class Prominences(NamedTuple):
    times: Floats
    decibels: Floats


def prominences(voice: Signal) -> Prominences:
    """Each frame's smoothed peak prominence; no frames if the sound is shorter than one window, or constant."""
    level = normalise(voice)
    count = math.floor((voice.duration_s - WINDOW / RATE_HZ) / (STEP / RATE_HZ)) + 1
    if count < 1 or not level.samples.any():
        return Prominences(np.zeros(0), np.zeros(0))
    samples = resample_like_praat(level, RATE_HZ).samples
    samples = np.append(samples[:1], samples[1:] - np.float32(PRE_EMPHASIS) * samples[:-1])
    starts = (samples.size - WINDOW - (count - 1) * STEP + 1) // 2 + STEP * np.arange(count)
    result, reach = np.empty(count), TIME_WEIGHTS.size // 2
    for block in blocks(count, TRANSFORM):
        low, high = max(block.start - reach, 0), min(block.stop + reach, count)
        power = np.zeros((block.stop - block.start + 2 * reach, TRANSFORM // 2 + 1), np.float32)
        power[low - block.start + reach : high - block.start + reach] = _power_cepstra(
            frames_at(samples, starts[low:high], WINDOW)
        )
        result[block] = _prominences(np.log10(_smoothed(power) + TINY)) * 10
    return Prominences((starts + WINDOW / 2) / RATE_HZ, result)


def _power_cepstra(frames: Samples) -> Samples:
    offsets = (np.arange(WINDOW) - (WINDOW - 1) / 2) / (WINDOW + 1)
    frames -= frames.mean(1, keepdims=True)
    frames *= ((np.exp(-48 * offsets**2) - math.exp(-12)) / (1 - math.exp(-12))).astype(np.float32)
    spectra = np.fft.rfft(frames, TRANSFORM)
    power = spectra.real**2 + spectra.imag**2
    # Digital silence has no cepstrum, and so no prominence.
    return np.fft.irfft(np.log(power + TINY))[:, : TRANSFORM // 2 + 1] ** 2 * (power.max(1, keepdims=True) > 1e-16)


def _smoothed(power: Samples) -> Samples:
    """A constant factor on a frame changes no prominence, so the time weights need no scaling."""
    count, reach = len(power) - TIME_WEIGHTS.size + 1, QUEFRENCY_WEIGHTS.size // 2
    padded = np.zeros((count + 1, power.shape[1] + 2 * reach), np.float32)
    padded[:count, reach:-reach] = (
        np.lib.stride_tricks.sliding_window_view(power, TIME_WEIGHTS.size, axis=0) @ TIME_WEIGHTS
    )
    covered = np.pad(np.array([0.5, *[1] * (power.shape[1] - 2), 0.5], np.float32), reach)
    padded *= covered
    sums = kernels.filters.correlate(padded.ravel(), QUEFRENCY_WEIGHTS)[: count * padded.shape[1]].reshape(count, -1)
    return sums[:, : power.shape[1]] / kernels.filters.correlate(covered, QUEFRENCY_WEIGHTS)


def _prominences(levels: Samples) -> Floats:
    """Theil's incomplete method: the median slope between points half the range apart, then the median offset."""
    half = levels.shape[1] // 2
    rises = np.sort(levels[:, half + 1 :] - levels[:, :half])
    slopes = (rises[:, half // 2 - 1] + rises[:, half // 2]) / (2 * (half + 1))
    offsets = np.partition(levels - slopes[:, None] * np.arange(levels.shape[1], dtype=np.float32), half)[:, half]
    places, heights = row_peaks(levels, PEAK_FROM, PEAK_TO)
    return heights - offsets - slopes * places


def cpps(prominences: Prominences, span: Span) -> Row:
    margin = WINDOW / RATE_HZ / 2
    inside = Span(span.start_s + margin, span.end_s - margin).holds(prominences.times)
    return {"cpps_db": stats.mean(prominences.decibels), "cpps_span_db": stats.mean(prominences.decibels[inside])}


CPPS = Measure(
    Group(
        "Noise",
        (
            Column("cpps_db", "CPPS", "Over the whole recording, as in Praat; silence lowers it.", 1, "CPPS"),
            Column("cpps_span_db", "CPPS, analysed part", "The same from `start_s` to `end_s`.", 1),
        ),
    ),
    cpps,
)
