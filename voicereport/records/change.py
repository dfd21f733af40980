"""A measure at this visit, beside the same at an earlier one."""

import math
from typing import Literal

from voicereport.columns import Row
from voicereport.flags import flags_of
from voicereport.model import VOWELS
from voicereport.records import gauges, levels
from voicereport.records.gauges import (
    Estimate,
    Family,
    Gauge,
    Retest,
    estimate_in,
    spoilers,
)
from voicereport.version import measures_alike

Change = Literal["higher", "lower", "within", "overlapping", "recording", "no_limit", "not_comparable"]
IRREGULAR = frozenset({"subharmonics", "irregular", "no_cycles"})  # flags
OF_CYCLES = Family.PITCH | Family.JITTER | Family.SHIMMER


def is_measured_otherwise(then: Row, now: Row) -> bool:
    if then.get("analysis_hash") and then["analysis_hash"] != now.get("analysis_hash"):
        return True
    return bool(then.get("version")) and not measures_alike(str(then["version"]), str(now.get("version")))


def compared(gauge: Gauge, then: Row, now: Row) -> tuple[Estimate, Estimate]:
    """The earlier value and the present one: corrected if both can be, so that like is compared with like."""
    as_measured = not (gauges.close_in(then, gauge) and gauges.close_in(now, gauge))
    old = estimate_in(then, gauge, as_measured=as_measured)
    if gauge.is_level and math.isfinite(gain_db := levels.conversion_db(then, now)):
        old = Estimate(old.value + gain_db)
    return old, estimate_in(now, gauge, as_measured=as_measured)


def has_other_levels(gauge: Gauge, then: Row, now: Row) -> bool:
    """Whether the measure rests on sound levels that cannot be brought to one weighting and distance."""
    if gauge.name != "dsi":
        return gauge.is_level and math.isnan(levels.conversion_db(then, now))
    is_unconverted = then.get("version") == "0.2.0" and levels.distance_in(then) != levels.USUAL_CM
    return is_unconverted or levels.weighting_in(then) != levels.weighting_in(now)


def are_comparable(gauge: Gauge, then: Row, now: Row) -> bool:
    is_other = _is_other_task(gauge, then, now) or has_other_levels(gauge, then, now)
    return not (is_other or spoilers(then, gauge) or spoilers(now, gauge) or is_measured_otherwise(then, now))


def change_of(gauge: Gauge, then: Row, now: Row) -> Change | None:
    """None if either has no value."""
    old, new = compared(gauge, then, now)
    if math.isnan(old.value + new.value):
        return None
    if not are_comparable(gauge, then, now):
        return "not_comparable"
    if gauge.retest is None:
        return "no_limit"
    change = _moved(gauge, gauge.retest, old, new)
    # An earlier value that was never corrected may be from a room like today's, or from a better one.
    by_estimates = _moved(gauge, gauge.retest, estimate_in(then, gauge), estimate_in(now, gauge))
    is_sure = change == by_estimates and not _may_be_followed_otherwise(gauge, then, now)
    return change if is_sure or change in ("within", "overlapping") else "recording"


def _may_be_followed_otherwise(gauge: Gauge, then: Row, now: Row) -> bool:
    """An irregular voice has no one pitch or set of cycles, and a room can tip which of them is found."""
    are_irregular = all(IRREGULAR.intersection(flags_of(row)) for row in (then, now))
    return are_irregular and bool(gauge.family & OF_CYCLES) and any(map(gauges.is_corrected, (then, now)))


def _is_other_task(gauge: Gauge, then: Row, now: Row) -> bool:
    kinds = {row["speech_kind"] for row in (then, now) if row.get("speech_kind")}
    is_other_text = "speech" in gauge.tasks and len(kinds) > 1
    sound = gauges.sound_in(now)
    return is_other_text or any(
        gauges.is_other_sound(row, gauge, sound if sound in list(VOWELS) else "a") for row in (then, now)
    )


def _moved(gauge: Gauge, retest: Retest, old: Estimate, new: Estimate) -> Change:
    """A poor recording widens the intervals, and so asks for a larger change."""
    distance = retest.limits_between(old.value, new.value)
    if distance <= 1:
        return "within"
    if gauge.family in gauges.INTERVALS:
        is_unsure = old.low <= new.high and new.low <= old.high
    else:  # the errors of two corrections and that of a retest are independent
        margins = [retest.limits_between(each.value, each.high) for each in (old, new) if math.isfinite(each.high)]
        is_unsure = distance <= math.hypot(1, *margins)
    return "overlapping" if is_unsure else "higher" if new.value > old.value else "lower"
