"""The job of `report`, `visit`, `avqi` and `record`: assess each case, judge it, and make its row and its views."""

import sys
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from voicereport.analysis.analysis import Spread
from voicereport.assessment.assessment import Assessment, judged_columns
from voicereport.assessment.person import DATE, PATIENT, Case
from voicereport.assessment.provenance import MADE_BY
from voicereport.assessment.rows import REACH, findings_cells, from_row, row_of
from voicereport.audio.decode import STANDARD_INPUT
from voicereport.columns import Column, Group, Result, Row, as_stored
from voicereport.errors import InputError, SeveralVisits, reason_for
from voicereport.findings.finding import Finding, finding
from voicereport.judging.columns import JUDGED, NORMS, change_group, judged_cells
from voicereport.output.writer import TableShape
from voicereport.phrases import ENGLISH, Language
from voicereport.pipeline.describe import as_pairs
from voicereport.records.course import Course
from voicereport.text import printable
from voicereport.views.assessed import Assessed
from voicereport.workflow.assessors import Assessor

if TYPE_CHECKING:
    from voicereport.judging.judge import Judgements
    from voicereport.judging.ranges import Ranges
    from voicereport.views.sheet_pictures import Tracks
    from voicereport.workflow.resuming import Finished
    from voicereport.workflow.sheet_files import CourseFiles, SheetFiles

VISIT_HASH = Column(
    "visit_hash", "Inputs", "Changes with the visit's files, the patient's details, the ranges or the earlier visits."
)


