"""F0 statistics over voiced frames, and voicing."""

import math

import numpy as np

from voicereport.columns import Column, Group, Row
from voicereport.dsp import stats
from voicereport.dsp.frames import runs
from voicereport.dsp.peaks import refine
from voicereport.flags import flag
from voicereport.measures.measure import Measure
from voicereport.model import Cycles, Flag, Floats, PitchTrack, Signal, Span

SHORTEST_SOUND_S = 0.05  # ours: under this, no voice can be told from a click


def f0_statistics(pitch: PitchTrack, span: Span) -> Row:
    f0 = pitch.within(span).f0_hz
    low, high = stats.quantile(f0, 0.05), stats.quantile(f0, 0.95)
    return {
        "f0_mean_hz": stats.mean(f0),
        "f0_median_hz": stats.median(f0),
        "f0_sd_hz": stats.deviation(f0),
        "f0_min_hz": -_highest(-f0),
        "f0_max_hz": _highest(f0),
        "f0_sd_st": stats.deviation(12 * np.log2(f0)),
        "f0_range_st": 12 * math.log2(high / low),
        "f0_floor_hz": pitch.floor_hz,
        "f0_ceiling_hz": pitch.ceiling_hz,
    }


def voicing(pitch: PitchTrack, cycles: Cycles, span: Span) -> Row:
    pitch, cycles = pitch.within(span), cycles.within(span)
    voiced = pitch.voiced if pitch.locally_voiced is None else pitch.locally_voiced
    voiced = voiced if pitch.lost is None else voiced[~pitch.lost]
    broken = np.isnan(cycles.periods) if cycles.lost is None else np.isnan(cycles.periods) & ~cycles.lost
    count = int(np.isfinite(cycles.periods).sum())
    # Like Praat, count neighbouring long intervals once and leave the last interval out.
    breaks = len(runs(broken[:-2]))
    return {
        "cycles": count or None,
        "voice_breaks": breaks if count else None,
        "unvoiced_pct": 100 * (1 - voiced.mean()) if voiced.size else None,
    }


def check_voice(voice: Signal, pitch: PitchTrack) -> Flag | None:
    if pitch.voiced.any():
        return None
    if voice.duration_s < SHORTEST_SOUND_S:
        return flag("short", f"Only {1000 * voice.duration_s:.0f} ms of sound: too short to analyse.")
    if not np.ptp(voice.samples):
        return flag("no_voice", "The recording is silent.")
    return flag("no_voice", f"No voiced sound was found between {pitch.floor_hz:.0f} and {pitch.ceiling_hz:.0f} Hz.")


def _highest(contour: Floats) -> float:
    """The maximum, interpolated between frames."""
    voiced = np.flatnonzero(np.isfinite(contour))
    if not voiced.size:
        return math.nan
    padded = np.pad(contour, 1, constant_values=np.nan)
    return float(np.fmax(refine(padded, voiced + 1)[1], contour[voiced]).max())


F0 = Measure(
    Group(
        "Pitch",
        (
            Column("f0_mean_hz", "Mean", "Mean F0 of the voiced frames.", 1),
            Column("f0_median_hz", "Median", "Median F0 of the voiced frames.", 1, "F0"),
            Column("f0_sd_hz", "Standard deviation", "Standard deviation of F0.", 2),
            Column("f0_min_hz", "Lowest", "Lowest F0, interpolated between frames.", 1),
            Column("f0_max_hz", "Highest", "Highest F0, interpolated between frames.", 1),
            Column("f0_sd_st", "Standard deviation", "Standard deviation of F0 in semitones.", 2),
            Column("f0_range_st", "Range, 5 to 95 %", "Semitones from the 5th to the 95th percentile of F0.", 2),
            Column("f0_floor_hz", "Searched from", "Lower end of the pitch range that was used.", 0),
            Column("f0_ceiling_hz", "Searched to", "Upper end of the pitch range that was used.", 0),
        ),
    ),
    f0_statistics,
)
VOICING = Measure(
    Group(
        "Voicing",
        (
            Column("cycles", "Cycles", "Intervals between marks, breaks left out.", 0),
            Column("voice_breaks", "Voice breaks", "Gaps between cycles; leading and trailing silence is none.", 0),
            Column("unvoiced_pct", "Unvoiced", "Share of unvoiced frames (Praat's pitch: locally unvoiced).", 1),
        ),
    ),
    voicing,
)
