"""The healthy controls in stored tables, each with their sex and age."""

import math
from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from voicereport.assessment.assessment import Assessment
from voicereport.assessment.person import Person
from voicereport.assessment.rows import from_row
from voicereport.assessment.stored import read_rows
from voicereport.records.dates import sure_date
from voicereport.records.history import date_of
from voicereport.records.patients import Patients, facts_of
from voicereport.records.people import Spelling


def read_controls(
    paths: Sequence[str], spelling: Spelling, patients: Patients | None
) -> tuple[list[Assessment], list[str]]:
    """Return the controls, and notes on what was not understood.

    Sex and age are from a table's own columns, or else from the table of patients.
    """
    controls, notes = [], []
    for path in paths:
        rows = read_rows(path, spelling.encoding)
        cells = [[str(value or "") for value in row.values()] for row in rows]
        all_facts, unread = facts_of(list(rows[0]), cells, spelling, path)
        unknown = 0
        for control, facts in zip(map(from_row, rows), all_facts, strict=True):
            day = date_of(control)
            age = facts.age_on(sure_date(day or "") or date.today())
            listed = patients.about(control.file, control.person.patient, day)[0] if patients else Person()
            unknown += listed.patient is None
            age_given = listed.age if math.isnan(age) else age
            controls.append(
                replace(control, person=control.person._replace(sex=facts.sex or listed.sex, age=age_given))
            )
        notes += unread
        if patients and unknown:
            notes.append(f"{path}: {unknown} rows are not in {patients.path}.")
        if "flags" not in rows[0]:
            notes.append("There is no column flags, so spoilt values cannot be left out.")
    return controls, notes
