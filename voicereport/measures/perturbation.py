"""Jitter and shimmer, by Praat's definitions, for cycles from any method.

A pair of neighbouring periods is valid if both are in range and their ratio is within a limit;
so is a pair of amplitudes. A term counts only if every pair in its window is valid. With no such
term the measure is undefined. Where the method knows its noise, that is taken out.
"""

import math
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from voicereport.columns import Column, Group, Row
from voicereport.dsp import stats
from voicereport.dsp.frames import runs
from voicereport.flags import flag
from voicereport.measures import floors
from voicereport.measures.floors import DIFFERENCE, without_noise
from voicereport.measures.measure import Measure
from voicereport.model import Cycles, Flag, Floats, Indices, Mask, PitchTrack, Span
from voicereport.settings import Settings, between

SHORTEST_PERIOD, LONGEST_PERIOD = 0.8, 1.25  # over the pitch ceiling and the floor (Praat's)


class PerturbationSettings(Settings, frozen=True):
    """Which periods and amplitudes count for jitter and shimmer."""

    section: ClassVar[str] = "perturbation"
    max_period_factor: Annotated[float, between(1, 100, "Largest ratio of neighbouring periods")] = 1.3
    max_amplitude_factor: Annotated[float, between(1, 100, "Largest ratio of neighbouring amplitudes")] = 1.6
    period_floor_s: Annotated[float, between(0, 0.05, "Shortest period; 0 for 0.8 / pitch ceiling")] = 0
    period_ceiling_s: Annotated[float, between(0, 0.2, "Longest period; 0 for 1.25 / pitch floor")] = 0

    def __post_init__(self) -> None:
        if self.period_ceiling_s:
            self.require_order("period_floor_s", "period_ceiling_s")

    def period_range(self, pitch: PitchTrack) -> Span:
        return Span(
            self.period_floor_s or SHORTEST_PERIOD / pitch.ceiling_hz,
            self.period_ceiling_s or LONGEST_PERIOD / pitch.floor_hz,
        )


