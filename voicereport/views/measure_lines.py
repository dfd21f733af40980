"""A judged measure as a sheet shows it: its value, verdict and change in words, and their places on a scale."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from voicereport.assessment.assessment import UNCORRECTED, Assessment
from voicereport.columns import Column, number
from voicereport.correction.severity import Severity
from voicereport.findings.table import RULES
from voicereport.judging.judge import Judgement
from voicereport.judging.norms import ReferenceRange
from voicereport.phrases import Language, phrase
from voicereport.views.wording import OUTSIDE, shown

MARGIN = 0.15  # of a scale, on each side of what it shows
LEAST_SPAN = 0.5  # of the value, so that a small interval looks small
CHANGES = {
    "higher": phrase("higher than before"),
    "lower": phrase("lower than before"),
    "within": phrase("within the retest limit"),
    "overlapping": phrase("the intervals overlap"),
    "recording": phrase("may be the recording"),
    "no_limit": phrase("no retest limit is known"),
    "not_comparable": phrase("not comparable"),
}
# Why a value is not judged, where that is no fault of the recording.
REASONS = {
    "no_value": phrase("no value"),
    "other_sound": phrase("another vowel or sound"),
    "other_text": phrase("no range for this speech"),
    "other_age": phrase("no range for this age"),
    "other_level": phrase("another distance or scale"),
    UNCORRECTED: phrase("not corrected"),
}
SIDES = {"within": phrase("within"), "outside": phrase("outside")}
Ends = tuple[float, float]


class Scale(NamedTuple):
    """What is drawn of a measure. NaN stands for what it does not have."""

    value: float
    interval: Ends
    band: Ends | None  # the reference range; an open end is infinite
    earlier: tuple[float, ...]  # oldest first
    ends: Ends | None  # of a scale for this visit and the one before; None if neither has a value
    end_labels: tuple[str, str]
    course_ends: Ends | None  # of a scale for all the visits


class ChangeWords(NamedTuple):
    before: str
    now: str
    difference: str  # with its sign
    limit: str  # of a retest
    verdict: str
    is_marked: bool

    @property
    def text(self) -> str:
        return f"{self.difference}: {self.verdict}" if self.verdict else ""


class MeasureLine(NamedTuple):
    label: str
    meaning: str
    value: str
    unit: str
    scale: Scale
    measured: str = ""  # if the value is a corrected one
    is_doubtful: bool = False
    range: str = ""
    remark: str = ""  # the verdict alone; empty for a value within its range
    verdict: str = ""  # with the range
    is_outside: bool = False
    change: ChangeWords | None = None
    earlier: str = ""  # the values of all earlier visits

    @property
    def marked_value(self) -> str:
        return "?" * self.is_doubtful + self.value


def line_of(judgement: Judgement, say: Language, *, has_ranges: bool) -> MeasureLine:
    measurement, value = judgement.measurement, judgement.estimate.value
    column = measurement.column
    has_moved = math.isfinite(value) and value != measurement.measured.value
    return MeasureLine(
        label=say(measurement.measure.label),
        meaning=say(measurement.measure.meaning),
        value=shown(column, value),
        unit=column.unit,
        scale=_scale(judgement),
        measured=shown(column, measurement.measured.value) if has_moved else "",
        is_doubtful=measurement.is_doubtful,
        range=_range_words(judgement, say),
        remark=_remark(judgement, say),
        verdict=_verdict(judgement, say) or (say("no reference range") if has_ranges else ""),
        is_outside=judgement.verdict == "outside",
        change=_change_words(judgement, say) if judgement.earlier else None,
        earlier=", ".join(shown(column, earlier) for earlier in judgement.earlier),
    )


def severity_line(now: Assessment, say: Language) -> MeasureLine | None:
    """The overall severity has no reference range, and a scale of its own."""
    columns = Severity.group().columns
    value, low, high = (number(now.values.get(column.name)) for column in columns)
    if math.isnan(value):
        return None
    return MeasureLine(
        label=say("Overall severity"),
        meaning=say("An estimate of how a panel of clinicians would rate the sound, from 0 (normal) to 100."),
        value=shown(columns[0], value),
        unit="",
        scale=Scale(value, (low, high), None, (), (0, 100), ("0", "100"), None),
        verdict=say("of 100, as clinicians would rate the sound"),
    )


def has_values(judgement: Judgement) -> bool:
    return any(map(math.isfinite, (judgement.estimate.value, *judgement.earlier, *judgement.compared)))


def ends_of(column: Column, limits: ReferenceRange | None, values: Sequence[float]) -> Ends | None:
    """Return the ends of a scale that holds the values, the limits and the controls' median; None with no value.

    The scale of a measure that cannot be negative stops at 0.
    """
    if not any(map(math.isfinite, values)):
        return None
    known = np.array([*values, *((limits.low, limits.median, limits.high) if limits else ())], float)
    low, high = float(np.nanmin(known)), float(np.nanmax(known))
    margin = max(MARGIN * (high - low), (LEAST_SPAN * max(abs(high), 0.1) - (high - low)) / 2)
    is_positive = column.unit in ("%", "Hz", "s", "st")
    return max(low - margin, 0) if is_positive else low - margin, high + margin


def _scale(judgement: Judgement) -> Scale:
    column, limits, estimate, earlier = (
        judgement.measurement.column,
        judgement.range,
        judgement.estimate,
        judgement.earlier,
    )
    ends = ends_of(column, limits, [*estimate, *earlier[-1:]])
    return Scale(
        value=estimate.value,
        interval=(estimate.low, estimate.high),
        band=limits.bounds if limits else None,
        earlier=earlier,
        ends=ends,
        end_labels=(shown(column, ends[0]), shown(column, ends[1])) if ends else ("", ""),
        course_ends=ends_of(column, limits, [*estimate, *earlier]) if len(earlier) > 1 else None,
    )


def _range_words(judgement: Judgement, say: Language) -> str:
    if (limits := judgement.range) is None:
        return ""
    low, high = (shown(judgement.measurement.column, limit) for limit in (limits.low, limits.high))
    if limits.low is None:
        return say("up to {high}", high=high)
    return say("from {low}", low=low) if limits.high is None else say("{low} to {high}", low=low, high=high)


def _remark(judgement: Judgement, say: Language) -> str:
    if judgement.verdict == "not_judged":
        return say(
            "not judged: {reason}", reason=REASONS.get(judgement.reason) or phrase(RULES[judgement.reason].reason)
        )
    if judgement.verdict and judgement.is_borderline:
        return say("borderline, likely {side}", side=SIDES[judgement.verdict])
    return say(OUTSIDE) if judgement.verdict == "outside" else ""


def _verdict(judgement: Judgement, say: Language) -> str:
    if judgement.verdict is None or judgement.verdict == "not_judged":
        return _remark(judgement, say)
    limits = _range_words(judgement, say)
    if judgement.is_borderline:
        return say("borderline, likely {side}: {range}", side=SIDES[judgement.verdict], range=limits)
    if judgement.verdict == "outside":
        return say("outside the range: {range}", range=limits)
    return say("within the range: {range}", range=limits)


def _change_words(judgement: Judgement, say: Language) -> ChangeWords:
    column, retest = judgement.measurement.column, judgement.measurement.measure.retest
    difference = shown(column, judgement.difference)
    return ChangeWords(
        before=shown(column, judgement.compared[0]),
        now=shown(column, judgement.compared[1]),
        difference=f"+{difference}" if judgement.difference > 0 and float(difference) else difference,
        limit="" if retest is None else f"{'×' if retest.is_ratio else '±'}{retest.size:g}",
        verdict=say(CHANGES[judgement.change]) if judgement.change else "",
        is_marked=judgement.has_changed,
    )
