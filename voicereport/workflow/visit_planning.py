"""From what a user has given to the job of `visit`: the visits, whose they are, and their earlier ones."""

import os
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from msgspec.structs import replace

from voicereport.assessment.person import Case
from voicereport.audio.sources import find_sources
from voicereport.errors import ConfigError
from voicereport.judging.ranges import Ranges
from voicereport.records.courses import courses_of
from voicereport.records.dates import DateOrder
from voicereport.records.history import EarlierTable
from voicereport.records.layout import BIDS, visits_in
from voicereport.records.study import study_groups
from voicereport.tasks.sorting.gathering import Protocol
from voicereport.workflow.assessing import AssessJob
from voicereport.workflow.planning import People, Tell, described
from voicereport.workflow.visit_assessors import VisitAssessor


class VisitPlan(NamedTuple):
    job: AssessJob
    cases: Sequence[Case]
    tables: Sequence[EarlierTable]

    def with_archived(self, archived: Sequence[Case]) -> AssessJob:
        """Return the job with further visits, which have a stored row and no recordings."""
        return replace(self.job, courses=courses_of([*self.cases, *archived], self.tables)) if archived else self.job


def is_bids(layout: str | None) -> bool:
    return (layout or "").lower() == BIDS


def visits_among(
    inputs: Sequence[str], layout: str | None, protocol: Protocol, date_order: DateOrder | None, tell: Tell
) -> list[Case]:
    """Each input is one visit, or with a `layout` a tree of them."""
    if not layout:
        return [Case(path) for path in inputs]
    if strays := [path for path in inputs if not os.path.isdir(path)]:  # noqa: PTH112
        raise ConfigError(f"with --layout each input is the folder at the top of a tree, and {strays[0]} is none")
    trees = {
        root: [
            source.path
            for source in find_sources([root])
            if not protocol.excludes(PurePath(os.path.relpath(source.path, root)))
            and not protocol.is_calibration(source.path)
        ]
        for root in inputs
    }
    cases, misfits = visits_in(trees, layout, date_order)
    if misfits:
        tell(f"recordings that do not fit --layout, and were not measured: {len(misfits)}, such as {misfits[0]}")
    return cases


def plan_visits(
    assessor: VisitAssessor,
    cases: Sequence[Case],
    ranges: Ranges | None,
    people: People,
    before: Sequence[str],
    tell: Tell,
    bids_roots: Sequence[str] = (),
) -> VisitPlan:
    """`before` are the paths of tables with earlier visits."""
    widest = AssessJob(assessor, (), ranges, has_history=True)
    taken = {
        column.name for group in (*widest.groups, *study_groups(widest.judged_columns)) for column in group.columns
    }
    patients = people.table(tell, taken, bids_roots)
    tables = [EarlierTable(path, people.encoding) for path in before]
    cases = described(cases, ranges, patients)
    job = AssessJob(
        assessor,
        courses_of(cases, tables),
        ranges,
        patient_columns=patients.columns if patients else None,
        has_history=bool(tables) or any(case.is_by_layout for case in cases),
    )
    return VisitPlan(job, cases, tables)
