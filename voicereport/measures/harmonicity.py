"""The harmonics-to-noise ratio, from each voiced frame's correlation at its period (Boersma 1993)."""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport import kernels
from voicereport.columns import Shown
from voicereport.dsp import stats
from voicereport.dsp.frames import blocks
from voicereport.dsp.peaks import sinc_table
from voicereport.dsp.resample import normalise
from voicereport.measures.measure import Basis, Measure
from voicereport.model import Floats, PitchTrack, Signal, Span

LIMIT = 1e-15  # keeps a frame within 150 dB either way (Praat's)
WINDOW_S = 1 / 75  # Praat's
STEP_S = 0.015  # ours: about a window, so that no sound is read twice
HALF_WIDTH_S = 0.00015  # ours: on each side of the track's period, for its error
SINC_DEPTH = 12  # ours: samples on each side, for the peak between two lags


class Hnr(Measure, frozen=True):
    name: ClassVar[str] = "hnr"
    title: ClassVar[str] = "Noise"
    rests_on: ClassVar[Basis] = Basis.PITCH
    hnr_db: Annotated[float, Shown("HNR", "Mean of 10 log10(r / (1 - r)) over voiced frames.", 1, "HNR")] = math.nan
    nhr: Annotated[float, Shown("NHR", "Mean of (1 - r) / r over the same frames.", 4)] = math.nan
    autocorrelation: Annotated[
        float, Shown("Autocorrelation", "Mean of r, a frame's correlation at its period.", 3)
    ] = math.nan


def hnr_of(correlations: Floats) -> float:
    bounded = np.clip(correlations, LIMIT, 1 - LIMIT)
    return stats.mean(10 * np.log10(bounded / (1 - bounded)))


def frame_correlations(voice: Signal, pitch: PitchTrack) -> Floats:
    """Return the whole signal's correlation at each voiced frame's period, over Praat's standard window or
    one period.
    """
    if pitch.strength_is_correlation:
        return pitch.strength
    samples = normalise(voice).samples
    result = np.full(pitch.times.size, np.nan)
    frames = np.flatnonzero(pitch.voiced)[:: max(1, round(STEP_S / pitch.step_s))]
    half_width = round(HALF_WIDTH_S * voice.rate) + SINC_DEPTH
    for block in blocks(frames.size, 2 * half_width):
        periods = np.rint(voice.rate / pitch.f0_hz[frames[block]]).astype(np.intp)
        windows = np.maximum(periods, round(WINDOW_S * voice.rate))
        starts = np.rint(pitch.times[frames[block]] * voice.rate).astype(np.intp) - (windows + periods) // 2
        found = kernels.periodicity.near_periods(samples, starts, windows, periods - half_width, 2 * half_width + 1)
        peaks = kernels.correlation.candidates(
            found, 2 * half_width + 1 - SINC_DEPTH, 0, 0, 1, 0, sinc_table(SINC_DEPTH, 4)
        )[1][:, 0]
        result[frames[block]] = np.maximum(peaks, found[:, half_width])
    return result


def harmonicity(correlations: Floats, pitch: PitchTrack, span: Span) -> Hnr:
    inside = correlations[span.holds(pitch.times)]
    found = np.minimum(inside[inside > 0], 1)
    return Hnr(hnr_of(found), stats.mean((1 - found) / np.maximum(found, LIMIT)), stats.mean(found))
