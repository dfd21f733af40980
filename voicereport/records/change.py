"""A measure at this visit, beside the same at an earlier one."""

import math
from typing import Literal

from voicereport.columns import Row
from voicereport.flags import flags_of
from voicereport.model import VOWELS
from voicereport.records import judged, levels
from voicereport.records.judged import (
    Estimate,
    Family,
    JudgedMeasure,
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


def compared(measure: JudgedMeasure, then: Row, now: Row) -> tuple[Estimate, Estimate]:
    """Return the earlier value and the present one: corrected if both can be, so that like is compared with like."""
    as_measured = not (judged.close_in(then, measure) and judged.close_in(now, measure))
    old = estimate_in(then, measure, as_measured=as_measured)
    if measure.is_level and math.isfinite(gain_db := levels.conversion_db(then, now)):
        old = Estimate(old.value + gain_db)
    return old, estimate_in(now, measure, as_measured=as_measured)


def has_other_levels(measure: JudgedMeasure, then: Row, now: Row) -> bool:
    """Tell whether the measure rests on sound levels that cannot be brought to one weighting and distance."""
    if measure.name != "dsi":
        return measure.is_level and math.isnan(levels.conversion_db(then, now))
    is_unconverted = then.get("version") == "0.2.0" and levels.distance_in(then) != levels.USUAL_CM
    return is_unconverted or levels.weighting_in(then) != levels.weighting_in(now)


def are_comparable(measure: JudgedMeasure, then: Row, now: Row) -> bool:
    is_other = _is_other_task(measure, then, now) or has_other_levels(measure, then, now)
    return not (is_other or spoilers(then, measure) or spoilers(now, measure) or is_measured_otherwise(then, now))


def change_of(measure: JudgedMeasure, then: Row, now: Row) -> Change | None:
    """Judge the change between two visits, or return None if either has no value."""
    old, new = compared(measure, then, now)
    if math.isnan(old.value + new.value):
        return None
    if not are_comparable(measure, then, now):
        return "not_comparable"
    if measure.retest is None:
        return "no_limit"
    change = _moved(measure, measure.retest, old, new)
    # An earlier value that was never corrected may be from a room like today's, or from a better one.
    by_estimates = _moved(measure, measure.retest, estimate_in(then, measure), estimate_in(now, measure))
    is_sure = change == by_estimates and not _may_be_followed_otherwise(measure, then, now)
    return change if is_sure or change in ("within", "overlapping") else "recording"


def _may_be_followed_otherwise(measure: JudgedMeasure, then: Row, now: Row) -> bool:
    """An irregular voice has no one pitch or set of cycles, and a room can tip which of them is found."""
    are_irregular = all(IRREGULAR.intersection(flags_of(row)) for row in (then, now))
    return are_irregular and bool(measure.family & OF_CYCLES) and any(map(judged.is_corrected, (then, now)))


def _is_other_task(measure: JudgedMeasure, then: Row, now: Row) -> bool:
    kinds = {row["speech_kind"] for row in (then, now) if row.get("speech_kind")}
    is_other_text = "speech" in measure.tasks and len(kinds) > 1
    sound = judged.sound_in(now)
    return is_other_text or any(
        judged.is_other_sound(row, measure, sound if sound in list(VOWELS) else "a") for row in (then, now)
    )


def _moved(measure: JudgedMeasure, retest: Retest, old: Estimate, new: Estimate) -> Change:
    """A poor recording widens the intervals, and so asks for a larger change."""
    distance = retest.limits_between(old.value, new.value)
    if distance <= 1:
        return "within"
    if measure.family in judged.INTERVALS:
        is_unsure = old.low <= new.high and new.low <= old.high
    else:  # the errors of two corrections and that of a retest are independent
        margins = [retest.limits_between(each.value, each.high) for each in (old, new) if math.isfinite(each.high)]
        is_unsure = distance <= math.hypot(1, *margins)
    return "overlapping" if is_unsure else "higher" if new.value > old.value else "lower"
