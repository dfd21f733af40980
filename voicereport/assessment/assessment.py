"""The result of a report or a visit. Verdicts, sheets and rows are all made from it."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from msgspec import Struct, field
from msgspec.structs import replace

from voicereport.assessment.judged_measures import BY_COLUMN, INTERVALS, JUDGED_MEASURES, JudgedMeasure
from voicereport.assessment.person import Person
from voicereport.assessment.provenance import Provenance
from voicereport.columns import VOWEL_PREFIX, Column, Group, Value, number
from voicereport.findings.finding import Finding, codes_of
from voicereport.findings.rules import Family, Kind
from voicereport.measures.level_scale import LevelScale
from voicereport.phrases import Words

GOOD = "good"  # the grade of a recording that needs no correction
UNCORRECTED = "uncorrected"  # stands for a finding, where only a sound's grade tells of its faults


class Estimate(NamedTuple):
    """A value with its 95 % interval; NaN for what is not known."""

    value: float
    low: float = math.nan
    high: float = math.nan


class Measurement(NamedTuple):
    """One judged measure of one assessment."""

    measure: JudgedMeasure
    column: Column
    measured: Estimate
    corrected: Estimate | None = None  # as a close microphone in a quiet room would have given it
    findings: tuple[Finding, ...] = ()  # only those of its own sound
    needs_correction: bool = False  # its sound was not graded good

    def __repr__(self) -> str:
        corrected = f", corrected {self.estimate().value:.4g}" if self.is_corrected else ""
        return f"<Measurement {self.column.name}: {self.measured.value:.4g}{corrected}>"

    @property
    def tasks(self) -> tuple[str, ...]:
        return self.measure.tasks

    @property
    def has_value(self) -> bool:
        return math.isfinite(self.measured.value)

    @property
    def is_corrected(self) -> bool:
        """Whether its corrected value is more than a copy of the measured one."""
        return self.corrected is not None and (self.needs_correction or self.corrected.value != self.measured.value)

    def estimate(self, *, as_measured: bool = False) -> Estimate:
        """Return the value that a verdict rests on: the corrected one, or else the measured."""
        if as_measured or self.corrected is None or (self.measure.family in INTERVALS and not self.is_corrected):
            return self.measured
        return self.corrected

    def spoiled_by(self, *, as_measured: bool = False) -> list[str]:
        """Return the codes of the faults that spoil its `estimate`."""
        faults = [
            fault
            for fault in self.findings
            if any(fault.bears_on(task) and fault.rule.spoils & self.measure.family_in(task) for task in self.tasks)
        ]
        if as_measured:
            return codes_of(faults)
        if self.corrected:
            return codes_of(fault for fault in faults if not fault.rule.is_corrected_for)
        lacks_correction = self.needs_correction and self.measure.family & Family.ROOM_BOUND
        return codes_of(faults) or ([UNCORRECTED] if lacks_correction else [])

    @property
    def is_doubtful(self) -> bool:
        if not self.has_value:
            return False
        of_vowel = [each for each in self.findings if "vowel" in self.tasks and each.bears_on("vowel")]
        blurring = [each for each in of_vowel if each.rule.blurs & self.measure.family]
        # A correction allows for an unsure interval, but not for an irregular voice.
        is_allowed_for = self.is_corrected and "irregular" not in codes_of(of_vowel)
        return bool(self.spoiled_by()) or (bool(blurring) and not is_allowed_for)


class Conditions(NamedTuple):
    """What was recorded, and how. Values from other conditions may not be comparable."""

    sound: str | None = None  # that the vowel's measures were taken from, as `Part.label` names it
    speech_kind: str | None = None  # reading, counting or free
    language: str | None = None  # of the speech, if the user has said
    grade: str | None = None  # of the recording as a whole; None if it was not graded
    task_grades: tuple[tuple[str, str], ...] = ()  # of the tasks whose own sound has another grade
    level_scale: LevelScale = LevelScale.of(None, None)

    def grade_of(self, task: str) -> str | None:
        return dict(self.task_grades).get(task, self.grade)

    def is_other_sound(self, measure: JudgedMeasure, sound: str | None) -> bool:
        """What holds for one vowel holds for no other, nor for speech. Noise with no vowel may be a hoarse [a]."""
        return "vowel" in measure.tasks and sound is not None and self.sound not in (sound, "other", None)


class Account(NamedTuple):
    """Which sounds were measured, and which were not."""

    used: Words | None = None
    left_out: Words | None = None
    missing: tuple[tuple[str, str], ...] = ()  # each task that was not given, with what it would have filled


class Assessment(Struct, frozen=True, eq=False, dict=True):
    """A report is an assessment with one task, the vowel."""

    kind: Literal["report", "visit", "indices"]
    file: str
    groups: Sequence[Group] = ()  # its columns
    values: Mapping[str, Value] = field(default_factory=dict)  # all that was measured, by column
    findings: tuple[Finding, ...] = ()
    conditions: Conditions = field(default_factory=Conditions)
    account: Account = field(default_factory=Account)
    person: Person = field(default_factory=Person)
    provenance: Provenance = field(default_factory=Provenance)
    segment: str = ""
    error: str = ""  # why nothing was measured

    def __repr__(self) -> str:
        outcome = "failed" if self.error else ", ".join(codes_of(self.findings)) or "no findings"
        return f"<Assessment of {self.file}: {outcome}>"

    @cached_property
    def measurements(self) -> dict[str, Measurement]:
        """Those that it has a column for, by the name of their measure."""
        columns = judged_columns(self.groups)
        if self.kind == "indices":  # its components have the names of a vowel's measures, but are not those
            columns = {name: column for name, column in columns.items() if JUDGED_MEASURES[name].family is Family.INDEX}
        return {name: self._measurement(JUDGED_MEASURES[name], column) for name, column in columns.items()}

    def measurement(self, measure: JudgedMeasure) -> Measurement:
        """Return the measurement of any measure, which has no value if that was not taken."""
        return self.measurements.get(measure.name) or self._measurement(
            measure, Column(measure.name, measure.label, "")
        )

    @property
    def has_measures(self) -> bool:
        return any(math.isfinite(self._number(measure, measure.name)) for measure in JUDGED_MEASURES.values())

    def with_findings(self, findings: Sequence[Finding]) -> "Assessment":
        return replace(self, findings=(*self.findings, *findings)) if findings else self

    def _number(self, measure: JudgedMeasure, name: str) -> float:
        in_visit = VOWEL_PREFIX + name
        return number(self.values.get(in_visit if measure.is_of_vowel and in_visit in self.values else name))

    def _measurement(self, measure: JudgedMeasure, column: Column) -> Measurement:
        measured = Estimate(self._number(measure, measure.name))
        if measure.family in INTERVALS:
            local, low, high = (self._number(measure, name) for name in INTERVALS[measure.family])
            scale = measured.value / local if local else 1
            measured = Estimate(measured.value, scale * low, scale * high)
        corrected = (
            Estimate(*(self._number(measure, name) for name in measure.target.names)) if measure.target else None
        )
        graded = [task for task in measure.tasks if measure.family_in(task) & Family.QUALITY]
        return Measurement(
            measure,
            column,
            measured,
            corrected if corrected and math.isfinite(corrected.value) else None,
            tuple(each for each in self.findings if any(map(each.bears_on, measure.tasks))),
            any(self.conditions.grade_of(task) not in (None, GOOD) for task in graded),
        )


def judged_columns(groups: Sequence[Group]) -> dict[str, Column]:
    """Return the columns of the judged measures among these, by the name of their measure and in its order."""
    columns = {BY_COLUMN[each.name].name: each for group in groups for each in group.columns if each.name in BY_COLUMN}
    return {name: columns[name] for name in JUDGED_MEASURES if name in columns}


def allowed_for(findings: Sequence[Finding], corrected_tasks: Sequence[str]) -> tuple[Finding, ...]:
    """Make a note of each fault that corrected values allow for."""

    def is_allowed_for(fault: Finding) -> bool:
        reached = {"vowel", "speech"} | {
            task for each in JUDGED_MEASURES.values() for task in each.tasks if fault.rule.spoils & each.family_in(task)
        }
        reached = set(filter(fault.bears_on, reached))
        is_corrected = bool(corrected_tasks) and (fault.tasks is None or reached <= set(corrected_tasks))
        return is_corrected and fault.rule.is_note_if_corrected

    return tuple(fault._replace(kind=Kind.NOTE) if is_allowed_for(fault) else fault for fault in findings)