class AssessJob(Struct, frozen=True, dict=True):
    """One piece of it is one patient: their cases in order of time, each held against those before it."""

    assessor: Assessor
    courses: Sequence[Course]
    ranges: "Ranges | None" = None
    patient_columns: tuple[Column, ...] | None = None  # the further ones of the table of patients, if there is one
    has_history: bool = False  # its rows have the columns of change
    finished: "Finished | None" = None  # by an earlier run
    # What is made beside the rows.
    sheet_files: "SheetFiles | None" = None
    course_files: "CourseFiles | None" = None
    language: Language = ENGLISH  # of the sheets
    gives_sheets: bool = False
    gives_lines: bool = False
    gives_study: bool = False

    def __len__(self) -> int:
        return len(self.courses)

    @property
    def cases(self) -> list[Case]:
        return [case for course in self.courses for case in course.cases]

    @property
    def reads_standard_input(self) -> bool:
        return any(case.path == STANDARD_INPUT for case in self.cases)

    @cached_property
    def groups(self) -> list[Group]:
        """The columns of its rows."""
        measured = list(self.assessor.groups)
        if self.assessor.kind == "indices":
            return [*measured, MADE_BY.of(MADE_BY.columns[-1])]
        further = self.patient_columns or ()
        if self.assessor.kind == "visit":
            changes = [change_group(self.judged_columns.values())] * self.has_history
            return [*measured, JUDGED, *changes, PATIENT.of(*further), REACH, MADE_BY.of(VISIT_HASH, *MADE_BY.columns)]
        person = PATIENT.of(*(column for column in PATIENT.columns if column is not DATE), *further)
        return [*measured, JUDGED, *[person] * (self.patient_columns is not None), REACH, MADE_BY]

    @cached_property
    def columns(self) -> list[Column]:
        return [column for group in self.groups for column in group.columns]

    @property
    def shape(self) -> TableShape:
        """Its columns, and for a workbook the settings. The recipes of the indices have none."""
        assessor = self.assessor
        return TableShape(
            self.groups, settings=() if assessor.kind == "indices" else as_pairs(assessor.pipeline, assessor.options)
        )

    @cached_property
    def judged_columns(self) -> dict[str, Column]:
        return judged_columns(self.assessor.groups)

    @cached_property
    def line_columns(self) -> list[Column]:
        """Those that a one-line summary has room for."""
        return [column for column in self.columns if column.heading]

    @cached_property
    def ranges_identity(self) -> str | None:
        return self.ranges.identity if self.ranges else None

    def __call__(self, number: int, spread: Spread = map) -> Iterator[Result]:
        course = self.courses[number]
        assessed: list[Assessment] = []  # the dated visits that have measures
        has_new_visit = False
        for case in course.cases:
            earlier = course.earlier(case, assessed)
            inputs = self.inputs_hash(case, earlier)
            kept = self.finished.kept(case, inputs) if self.finished else None
            has_new_visit |= kept is None
            if kept is None:
                finish = partial(self._result, earlier, inputs)
                failed = partial(self._failure, case, inputs)
                results = self.assessor.assess(course.with_doubts(case, earlier), finish, failed, spread)
                if older := self.finished and self.finished.of_other_version(case):
                    results = self._unless_failed(list(results), older, earlier)
            else:
                results = (self._kept(row, earlier) for row in kept)
            for result in results:
                yield self._followed(result, number, case, assessed, has_new_visit) if self.has_history else result

    def failed(self, number: int, reason: str) -> list[Result]:
        """A row that is there already is worth more than an error."""
        results: list[Result] = []
        for case in self.courses[number].cases:
            rows = self.finished.rows_of(case.path) if self.finished and case.is_by_layout else None
            results += (
                [self._kept(row, ()) for row in rows] if rows else [self._failure(case, None, InputError(reason), "")]
            )
        return results

    def inputs_hash(self, case: Case, earlier: Sequence[Assessment]) -> str | None:
        if self.assessor.kind != "visit" or case.recording:
            return None
        from voicereport.workflow.visit_hash import visit_hash

        return visit_hash(case, earlier, self.ranges_identity, self.assessor.selection.textgrids)

    def judged(self, assessment: Assessment, earlier: Sequence[Assessment]) -> "Judgements":
        from voicereport.judging.judge import judge

        return judge(assessment, self.ranges, earlier)

    def row_for(self, assessment: Assessment, judgements: "Judgements | None", inputs: str | None) -> Row:
        row = row_of(assessment.with_findings(judgements.findings) if judgements is not None else assessment)
        verdicts = judged_cells(judgements) if judgements is not None else {}
        return row | verdicts | {NORMS.name: self.ranges_identity, VISIT_HASH.name: inputs}

    def _result(
        self, earlier: Sequence[Assessment], inputs: str | None, assessment: Assessment, tracks: "Tracks | None"
    ) -> Assessed:
        if not (self.ranges or earlier or self.sheet_files or self.gives_sheets or self.gives_lines):
            return Assessed(
                self.row_for(assessment, None, inputs), findings=assessment.findings, error=assessment.error
            )
        judgements = self.judged(assessment, earlier)
        if self.sheet_files and tracks:
            assessment = assessment.with_findings(self.sheet_files.write(assessment, judgements, tracks, self.language))
        row = self.row_for(assessment, judgements, inputs)
        return self._with_views(row, assessment, judgements)

    def _failure(self, case: Case, inputs: str | None, error: Exception, segment: str) -> Assessed:
        assessment = Assessment(
            self.assessor.kind,
            case.path,
            self.assessor.groups,
            findings=(finding("several_visits"),) if isinstance(error, SeveralVisits) else (),
            person=case.person,
            provenance=self.assessor.provenance,
            segment=segment,
            error=f"{case.path}: {reason_for(error)}",
        )
        return self._result((), inputs, assessment, None)

    def _unless_failed(
        self, results: Sequence[Assessed], older: Sequence[Row], earlier: Sequence[Assessment]
    ) -> Iterator[Assessed]:
        """An upgrade must not cost the numbers of a recording that can no longer be read."""
        if not all(result.error for result in results):
            return iter(results)
        for result in results[:1]:
            print(printable(f"Note: {result.error}. Its row from {older[0]['version']} is kept."), file=sys.stderr)
        return (self._kept(row, earlier) for row in older)

    def _kept(self, row: Row, earlier: Sequence[Assessment]) -> Assessed:
        """The row has the findings of its judging already."""
        assessment = from_row(row, self.assessor.groups)
        if not (self.gives_sheets or self.gives_lines):
            return Assessed(row, findings=assessment.findings, error=assessment.error)
        person = assessment.person.otherwise(self.ranges.person) if self.ranges else assessment.person
        assessment = replace(assessment, person=person)
        return self._with_views(row, assessment, self.judged(assessment, earlier).without_findings())

    def _with_views(self, row: Row, assessment: Assessment, judgements: "Judgements") -> Assessed:
        result = Assessed(row, findings=(*assessment.findings, *judgements.findings), error=assessment.error)
        if self.gives_sheets:
            from voicereport.views.sheet import sheet_of

            result = replace(result, sheet=sheet_of(assessment, judgements, language=self.language))
        if self.gives_lines:
            from voicereport.views.summary_line import summary_line

            result = replace(result, line=summary_line(assessment, judgements, self.line_columns))
        return result

    def _followed(
        self, result: Assessed, number: int, case: Case, assessed: list[Assessment], has_new_visit: bool
    ) -> Assessed:
        """Add the visit to those `assessed`. After the patient's last one, make what spans them all."""
        course = self.courses[number]
        # As a later run would read it, so that going on with a table gives the bytes of a fresh one.
        visit = from_row(as_stored(result.row, self.columns), self.assessor.groups)
        further = tuple((column.name, result.row.get(column.name)) for column in self.patient_columns or ())
        visit = replace(visit, person=visit.person._replace(further=further))
        if visit.has_measures and case in course.dated:
            assessed.append(visit)
        if case is not (course.dated or course.undated)[-1]:
            return result
        history = course.history(assessed)
        if self.course_files and has_new_visit and len(history) > 1:
            result = _with_findings(result, self.course_files.write(number, history, self.ranges, self.language))
        if self.gives_study:
            from voicereport.records.study import study_row

            result = replace(result, study_row=study_row(history, visit, self.judged_columns))
        return result


def _with_findings(result: Assessed, findings: Sequence[Finding]) -> Assessed:
    if not findings:
        return result
    every = (*result.findings, *findings)
    return replace(result, row=result.row | findings_cells(every, result.error), findings=every)
