"""F0 statistics over voiced frames, and voicing."""

import math
from typing import Annotated, ClassVar, Self

import numpy as np
from msgspec.structs import replace

from voicereport.columns import Shown
from voicereport.dsp import stats
from voicereport.dsp.frames import runs
from voicereport.dsp.peaks import local_maxima, refine
from voicereport.findings.finding import Finding, finding
from voicereport.measures.jitter import Periods
from voicereport.measures.measure import Basis, Measure
from voicereport.model import Floats, PitchTrack, Signal, Span

SHORTEST_SOUND_S = 0.05  # ours: under this, no voice can be told from a click


class F0(Measure, frozen=True):
    name: ClassVar[str] = "f0"
    title: ClassVar[str] = "Pitch"
    rests_on: ClassVar[Basis] = Basis.PITCH
    f0_mean_hz: Annotated[float, Shown("Mean", "Mean F0 of the voiced frames.", 1)] = math.nan
    f0_median_hz: Annotated[float, Shown("Median", "Median F0 of the voiced frames.", 1, "F0")] = math.nan
    f0_sd_hz: Annotated[float, Shown("Standard deviation", "Standard deviation of F0.", 2)] = math.nan
    f0_min_hz: Annotated[float, Shown("Lowest", "Lowest F0, interpolated between frames.", 1)] = math.nan
    f0_max_hz: Annotated[float, Shown("Highest", "Highest F0, interpolated between frames.", 1)] = math.nan
    f0_sd_st: Annotated[float, Shown("Standard deviation", "Standard deviation of F0 in semitones.", 2)] = math.nan
    f0_range_st: Annotated[
        float, Shown("Range, 5 to 95 %", "Semitones from the 5th to the 95th percentile of F0.", 2)
    ] = math.nan
    f0_floor_hz: Annotated[float, Shown("Searched from", "Lower end of the pitch range that was used.", 0)] = math.nan
    f0_ceiling_hz: Annotated[float, Shown("Searched to", "Upper end of the pitch range that was used.", 0)] = math.nan

    def withheld(self) -> Self:
        return type(self)(f0_floor_hz=self.f0_floor_hz, f0_ceiling_hz=self.f0_ceiling_hz)


class Voicing(Measure, frozen=True):
    name: ClassVar[str] = "voicing"
    title: ClassVar[str] = "Voicing"
    rests_on: ClassVar[Basis] = Basis.CYCLES
    cycles: Annotated[int | None, Shown("Cycles", "Intervals between marks, breaks left out.", 0)] = None
    voice_breaks: Annotated[
        int | None, Shown("Voice breaks", "Gaps between cycles; leading and trailing silence is none.", 0)
    ] = None
    unvoiced_pct: Annotated[
        float, Shown("Unvoiced", "Share of unvoiced frames (Praat's pitch: locally unvoiced).", 1)
    ] = math.nan
    voice_breaks_pct: Annotated[
        float, Shown("Time in breaks", "The share of the analysed time that is in breaks.", 1)
    ] = math.nan
    pulses: Annotated[int | None, Shown("Pulses", "Marks, one to a cycle.", 0)] = None
    period_mean_ms: Annotated[float, Shown("Mean period", "The mean of the periods that count for jitter.", 3)] = (
        math.nan
    )
    period_sd_ms: Annotated[float, Shown("SD of period", "The standard deviation of those periods.", 3)] = math.nan

    def withheld(self) -> Self:
        return replace(self, period_mean_ms=math.nan, period_sd_ms=math.nan)


def f0_statistics(pitch: PitchTrack) -> F0:
    f0 = pitch.f0_hz
    return F0(
        f0_mean_hz=stats.mean(f0),
        f0_median_hz=stats.median(f0),
        f0_sd_hz=stats.deviation(f0),
        f0_min_hz=-_highest(-f0),
        f0_max_hz=_highest(f0),
        f0_sd_st=stats.deviation(12 * np.log2(f0)),
        f0_range_st=12 * math.log2(stats.quantile(f0, 0.95) / stats.quantile(f0, 0.05)),
        f0_floor_hz=pitch.floor_hz,
        f0_ceiling_hz=pitch.ceiling_hz,
    )


def voicing(pitch: PitchTrack, periods: Periods, span: Span) -> Voicing:
    cycles = periods.cycles
    voiced = pitch.voiced if pitch.locally_voiced is None else pitch.locally_voiced
    voiced = voiced if pitch.lost is None else voiced[~pitch.lost]
    broken = np.isnan(cycles.periods) if cycles.lost is None else np.isnan(cycles.periods) & ~cycles.lost
    count = int(np.isfinite(cycles.periods).sum())
    # Like Praat, count neighbouring long intervals once and leave the last interval out.
    breaks = len(runs(broken[:-2]))
    return Voicing(
        cycles=count or None,
        voice_breaks=breaks if count else None,
        unvoiced_pct=100 * (1 - voiced.mean()) if voiced.size else math.nan,
        voice_breaks_pct=100 * np.diff(cycles.times)[:-1][broken[:-2]].sum() / span.length_s if count else math.nan,
        pulses=cycles.times.size or None,
        period_mean_ms=1000 * stats.mean(periods.regular),
        period_sd_ms=1000 * stats.deviation(periods.regular),
    )


def check_voice(voice: Signal, pitch: PitchTrack, *, is_voice: bool = False) -> Finding | None:
    """`is_voice` says that the sound is known to be a vowel or speech, so that without a pitch it is a whisper."""
    if pitch.voiced.any():
        return None
    if voice.duration_s < SHORTEST_SOUND_S:
        return finding("short", "sound", length_ms=1000 * voice.duration_s)
    if not voice.extent.peak:
        return finding("no_voice", "silent")
    case = "whispered" if is_voice else "unvoiced"
    return finding("no_voice", case, floor_hz=pitch.floor_hz, ceiling_hz=pitch.ceiling_hz)


def _highest(contour: Floats) -> float:
    """Return the maximum, interpolated between frames."""
    if np.isnan(contour).all():
        return math.nan
    return float(np.fmax.reduce(np.append(refine(contour, local_maxima(contour))[1], contour)))
