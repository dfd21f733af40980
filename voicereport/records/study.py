"""A study's table: a row for each patient, with each measure at the first visit and at the last."""

from collections.abc import Mapping, Sequence

from voicereport.assessment.assessment import Assessment
from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.person import AGE, SEX, WHO
from voicereport.assessment.rows import cell_of
from voicereport.columns import Column, Group, Row, defined
from voicereport.findings.finding import codes_of
from voicereport.judging.change import change_of, compared, signs_of_another
from voicereport.records.history import date_of

STUDY = Group(
    "Study",
    (
        WHO._replace(definition="Their id, or else the path of their last visit.", heading="Patient"),
        SEX,
        AGE._replace(definition="Their age at the last visit."),
        Column("visits", "Visits", "How many were measured.", 0, "Visits"),
        Column("first_visit", "First", "Its date, or else its path.", None, "First"),
        Column("last_visit", "Last", "The same; empty with only one visit.", None, "Last"),
        Column("changed", "Changed", "What moved past its retest limit between those two.", None, "Changed"),
        Column(
            "not_comparable",
            "Not comparable",
            "The measures of both visits that cannot be compared; their change is empty.",
        ),
        Column("flags", "Flags", "The flags of either visit."),
    ),
)


def study_groups(columns: Mapping[str, Column], further: Sequence[Column] = ()) -> list[Group]:
    """`columns` are those of the visits, by the name of their measure. The `further` ones are the last visit's."""
    meanings = {"first": "at the first visit", "last": "at the last", "change": "at the last visit, less the first"}
    measures = [
        Column(f"{prefix}_{column.name}", column.label, f"`{column.name}` {meaning}.", column.decimals)
        for column in columns.values()
        for prefix, meaning in meanings.items()
    ]
    return [STUDY, Group("Patient", tuple(further)), Group("Measures", tuple(measures))]


def study_row(visits: Sequence[Assessment], latest: Assessment, columns: Mapping[str, Column]) -> Row:
    """`visits` are those that have measures, oldest first. Values are corrected where both visits' are."""
    row: Row = latest.person.cells() | {WHO.name: latest.person.patient or latest.file, "visits": len(visits)}
    if not visits:
        return row | {"flags": cell_of(codes_of(latest.findings))}
    first, last = visits[0], visits[-1]
    codes = codes_of([*first.findings, *last.findings, *signs_of_another(first, last)])
    row |= {"first_visit": _when(first), "flags": cell_of(codes)}
    changes = {}
    for name, column in columns.items():
        old, new = compared(JUDGED_MEASURES[name], first, last)
        row[f"first_{column.name}"] = defined(old.value)
        if len(visits) > 1:
            changes[column.name] = change = change_of(JUDGED_MEASURES[name], first, last)
            row[f"last_{column.name}"] = defined(new.value)
            row[f"change_{column.name}"] = None if change == "not_comparable" else defined(new.value - old.value)
    return row | {
        "last_visit": _when(last) if len(visits) > 1 else None,
        "changed": cell_of(name for name, change in changes.items() if change in ("higher", "lower")),
        "not_comparable": cell_of(name for name, change in changes.items() if change == "not_comparable"),
    }


def _when(visit: Assessment) -> str:
    return visit.person.date or date_of(visit) or visit.file
