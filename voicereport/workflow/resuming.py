"""Going on with a table that an earlier run wrote: which of its rows still hold, and which only it has."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from msgspec import msgpack

from voicereport.assessment.person import DATE, WHO, Case
from voicereport.assessment.rows import from_row
from voicereport.columns import Column, Row
from voicereport.errors import ConfigError, InputError
from voicereport.findings.finding import codes_of
from voicereport.output.delimited import CsvWriter
from voicereport.output.keeping import has_content
from voicereport.records.identity import patient_key
from voicereport.tables.stored import numbers_in, text_rows
from voicereport.text import inert, read_text
from voicereport.version import VERSION
from voicereport.workflow.assessing import VISIT_HASH, AssessJob
from voicereport.workflow.visit_hash import recordings_hash

LARGEST_BYTES = 4 << 30
SETTINGS = ("pipeline", "analysis_hash", "settings_hash")  # a table made with others is refused
_SPREADSHEET_DATE = re.compile(r"(?!\d{4}-\d\d-\d\d$)\d+[./-]\w+[./-]\d+")
_ROW_END = re.compile(r"h[0-9a-f]{8}[,;\t]\d+\.\d+\.\d+$")  # a settings hash and a version


class StoredRow(NamedTuple):
    cells: bytes  # packed, which takes a tenth of the memory of a row
    where: str
    is_current: bool  # this release would write it so again


@dataclass(frozen=True)
class Finished:
    rows: Mapping[str, Mapping[str, StoredRow]]  # by their cells `file` and `segment`
    columns: Sequence[Column]
    point: str  # the decimal mark
    archived: frozenset[str] = frozenset()  # the paths of the visits whose recordings are no longer there

    def read(self, key: str) -> list[Row]:
        """Return the rows of one file, or raise an InputError that names a damaged cell."""
        numeric = [column.name for column in self.columns if column.decimals is not None]
        rows = []
        for stored in self.rows.get(key, {}).values():
            row: Row = dict(zip((column.name for column in self.columns), msgpack.decode(stored.cells), strict=True))
            rows.append(row | numbers_in(row, numeric, self.point, stored.where))
        return rows

    def rows_of(self, path: str) -> list[Row]:
        """Return the stored rows of a case; none if a cell has been damaged."""
        with suppress(InputError):
            return [row | {"file": path} for row in self.read(_key_of(path))]
        return []

    def of_other_version(self, case: Case) -> list[Row]:
        """Return the case's rows if another release has measured it."""
        rows = self.rows_of(case.path)
        return rows if any(row["version"] != VERSION and not from_row(row).error for row in rows) else []

    def kept(self, case: Case, inputs: str | None) -> list[Row] | None:
        """Return the case's rows if they need not be made again. What failed is tried again."""
        rows = self.rows_of(case.path)
        if not rows or case.path in self.archived:
            return rows or None
        # A spreadsheet drops the zeros that lead an id, and spells dates in its own way.
        known = {name: cell for name, cell in case.person.cells().items() if cell and name in (WHO.name, DATE.name)}
        rows = [row | {name: cell for name, cell in known.items() if name in row} for row in rows]
        is_current = all(stored.is_current for stored in self.rows[_key_of(case.path)].values())
        is_whole = not any(each.error or "no_plot" in codes_of(each.findings) for each in map(from_row, rows))
        return rows if is_current and is_whole and all(row.get(VISIT_HASH.name) == inputs for row in rows) else None


def finished_by(job: AssessJob, writer: CsvWriter) -> tuple[Finished, list[Case]]:
    """Read the writer's file, and the draft of a later run that was interrupted. Also return the archived visits."""
    sink = writer.sink
    assert sink.path
    rows = {}
    if sink.unfinished != sink.path:
        with suppress(ConfigError):  # the interrupted run was to replace it
            rows = _rows_in(sink.path, job, writer)
    finished = Finished(rows | _rows_in(sink.unfinished, job, writer), job.columns, writer.point)
    try:
        archived = list(_archived(finished, job.cases, sink.unfinished))
    except InputError as error:
        raise ConfigError(f"cannot resume {error}") from error
    return replace(finished, archived=frozenset(case.path for case in archived)), archived


