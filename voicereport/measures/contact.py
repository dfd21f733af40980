"""Measures of the EGG."""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport.analyzers.egg.contacts import Contacts, EggSettings
from voicereport.columns import Shown
from voicereport.dsp import stats
from voicereport.findings.finding import Finding, finding
from voicereport.measures.jitter import Jitter, jitter_of, usable_periods
from voicereport.measures.measure import Measure
from voicereport.measures.perturbation import PerturbationSettings
from voicereport.model import PitchTrack, Span

F0_TOLERANCE = 0.05  # ours: of the EGG's F0
MOST_DOUBLED = 1 / 3  # ours: of the cycles may open in two steps
JITTER_TOLERANCE_PCT = 0.5  # ours; they must also be a factor of two apart


class Egg(Measure, frozen=True):
    name: ClassVar[str] = "egg"
    title: ClassVar[str] = "EGG"
    egg_oq: Annotated[
        float, Shown("EGG open quotient", "Median open quotient of the EGG's cycles, 0 to 1.", 2, "EGG Oq")
    ] = math.nan
    egg_oq_method: Annotated[
        str | None, Shown("by the rule", "The rule behind `egg_oq`; rules differ by up to 0.3.")
    ] = None
    egg_f0_median_hz: Annotated[float, Shown("Median F0", "One over the EGG's median period.", 1)] = math.nan
    egg_jitter_local_pct: Annotated[float, Shown("Local jitter", "Local jitter of the EGG's closings.", 2)] = math.nan
    egg_oq_iqr: Annotated[float, Shown("Oq, quartile range", "The spread of the middle half of the cycles.", 2)] = (
        math.nan
    )
    egg_qci: Annotated[float, Shown("Qci", "Median area under the cycle, scaled to 1 by 1; a sine gives 0.5.", 2)] = (
        math.nan
    )
    egg_qdelta: Annotated[
        float, Shown("QΔ", "Median steepness of the closing; a sine, as from folds that do not touch, gives 1.", 1)
    ] = math.nan
    egg_speed_quotient: Annotated[
        float, Shown("Speed quotient", "Median time of the rise over that of the fall, each from 10 to 90 %.", 2)
    ] = math.nan


def egg_measures(contacts: Contacts, span: Span, settings: EggSettings, limits: PerturbationSettings) -> Egg:
    cycles = contacts.cycles.within(span)
    periods = usable_periods(cycles, Span(0, 1 / settings.f0_min_hz), limits.max_period_factor)
    inside = span.holds(contacts.closings)
    oq = contacts.oq[inside]
    shapes = contacts.shapes
    return Egg(
        egg_oq=stats.median(oq),
        egg_oq_method=settings.oq_method if cycles.times.size else None,
        egg_f0_median_hz=1 / stats.median(cycles.periods),
        egg_jitter_local_pct=jitter_of(periods).jitter_local_pct,
        egg_oq_iqr=stats.quantile(oq, 0.75) - stats.quantile(oq, 0.25),
        egg_qci=stats.median(shapes.qci[inside]),
        egg_qdelta=stats.median(shapes.qdelta[inside]),
        egg_speed_quotient=stats.median(shapes.speed_quotient[inside]),
    )


def check_egg(contacts: Contacts) -> Finding | None:
    return finding(f"egg_{contacts.fault}") if contacts.fault else None


def check_openings(contacts: Contacts, span: Span) -> Finding | None:
    share = stats.mean(contacts.has_two_openings[span.holds(contacts.closings)].astype(float))
    if share > MOST_DOUBLED:
        return finding("egg_double_opening", "share", share=share)
    return None


def check_rates(contacts: Contacts, pitch: PitchTrack) -> Finding | None:
    """The mean of F0 over time is the rate of the cycles, which unlike a median is not moved by their alternation."""
    cycles = contacts.cycles
    both = pitch.voiced & np.isfinite(contacts.rates_at(pitch.times))
    heard = np.interp(cycles.times, pitch.times, both, left=0, right=0) > 0.5
    f0 = stats.mean(pitch.f0_hz[both])
    egg_f0 = 1 / stats.mean(cycles.periods[heard])
    if abs(f0 / egg_f0 - 1) > F0_TOLERANCE:
        return finding("egg_mismatch", "f0", microphone_hz=f0, egg_hz=egg_f0)
    return None


def check_jitters(egg: Egg, perturbation: Jitter) -> Finding | None:
    jitter, egg_jitter = perturbation.jitter_local_pct, egg.egg_jitter_local_pct
    if abs(jitter - egg_jitter) > max(JITTER_TOLERANCE_PCT, min(jitter, egg_jitter)):
        return finding("egg_mismatch", "jitter", microphone_pct=jitter, egg_pct=egg_jitter)
    return None