def from_mean(points: int) -> Floats:
    """The weights that give a value's distance from the mean of `points` values around it."""
    return np.eye(points)[points // 2] - 1 / points


def terms(values: Floats, valid: Mask, weights: Floats) -> Floats:
    """The weighted sum over each window whose pairs are all valid; valid[i] joins values i and i + 1."""
    if values.size < weights.size:
        return np.zeros(0)
    usable = np.convolve(~valid, np.ones(weights.size - 1), "valid") == 0
    return np.correlate(np.nan_to_num(values), weights, "valid")[usable]


def valid_period_pairs(periods: Floats, allowed: Span, factor: float) -> Mask:
    in_range = allowed.holds(periods)
    return in_range[:-1] & in_range[1:] & (_ratios(periods) <= factor)


def mean_period(cycles: Cycles, allowed: Span, factor: float) -> float:
    """Over the periods in range, less those that differ too much from both neighbours."""
    odd = _ratios(np.diff(cycles.times)) > factor
    counted = allowed.holds(cycles.periods)
    counted[1:-2] &= ~(odd[:-1] & odd[1:])
    return stats.mean(cycles.periods[counted])


def jitter_of(cycles: Cycles, allowed: Span, factor: float) -> Row:
    valid = floors.counted_pairs(cycles, valid_period_pairs(cycles.periods, allowed, factor))
    percent = 100 / mean_period(cycles, allowed, factor)
    believed = floors.believed(
        percent * floors.timing_floor(cycles, valid, DIFFERENCE), floors.LARGEST_JITTER_FLOOR_PCT
    )
    local, rap, ppq5 = (
        without_noise(
            stats.mean(np.abs(terms(cycles.periods, valid, each))), believed * floors.timing_floor(cycles, valid, each)
        )
        for each in (DIFFERENCE, from_mean(3), from_mean(5))
    )
    return {
        "jitter_local_pct": percent * local,
        "jitter_local_us": 1e6 * local,
        "jitter_rap_pct": percent * rap,
        "jitter_ppq5_pct": percent * ppq5,
        "jitter_ddp_pct": percent * 3 * rap,
    }


class Amplitudes(NamedTuple):
    """Those that count for shimmer."""

    marks: Indices
    values: Floats
    valid: Mask  # joins values i and i + 1

    @property
    def percent(self) -> float:
        """What turns a change into a percentage of the mean. Praat leaves out the last."""
        return 100 / self.values[:-1].mean() if self.values.size > 1 else math.nan


def usable_amplitudes(cycles: Cycles, allowed: Span, period_factor: float, amplitude_factor: float) -> Amplitudes:
    usable = cycles.amplitudes > 0
    usable[:1] = False
    usable[1:] &= valid_period_pairs(cycles.periods, allowed, period_factor)
    values = cycles.amplitudes[usable]
    valid = allowed.holds(np.diff(cycles.times[usable])) & (_ratios(values) <= amplitude_factor)
    if cycles.lost is not None:
        valid &= np.diff(np.cumsum(cycles.lost)[usable]) == 0
    return Amplitudes(np.flatnonzero(usable), values, valid)


def shimmer_of(cycles: Cycles, allowed: Span, period_factor: float, amplitude_factor: float) -> Row:
    amplitudes = usable_amplitudes(cycles, allowed, period_factor, amplitude_factor)
    believed = floors.believed(100 * floors.size_floor(cycles, DIFFERENCE), floors.LARGEST_SHIMMER_FLOOR_PCT)

    def size(values: Floats, weights: Floats, whole: float) -> float:
        """`whole` is what a change by the whole amplitude comes to, in the unit of the values."""
        noise = whole * believed * floors.size_floor(cycles, weights)
        return without_noise(stats.mean(np.abs(terms(values, amplitudes.valid, weights))), noise)

    percents = amplitudes.percent * amplitudes.values
    quotients = {f"shimmer_apq{points}_pct": size(percents, from_mean(points), 100) for points in (3, 5, 11)}
    return {
        "shimmer_local_pct": size(percents, DIFFERENCE, 100),
        "shimmer_local_db": size(20 * np.log10(amplitudes.values), DIFFERENCE, 20 / math.log(10)),
        **quotients,
        "shimmer_dda_pct": 3 * quotients["shimmer_apq3_pct"],
    }


def jitter(cycles: Cycles, pitch: PitchTrack, span: Span, settings: PerturbationSettings) -> Row:
    return jitter_of(cycles.within(span), settings.period_range(pitch), settings.max_period_factor)


def shimmer(cycles: Cycles, pitch: PitchTrack, span: Span, settings: PerturbationSettings) -> Row:
    return shimmer_of(
        cycles.within(span), settings.period_range(pitch), settings.max_period_factor, settings.max_amplitude_factor
    )


def few_cycles(count: int, what_needs: str, needed: int) -> Flag:
    return flag(
        "few_cycles", f"{what_needs} {needed} cycles in a row, and there are only {count}. Hold the vowel longer."
    )


def check_jitter(cycles: Cycles, span: Span, row: Row) -> Flag | None:
    return _check_count(cycles.within(span), row, {"jitter_local_pct": 2, "jitter_rap_pct": 3, "jitter_ppq5_pct": 5})


def check_shimmer(cycles: Cycles, span: Span, row: Row) -> Flag | None:
    needs = {"shimmer_local_pct": 3, "shimmer_apq3_pct": 4, "shimmer_apq5_pct": 6, "shimmer_apq11_pct": 12}
    return _check_count(cycles.within(span), row, needs)


def _check_count(cycles: Cycles, row: Row, needs: dict[str, int]) -> Flag | None:
    """`needs` has the fewest cycles for each column. Where `trust` has withheld them all, it gives the reason."""
    longest = int(np.diff(runs(np.isfinite(cycles.periods))).max(initial=0))
    empty = [name for name, needed in needs.items() if row.get(name) is None and 0 < longest < needed]
    if not empty or ("signal_type" in row and all(row.get(name) is None for name in needs)):
        return None
    return few_cycles(longest, f"{empty[0]} needs", needs[empty[0]])


def _ratios(values: Floats) -> Floats:
    """The larger over the smaller of each pair of neighbours."""
    return np.maximum(values[:-1], values[1:]) / np.maximum(np.minimum(values[:-1], values[1:]), 1e-300)


JITTER = Measure(
    Group(
        "Jitter",
        (
            Column(
                "jitter_local_pct", "Local", "Mean change between neighbouring periods, over the mean period.", 2, "Jit"
            ),
            Column("jitter_local_us", "Local, absolute", "Mean change between neighbouring periods.", 1),
            Column("jitter_rap_pct", "RAP", "Mean distance of a period from the mean of 3, over the mean period.", 2),
            Column("jitter_ppq5_pct", "PPQ5", "As RAP, with the mean of 5.", 2),
            Column("jitter_ddp_pct", "DDP", "Mean second difference of the periods, over the mean period: 3 × RAP.", 2),
        ),
    ),
    jitter,
    (check_jitter,),
)
SHIMMER = Measure(
    Group(
        "Shimmer",
        (
            Column(
                "shimmer_local_pct", "Local", "Mean change between neighbouring amplitudes, over the mean.", 2, "Shim"
            ),
            Column("shimmer_local_db", "Local", "Mean level change between neighbouring amplitudes.", 3),
            Column("shimmer_apq3_pct", "APQ3", "Mean distance of an amplitude from the mean of 3, over the mean.", 2),
            Column("shimmer_apq5_pct", "APQ5", "As APQ3, with the mean of 5.", 2),
            Column("shimmer_apq11_pct", "APQ11", "As APQ3, with the mean of 11.", 2),
            Column("shimmer_dda_pct", "DDA", "3 × APQ3.", 2),
        ),
    ),
    shimmer,
    (check_shimmer,),
)
