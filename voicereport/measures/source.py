"""The voice source as the microphone shows it: open quotient, strength, and subharmonics."""

import numpy as np

from voicereport import kernels
from voicereport.columns import Column, Group, Row
from voicereport.dsp import stats
from voicereport.dsp.filters import moving_mean
from voicereport.dsp.frames import blocks
from voicereport.dsp.peaks import row_peaks
from voicereport.measures.measure import Measure
from voicereport.model import Closures, Floats, PitchTrack, Signal, Span

SUBHARMONIC_RATIO = 0.7  # ours: of the pulse rate
LEAST_DOUBLING = 0.03  # ours: of correlation
DOUBLING_WINDOW_S, LAGS = 0.02, 7
DOUBLING_STRIDE = 3  # frames; the windows are longer than that


def source_measures(gci: Closures, span: Span) -> Row:
    inside = span.holds(gci.times)
    medians = {name: stats.median(values[inside]) for name, values in gci.details.items()}
    return {
        "oq_acoustic": medians.get("oq"),
        "loma_amplitude": medians.get("amplitude"),
        "loma_centroid_hz": medians.get("centroid_hz"),
    }


def doubling(narrow: Signal, auto_pitch: PitchTrack) -> Floats:
    """In some voiced frames, how much better the signal repeats after two or three periods than after one."""
    result, frames = np.full(auto_pitch.times.size, np.nan), np.flatnonzero(auto_pitch.voiced)
    # Neighbouring periods are averaged, since they alternate in just the voices that matter here.
    periods = moving_mean(narrow.rate / auto_pitch.f0_hz[frames], 3)
    frames, periods = frames[::DOUBLING_STRIDE], periods[::DOUBLING_STRIDE]
    for block in blocks(frames.size, LAGS):
        windows = np.maximum(3 * periods[block], DOUBLING_WINDOW_S * narrow.rate).astype(np.intp)
        best = []
        for times in (1, 2, 3):
            lags = np.rint(times * periods[block]).astype(np.intp)
            starts = (auto_pitch.times[frames[block]] * narrow.rate).astype(np.intp) - (windows + lags) // 2
            found = kernels.periodicity.near_periods(narrow.samples, starts, windows, lags - LAGS // 2, LAGS)
            best.append(np.minimum(row_peaks(found, 1, LAGS - 1)[1], 1))
        result[frames[block]] = np.fmax(best[1], best[2]) - best[0]
    return result


def subharmonic_share(perceived_pitch: PitchTrack, auto_pitch: PitchTrack, doubling: Floats, span: Span) -> Row:
    """SFF alone also halves the pitch of some regular voices, so the waveform has to agree."""
    frames = span.holds(auto_pitch.times) & np.isfinite(doubling)
    if not frames.any():
        return {}
    heard = np.interp(auto_pitch.times, perceived_pitch.times, perceived_pitch.f0_hz)
    low = (heard < SUBHARMONIC_RATIO * auto_pitch.f0_hz) & (doubling > LEAST_DOUBLING)
    return {"subharmonic_pct": 100 * low[frames].mean()}


SOURCE = Measure(
    Group(
        "Source, by microphone",
        (
            Column(
                "oq_acoustic",
                "Open quotient, est.",
                "Median open quotient estimated from the microphone, 0 to 1.",
                2,
                caveat="The microphone's open quotient is an estimate: rough on [a], and not to be used on [i] or [u].",
            ),
            Column(
                "loma_amplitude", "Amplitude", "Median amplitude along the LoMA; depends on the recording level.", 3
            ),
            Column("loma_centroid_hz", "Centroid", "Median centre of gravity along the LoMA.", 0),
        ),
    ),
    source_measures,
)
SUBHARMONICS = Measure(
    Group(
        "Source, by microphone",
        (
            Column(
                "subharmonic_pct",
                "Subharmonic frames",
                "Voiced frames that SFF hears under 0.7 of the pulse rate, if the waveform agrees.",
                1,
            ),
        ),
    ),
    subharmonic_share,
)
