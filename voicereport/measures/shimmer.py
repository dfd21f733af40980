"""Shimmer, by Praat's definitions, for cycles from any method. `perturbation` says which terms count."""

import math
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from voicereport.columns import Shown
from voicereport.dsp import stats
from voicereport.findings.finding import Finding
from voicereport.measures import noise_floor
from voicereport.measures.jitter import Periods
from voicereport.measures.measure import Basis, Measure
from voicereport.measures.noise_floor import DIFFERENCE
from voicereport.measures.perturbation import check_count, from_mean, ratios, terms
from voicereport.model import Cycles, Floats, Indices, Mask


class Shimmer(Measure, frozen=True):
    name: ClassVar[str] = "shimmer"
    title: ClassVar[str] = "Shimmer"
    rests_on: ClassVar[Basis] = Basis.CYCLES
    shimmer_local_pct: Annotated[
        float, Shown("Local", "Mean change between neighbouring amplitudes, over the mean.", 2, "Shim")
    ] = math.nan
    shimmer_local_db: Annotated[float, Shown("Local", "Mean level change between neighbouring amplitudes.", 3)] = (
        math.nan
    )
    shimmer_apq3_pct: Annotated[
        float, Shown("APQ3", "Mean distance of an amplitude from the mean of 3, over the mean.", 2)
    ] = math.nan
    shimmer_apq5_pct: Annotated[float, Shown("APQ5", "As APQ3, with the mean of 5.", 2)] = math.nan
    shimmer_apq11_pct: Annotated[float, Shown("APQ11", "As APQ3, with the mean of 11.", 2)] = math.nan
    shimmer_dda_pct: Annotated[float, Shown("DDA", "3 × APQ3.", 2)] = math.nan


class Amplitudes(NamedTuple):
    """Those that count for shimmer."""

    cycles: Cycles
    marks: Indices
    values: Floats
    valid: Mask  # joins values i and i + 1

    @property
    def percent(self) -> float:
        """The factor that turns a change into a percentage of the mean. Praat leaves out the last."""
        return 100 / self.values[:-1].mean() if self.values.size > 1 else math.nan

    @property
    def floor_pct(self) -> float:
        """The local shimmer that the recording's noise alone would give; NaN if that is unknown."""
        return 100 * noise_floor.amplitude_floor(self.cycles, DIFFERENCE)


def usable_amplitudes(periods: Periods, factor: float) -> Amplitudes:
    cycles = periods.cycles
    usable = cycles.amplitudes > 0
    usable[:1] = False
    usable[1:] &= periods.valid
    values = cycles.amplitudes[usable]
    valid = periods.allowed.holds(np.diff(cycles.times[usable])) & (ratios(values) <= factor)
    if cycles.lost is not None:
        valid &= np.diff(np.cumsum(cycles.lost)[usable]) == 0
    return Amplitudes(cycles, np.flatnonzero(usable), values, valid)


def shimmer_of(amplitudes: Amplitudes) -> Shimmer:
    largest_pct = noise_floor.LARGEST_SHIMMER_FLOOR_PCT
    believed_share = largest_pct / amplitudes.floor_pct if amplitudes.floor_pct > largest_pct else 1

    def mean_term(values: Floats, weights: Floats, whole: float) -> float:
        """`whole` is what a change by the whole amplitude comes to, in the unit of the values."""
        noise = whole * believed_share * noise_floor.amplitude_floor(amplitudes.cycles, weights)
        return noise_floor.without_noise(stats.mean(np.abs(terms(values, amplitudes.valid, weights))), noise)

    percents = amplitudes.percent * amplitudes.values
    apq3, apq5, apq11 = (mean_term(percents, from_mean(points), 100) for points in (3, 5, 11))
    return Shimmer(
        shimmer_local_pct=mean_term(percents, DIFFERENCE, 100),
        shimmer_local_db=mean_term(20 * np.log10(amplitudes.values), DIFFERENCE, 20 / math.log(10)),
        shimmer_apq3_pct=apq3,
        shimmer_apq5_pct=apq5,
        shimmer_apq11_pct=apq11,
        shimmer_dda_pct=3 * apq3,
    )


def check_shimmer(cycles: Cycles, shimmer: Shimmer, *, has_trust: bool) -> Finding | None:
    needs = [
        ("shimmer_local_pct", shimmer.shimmer_local_pct, 3),
        ("shimmer_apq3_pct", shimmer.shimmer_apq3_pct, 4),
        ("shimmer_apq5_pct", shimmer.shimmer_apq5_pct, 6),
        ("shimmer_apq11_pct", shimmer.shimmer_apq11_pct, 12),
    ]
    return check_count(cycles, needs, has_trust=has_trust)