def _key_of(path: str) -> str:
    return inert(path, is_path=True).strip()


def _rows_in(path: Path, job: AssessJob, writer: CsvWriter) -> dict[str, dict[str, StoredRow]]:
    rows: dict[str, dict[str, StoredRow]] = {}
    try:
        text = _whole_lines(read_text(path, limit_bytes=LARGEST_BYTES)) if has_content(path) else ""
        if not text and writer.header.startswith(path.read_bytes() if has_content(path) else b""):
            return rows
        columns, lines, separator = text_rows(str(path), text, math.inf)
        names = [column.name for column in job.columns]
        differs = f"{path}: its columns or separators are not those of this run"
        if separator != writer.separator:
            raise InputError(f"{differs}: it has {separator!r} between its cells (--decimal-comma gives ';')")
        if unknown := [name for name in columns if name not in names]:
            raise InputError(f"{differs}: its column {unknown[0]} would be lost")
        has_all_columns = len(columns) == len(names)
        for number, row in lines:
            is_current = _is_current(row, job, path) and has_all_columns
            stored = StoredRow(msgpack.encode(list(map(row.get, names))), f"{path}: line {number}", is_current)
            rows.setdefault(str(row["file"]), {})[str(row.get("segment"))] = stored
    except InputError as error:
        raise ConfigError(f"cannot resume {error}") from error
    if rows and job.assessor.selection.is_segmented:  # the last file may lack some of its rows
        last = next(reversed(rows))
        rows[last] = {segment: stored._replace(is_current=False) for segment, stored in rows[last].items()}
    return rows


def _whole_lines(text: str) -> str:
    """Drop a last line that was cut short. One that only lacks its line end, as a spreadsheet may save it, stays."""
    return text if _ROW_END.search(text[-40:]) else text[: text.rfind("\n") + 1]


def _is_current(row: Row, job: AssessJob, path: Path) -> bool:
    """Tell whether this release made the row, and refuse one that was made with other settings."""
    made_by = job.assessor.provenance.cells()
    is_current = all(row.get(name) == made_by[name] for name in ("version", "revisions"))
    wanted = {name: made_by[name] for name in SETTINGS}
    if is_current and VISIT_HASH not in job.columns:  # else that hash tells of other ranges
        wanted["norms"] = job.ranges_identity
    for name, value in wanted.items():
        if row.get(name) != (value and inert(str(value), is_path=False)):
            raise InputError(
                f"{path}: the settings differ ({name} was {row.get(name) or 'empty'}, and is {value or 'empty'})"
            )
    return is_current


def _archived(finished: Finished, cases: Sequence[Case], where: Path) -> Iterator[Case]:
    """Yield the visits that the table has and the tree has no longer, unless they have only been moved."""
    present = {_key_of(case.path) for case in cases}
    absent = [key for key in finished.rows if key not in present]
    if not absent:
        return
    if not all(case.is_by_layout for case in cases):
        raise InputError(f"{where}: it has a row for {absent[0]}; the inputs differ")
    recordings = tuple({recordings_hash(case) for case in cases})
    places = {(patient_key(case.person.patient or ""), case.person.date) for case in cases}
    for row in (row for key in absent for row in finished.read(key)):
        visit = from_row(row)
        patient = visit.person.patient
        is_moved = str(row[VISIT_HASH.name]).startswith(recordings)
        if patient and not visit.error and not is_moved and (patient_key(patient), visit.person.date) not in places:
            _require_as_written(visit.file, patient, visit.person.date or "", where)
            yield Case(visit.file, person=visit.person, is_by_layout=True)


def _require_as_written(file: str, patient: str, date: str, where: Path) -> None:
    """With its recordings gone, only the row says whose visit it was and when, so we do not guess at a changed cell."""
    changed = "a spreadsheet may have changed it; put it back"
    if not re.search(rf"(?<!\d){re.escape(patient_key(patient))}(?!\d)", patient_key(file)) and patient[0].isdigit():
        raise InputError(f"{where}: the patient {patient} is not the one in the path {file}; {changed}")
    if _SPREADSHEET_DATE.fullmatch(date) and date not in file:
        raise InputError(f"{where}: the date {date} of {file} is not year-month-day; {changed}")
