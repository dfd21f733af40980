"""A measure at this visit, beside the same at an earlier one."""

import math
from collections.abc import Sequence
from typing import Literal

from voicereport.columns import Row
from voicereport.errors import ConfigError
from voicereport.flags import flags_of
from voicereport.model import VOWELS
from voicereport.reports import gauges
from voicereport.reports.gauges import (
    GAUGES,
    Estimate,
    Family,
    Gauge,
    Retest,
    estimate_in,
    read_gauged,
    spoilers,
    value_in,
)
from voicereport.version import measures_alike

Change = Literal["higher", "lower", "within", "overlapping", "recording", "no_limit", "not_comparable"]
IRREGULAR = frozenset({"subharmonics", "irregular", "no_cycles"})  # flags
OF_CYCLES = Family.PITCH | Family.JITTER | Family.SHIMMER


def earlier_visits(paths: Sequence[str], encoding: str | None = None) -> list[Row]:
    """In the order given, which is taken as that of time."""
    visits = []
    for path in paths:
        stored = read_gauged(path, encoding)
        rows = [row for row in stored if any(math.isfinite(value_in(row, each)) for each in GAUGES.values())]
        if not rows:
            raise ConfigError(f"{path}: no row has a measure to compare with")
        visits += rows
    return visits


def is_measured_otherwise(then: Row, now: Row) -> bool:
    if then.get("analysis_hash") and then["analysis_hash"] != now.get("analysis_hash"):
        return True
    return bool(then.get("version")) and not measures_alike(str(then["version"]), str(now.get("version")))


def compared(gauge: Gauge, then: Row, now: Row) -> tuple[Estimate, Estimate]:
    """The earlier value and the present one: corrected if both can be, so that like is compared with like."""
    as_measured = not (gauges.close_in(then, gauge) and gauges.close_in(now, gauge))
    return estimate_in(then, gauge, as_measured=as_measured), estimate_in(now, gauge, as_measured=as_measured)


def change_of(gauge: Gauge, then: Row, now: Row) -> Change | None:
    """None if either has no value."""
    old, new = compared(gauge, then, now)
    if math.isnan(old.value + new.value):
        return None
    is_spoilt = spoilers(then, gauge) or spoilers(now, gauge)
    if is_spoilt or _is_other_task(gauge, then, now) or is_measured_otherwise(then, now):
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
