"""From what a user has given to the job of `report` or `visit`."""

import os
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from msgspec import Struct
from msgspec.structs import replace

from voicereport.assessment.person import Case, Person
from voicereport.audio.sources import Source
from voicereport.errors import ConfigError
from voicereport.records.course import Course
from voicereport.workflow.assessing import AssessJob
from voicereport.workflow.assessors import ReportAssessor

if TYPE_CHECKING:
    from voicereport.judging.ranges import Ranges
    from voicereport.records.patients import Patients
    from voicereport.records.people import Spelling

Tell = Callable[[str], None]  # passes a note on to the user


class People(Struct, frozen=True):
    """The table of patients, and how the user's tables and folders are written."""

    patients: str | None = None
    sex_codes: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    encoding: str | None = None

    @property
    def spelling(self) -> "Spelling":
        from voicereport.records.people import Spelling

        return Spelling(self.encoding, self.sex_codes, self.date_order)

    def path(self, bids_roots: Collection[str] = ()) -> str | None:
        """If no table was given, it is that of a BIDS tree."""
        tables = [str(table) for root in bids_roots if os.path.isfile(table := Path(root, "participants.tsv"))]  # noqa: PTH113
        if not self.patients and len(tables) > 1:
            raise ConfigError("each of these trees has its own participants.tsv; give them one at a time")
        return self.patients or next(iter(tables), None)

    def table(self, tell: Tell, taken: Collection[str] = (), bids_roots: Collection[str] = ()) -> "Patients | None":
        """`taken` names our own columns."""
        if not (path := self.path(bids_roots)):
            return None
        from voicereport.records.patients import read_patients

        table = read_patients(path, self.spelling, taken)
        for note in table.notes:
            tell(note)
        return table


def described(cases: Sequence[Case], ranges: "Ranges | None", patients: "Patients | None") -> list[Case]:
    """Return the cases with what is known of their patients."""
    given = ranges.person if ranges else Person()
    cases = [case._replace(person=case.person.otherwise(given)) for case in cases]
    return list(map(patients.describing, cases)) if patients else cases


def cases_of(sources: Sequence[Source]) -> list[Case]:
    return [Case(source.path, egg_path=source.egg_path) for source in sources]


def report_job(
    assessor: ReportAssessor, cases: Sequence[Case], ranges: "Ranges | None", people: People, tell: Tell
) -> AssessJob:
    job = AssessJob(replace(assessor, is_judged=bool(ranges)), (), ranges)
    patients = people.table(tell, {column.name for column in job.columns})
    courses = [Course([case]) for case in described(cases, ranges, patients)]
    return replace(job, courses=courses, patient_columns=patients.columns if patients else None)
