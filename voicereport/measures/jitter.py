"""Jitter, by Praat's definitions, for cycles from any method. `perturbation` says which terms count."""

import math
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from voicereport.columns import Shown
from voicereport.dsp import stats
from voicereport.findings.finding import Finding
from voicereport.measures import noise_floor
from voicereport.measures.measure import Basis, Measure
from voicereport.measures.noise_floor import DIFFERENCE
from voicereport.measures.perturbation import check_count, from_mean, ratios, terms
from voicereport.model import Cycles, Floats, Mask, Span


class Jitter(Measure, frozen=True):
    name: ClassVar[str] = "jitter"
    title: ClassVar[str] = "Jitter"
    rests_on: ClassVar[Basis] = Basis.CYCLES
    jitter_local_pct: Annotated[
        float, Shown("Local", "Mean change between neighbouring periods, over the mean period.", 2, "Jit")
    ] = math.nan
    jitter_local_us: Annotated[float, Shown("Local, absolute", "Mean change between neighbouring periods.", 1)] = (
        math.nan
    )
    jitter_rap_pct: Annotated[
        float, Shown("RAP", "Mean distance of a period from the mean of 3, over the mean period.", 2)
    ] = math.nan
    jitter_ppq5_pct: Annotated[float, Shown("PPQ5", "As RAP, with the mean of 5.", 2)] = math.nan
    jitter_ddp_pct: Annotated[
        float, Shown("DDP", "Mean second difference of the periods, over the mean period: 3 × RAP.", 2)
    ] = math.nan


class Periods(NamedTuple):
    """Those that count for jitter. Pair i joins periods i and i + 1."""

    cycles: Cycles
    allowed: Span
    regular: Floats  # the periods in range, less those that differ too much from both neighbours
    valid: Mask  # pairs, by Praat's limits
    counted: Mask  # less those where an echo may have moved a mark

    @property
    def percent(self) -> float:
        """The factor that turns a change into a percentage of the mean."""
        return 100 / stats.mean(self.regular)

    @property
    def floor_pct(self) -> float:
        """The local jitter that timing noise alone would give; NaN if that is unknown."""
        return self.percent * noise_floor.timing_floor(self.cycles, self.counted, DIFFERENCE)


def usable_periods(cycles: Cycles, allowed: Span, factor: float) -> Periods:
    in_range = allowed.holds(cycles.periods)
    valid = in_range[:-1] & in_range[1:] & (ratios(cycles.periods) <= factor)
    is_leap = ratios(np.diff(cycles.times)) > factor
    is_regular = in_range.copy()
    is_regular[1:-2] &= ~(is_leap[:-1] & is_leap[1:])
    return Periods(cycles, allowed, cycles.periods[is_regular], valid, noise_floor.counted_pairs(cycles, valid))


def jitter_of(periods: Periods) -> Jitter:
    def mean_term(weights: Floats) -> float:
        measured = stats.mean(np.abs(terms(periods.cycles.periods, periods.counted, weights)))
        return noise_floor.without_noise(measured, noise_floor.timing_floor(periods.cycles, periods.counted, weights))

    percent = periods.percent
    local = mean_term(DIFFERENCE)
    rap = mean_term(from_mean(3))
    return Jitter(
        jitter_local_pct=percent * local,
        jitter_local_us=1e6 * local,
        jitter_rap_pct=percent * rap,
        jitter_ppq5_pct=percent * mean_term(from_mean(5)),
        jitter_ddp_pct=percent * 3 * rap,
    )


def check_jitter(cycles: Cycles, jitter: Jitter, *, has_trust: bool) -> Finding | None:
    needs = [
        ("jitter_local_pct", jitter.jitter_local_pct, 2),
        ("jitter_rap_pct", jitter.jitter_rap_pct, 3),
        ("jitter_ppq5_pct", jitter.jitter_ppq5_pct, 5),
    ]
    return check_count(cycles, needs, has_trust=has_trust)
