"""Holds an assessment against reference ranges, published cut-offs and the patient's earlier visits."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from voicereport.assessment.assessment import Assessment, Estimate, Measurement
from voicereport.assessment.judged_measures import JudgedMeasure
from voicereport.assessment.provenance import Provenance
from voicereport.findings.finding import Finding, finding
from voicereport.judging.change import (
    Change,
    are_corrected_alike,
    change_of,
    compared,
    has_other_levels,
    signs_of_another,
)
from voicereport.judging.cut_offs import CutOff, cut_off_for
from voicereport.judging.norms import Norms, ReferenceRange
from voicereport.judging.ranges import Ranges

Verdict = Literal["within", "outside", "not_judged"]


class Judgement(NamedTuple):
    """One measurement, with all that it is held against."""

    measurement: Measurement
    estimate: Estimate  # that is judged: the corrected one, where there is one
    verdict: Verdict | None = None  # None if the measure has no reference range
    range: ReferenceRange | None = None
    cut_off: CutOff | None = None
    reason: str = ""  # why it is not judged: the code of a fault, or `no_value`, or `other_` and what differs
    change: Change | None = None
    earlier: tuple[float, ...] = ()  # oldest first; NaN for one that cannot be drawn beside the estimate
    compared: tuple[float, float] = (math.nan, math.nan)  # the last of them and this one, like with like
    difference: float = math.nan  # between those two; NaN for levels that cannot be converted

    def __repr__(self) -> str:
        words = filter(None, (f"{self.estimate.value:.4g}", self.verdict, self.reason, self.change))
        return f"<Judgement {self.measurement.column.name}: {', '.join(words)}>"

    @property
    def is_borderline(self) -> bool:
        """Whether a limit of its range lies within its interval."""
        if self.range is None or self.verdict == "not_judged":
            return False
        return any(self.estimate.low < limit < self.estimate.high for limit in self.range.bounds)

    @property
    def is_corrected(self) -> bool:
        """Whether it rests on a value that allows for the room."""
        return self.measurement.is_corrected and self.estimate is self.measurement.corrected

    @property
    def has_changed(self) -> bool:
        return self.change in ("higher", "lower")


@dataclass(frozen=True, eq=False, repr=False)
class Judgements(Mapping[str, Judgement]):
    """The judgement of each measure, by its name; with what they were held against, and any doubts about that."""

    by_measure: Mapping[str, Judgement]
    ranges: Ranges | None = None
    earlier: Sequence[Assessment] = ()
    findings: tuple[Finding, ...] = ()

    def __repr__(self) -> str:
        outside = ", ".join(name for name, judgement in self.items() if judgement.verdict == "outside")
        return f"<Judgements of {len(self)} measures; outside their range: {outside or 'none'}>"

    def without_findings(self) -> "Judgements":
        return Judgements(self.by_measure, self.ranges, self.earlier)

    def __getitem__(self, name: str) -> Judgement:
        return self.by_measure[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_measure)

    def __len__(self) -> int:
        return len(self.by_measure)


def judge(now: Assessment, ranges: Ranges | None = None, earlier: Sequence[Assessment] = ()) -> Judgements:
    """`earlier` are the same patient's visits, oldest first. An assessment that failed gets no judgement."""
    if now.error:
        return Judgements({}, ranges)
    as_measured = bool(ranges and ranges.are_of_measured_values)
    judgements = {}
    for name, measurement in now.measurements.items():
        judgement = Judgement(
            measurement, measurement.estimate(as_measured=as_measured), cut_off=cut_off_for(name, now)
        )
        judgement = _against_range(judgement, now, ranges.norms) if ranges else judgement
        judgements[name] = _against_earlier(judgement, now, earlier, as_measured) if earlier else judgement
    measures = [measurement.measure for measurement in now.measurements.values()]
    findings = [
        *(signs_of_another(earlier[-1], now) if earlier else ()),
        *mismatches(now.provenance, measures, ranges, earlier),
    ]
    return Judgements(judgements, ranges, earlier, tuple(findings))


def mismatches(
    made_by: Provenance, measures: Iterable[JudgedMeasure], ranges: Ranges | None, earlier: Sequence[Assessment]
) -> Iterator[Finding]:
    """Warn where the ranges or an earlier visit have one of these measures, and it was measured in another way."""
    measures = list(measures)
    if ranges and not ranges.hold_for(made_by, measures):
        yield finding("other_settings", "ranges", made_with=ranges.norms.provenance.in_words())
    for visit in reversed(earlier):
        taken = (measure for measure in measures if visit.measurement(measure).has_value)
        if not all(visit.provenance.measures_like(made_by, measure) for measure in taken):
            yield finding("other_settings", "earlier", made_with=visit.provenance.in_words())
            return


def on_scale_of(now: Assessment, measure: JudgedMeasure, earlier: Assessment, *, as_measured: bool) -> Estimate:
    """Return an earlier value on the scale of the present one; NaN if it cannot be drawn there."""
    scales = earlier.conditions.level_scale, now.conditions.level_scale
    needs_corrected = now.measurement(measure).is_corrected and not as_measured
    if has_other_levels(measure, *scales) or (needs_corrected and not are_corrected_alike(measure, earlier, now)):
        return Estimate(math.nan)
    gain_db = scales[0].gain_db(scales[1]) if measure.is_level else 0
    return Estimate(*(value + gain_db for value in earlier.measurement(measure).estimate(as_measured=as_measured)))


def _against_earlier(
    judgement: Judgement, now: Assessment, earlier: Sequence[Assessment], as_measured: bool
) -> Judgement:
    measure, last = judgement.measurement.measure, earlier[-1]
    old, new = compared(measure, last, now)
    is_on_another_scale = has_other_levels(measure, last.conditions.level_scale, now.conditions.level_scale)
    return judgement._replace(
        change=change_of(measure, last, now),
        earlier=tuple(on_scale_of(now, measure, visit, as_measured=as_measured).value for visit in earlier),
        compared=(old.value, new.value),
        difference=math.nan if is_on_another_scale else new.value - old.value,
    )


def _against_range(judgement: Judgement, now: Assessment, norms: Norms) -> Judgement:
    measure, conditions, person = judgement.measurement.measure, now.conditions, now.person
    limits = norms.range_for(measure, person, is_counting=conditions.speech_kind == "counting")
    if limits is None and not any(norms.range_of(measure, person.sex, is_counting=each) for each in (False, True)):
        return judgement
    gain_db = norms.levels.gain_db(conditions.level_scale) if norms.levels else 0
    limits = limits.shifted(gain_db) if limits and measure.is_level and math.isfinite(gain_db) else limits
    if math.isnan(judgement.estimate.value):
        return judgement._replace(verdict="not_judged", range=limits, reason="no_value")
    if limits is None and not norms.hold_at(person.age):
        return judgement._replace(verdict="not_judged", reason="other_age")
    if conditions.is_other_sound(measure, norms.sound):
        return judgement._replace(verdict="not_judged", reason="other_sound")
    if limits is None or (conditions.speech_kind == "free" and "speech" in measure.tasks):
        return judgement._replace(verdict="not_judged", reason="other_text")
    if norms.levels and has_other_levels(measure, norms.levels, conditions.level_scale):
        return judgement._replace(verdict="not_judged", reason="other_level")
    if faults := judgement.measurement.spoiled_by(as_measured=norms.values == "measured"):
        return judgement._replace(verdict="not_judged", range=limits, reason=faults[0])
    return judgement._replace(verdict="within" if limits.holds(judgement.estimate.value) else "outside", range=limits)
