"""Measures of the EGG."""

from voicereport.analyzers.egg import Contacts, EggSettings
from voicereport.columns import Column, Group, Row, number
from voicereport.dsp import stats
from voicereport.flags import flag
from voicereport.measures.measure import Measure
from voicereport.measures.perturbation import PerturbationSettings, jitter_of
from voicereport.model import Flag, Span

F0_TOLERANCE = 0.05  # ours
JITTER_TOLERANCE_PCT = 0.5  # ours; they must also be a factor of two apart


def egg_measures(contacts: Contacts, span: Span, settings: EggSettings, limits: PerturbationSettings) -> Row:
    cycles = contacts.cycles.within(span)
    jitter = jitter_of(cycles, Span(0, 1 / settings.f0_min_hz), limits.max_period_factor)
    return {
        "egg_oq": stats.median(contacts.oq[span.holds(contacts.closings)]),
        "egg_oq_method": settings.oq_method if cycles.times.size else None,
        "egg_f0_median_hz": 1 / stats.median(cycles.periods),
        "egg_jitter_local_pct": jitter["jitter_local_pct"],
    }


def check_egg(contacts: Contacts) -> Flag | None:
    return flag(f"egg_{contacts.fault}") if contacts.fault else None


def check_agreement(row: Row) -> Flag | None:
    f0, egg_f0, jitter, egg_jitter = (
        number(row.get(name))
        for name in ("f0_median_hz", "egg_f0_median_hz", "jitter_local_pct", "egg_jitter_local_pct")
    )
    if abs(f0 / egg_f0 - 1) > F0_TOLERANCE:
        return flag("egg_mismatch", f"F0 is {f0:.0f} Hz by the microphone and {egg_f0:.0f} Hz by the EGG.")
    if abs(jitter - egg_jitter) > max(JITTER_TOLERANCE_PCT, min(jitter, egg_jitter)):
        return flag("egg_mismatch", f"Jitter is {jitter:.2f} % by the microphone and {egg_jitter:.2f} % by the EGG.")
    return None


EGG = Measure(
    Group(
        "EGG",
        (
            Column("egg_oq", "Open quotient", "Median open quotient of the EGG's cycles, 0 to 1.", 2, "Oq"),
            Column("egg_oq_method", "by the rule", "The rule behind `egg_oq`; rules differ by up to 0.3."),
            Column("egg_f0_median_hz", "Median F0", "One over the EGG's median period.", 1),
            Column("egg_jitter_local_pct", "Local jitter", "Local jitter of the EGG's closings.", 2),
        ),
    ),
    egg_measures,
    (check_egg, check_agreement),
)
