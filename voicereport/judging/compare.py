"""Two stored reports, compared."""

from collections import Counter
from typing import NamedTuple

from voicereport.analysis.rows import PROVENANCE
from voicereport.columns import Column, Row
from voicereport.errors import ConfigError, InputError
from voicereport.judging import drift
from voicereport.judging.drift import Tolerance
from voicereport.tables.stored import read_report


class Comparison(NamedTuple):
    columns: tuple[Column, ...]
    findings: list[Row]
    notes: list[str]
    verdicts: Counter[str]
    recordings: int  # in the old report
    is_pair: bool  # of two single rows

    @property
    def fails(self) -> bool:
        return any(verdict in drift.FAILING for verdict in self.verdicts)

    def for_a_table(self) -> "Comparison":
        """Changed text is too wide for a cell, so it becomes a note. A single pair needs no name."""
        columns = tuple(
            column._replace(heading="") if column.name == "file" and self.is_pair else column for column in self.columns
        )
        notes = [f"{row['file']}: {row['column']} {row['detail']}" for row in self.findings if row.get("detail")]
        numbers = [row for row in self.findings if not row.get("detail")]
        return self._replace(columns=columns, findings=numbers, notes=self.notes + notes)


def compare(old: str, new: str, tolerances: dict[str, Tolerance], *, by_name: bool, encoding: str | None) -> Comparison:
    try:
        before, after = (read_report(path, tolerances, encoding, allows_low=True) for path in (old, new))
        then, now = drift.keyed(before.rows, old, by_name=by_name), drift.keyed(after.rows, new, by_name=by_name)
    except InputError as error:  # exit 2, so that a script can tell this from drift
        raise ConfigError(str(error)) from error
    if not tolerances.keys() & set(before.columns):
        raise ConfigError(f"{old}: has none of the report's measures")
    found = list(drift.differences(then, now, tolerances))
    notes = provenance_notes(before.rows, after.rows)
    verdicts = Counter(str(row["verdict"]) for row in found)
    return Comparison(drift.COLUMNS, found, notes, verdicts, len(then), len(then) == len(now) == 1)


def provenance_notes(old: list[Row], new: list[Row]) -> list[str]:
    notes = []
    for column in PROVENANCE.columns[1:]:  # the first changes only with the settings hash
        before, after = (
            ", ".join(sorted({str(row[column.name]) for row in rows if row.get(column.name)})) for rows in (old, new)
        )
        if before and after and before != after:
            notes.append(f"{column.name} changed from {before} to {after}")
    return notes
