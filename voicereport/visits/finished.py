"""The rows of an earlier run of `visit`, and how to tell that one of them still holds."""

import csv
import os
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from voicereport.audio.decode import STANDARD_INPUT
from voicereport.audio.praat_values import LARGEST_BYTES
from voicereport.audio.sources import find_sources
from voicereport.audio.textgrid import textgrid_of
from voicereport.columns import Column, Row
from voicereport.errors import ConfigError
from voicereport.records.identity import patient_key
from voicereport.records.layout import Appointment
from voicereport.records.possible import impossibility
from voicereport.text import inert

VISIT_HASH = Column(
    "visit_hash", "Inputs", "Changes with the visit's files, the patient's details, the ranges or the earlier visits."
)
SAMPLED_BYTES = 4096  # from the middle of a recording; with its size, they tell it from another


@dataclass(frozen=True)
class Finished:
    """Rows are held as their lines, which take a tenth of the memory."""

    lines: Mapping[str, bytes] = field(default_factory=dict)  # by their cell `file`
    columns: Sequence[Column] = ()
    separator: str = ","
    gone: frozenset[str] = frozenset()  # the paths of those whose recordings are no longer there

    def row_of(self, path: str) -> Row | None:
        """Return the visit's stored row, or None if there is none or if a cell has been damaged."""
        if (line := self.lines.get(inert(path, is_path=True))) is None:
            return None
        row: Row = {}
        for column, cell in zip(self.columns, next(csv.reader([line.decode()], delimiter=self.separator)), strict=True):
            try:
                value = float(cell.replace(",", ".")) if cell and column.decimals is not None else cell or None
            except ValueError:
                return None
            if isinstance(value, float) and impossibility(column.name, value):
                return None
            row[column.name] = value
        return row | {"file": path}

    def beside(self, visits: Sequence[Appointment], where: Path) -> tuple["Finished", list[Appointment]]:
        """Find the visits that the table has and the tree has no longer, unless they have only been moved."""
        present = {inert(visit.path, is_path=True) for visit in visits}
        absent = [name for name in self.lines if name not in present]
        if absent and not all(visit.is_by_layout for visit in visits):
            raise ConfigError(f"cannot resume {where}: it has a row for {absent[0]}; the inputs differ")
        recordings = {_recordings_hash(visit) for visit in visits if absent}
        places = {(patient_key(visit.patient or ""), visit.date) for visit in visits}
        gone = [
            Appointment(name, (), str(row["patient"]), str(row["date"] or "") or None, is_by_layout=True)
            for name in absent
            if (row := self.row_of(name)) and row["patient"] and row["status"] != "error"
            if (patient_key(str(row["patient"])), row["date"]) not in places
            if not str(row[VISIT_HASH.name]).startswith(tuple(recordings))
        ]
        return replace(self, gone=frozenset(visit.path for visit in gone)), gone


def visit_hash(visit: Appointment, earlier: Sequence[Row], stamp: Row, textgrids: str | None) -> str:
    """Return a hash of all that the visit's row rests on. Its first half is of the recordings alone."""
    grids = [_sample_of(str(grid), None) for file in _files_of(visit) if (grid := textgrid_of(file, textgrids))]
    before = [(row["file"], row.get(VISIT_HASH.name) or row) for row in earlier]
    rest = repr((visit.row, visit.flags, stamp.get("norms"), grids, before))
    return f"{_recordings_hash(visit)}{zlib.crc32(rest.encode(errors='backslashreplace')):08x}"


def _recordings_hash(visit: Appointment) -> str:
    """The names within a folder count, since they declare tasks."""
    files = [(file.removeprefix(visit.path), _sample_of(file, SAMPLED_BYTES)) for file in _files_of(visit)]
    plain = [(name.replace("\\", "/").lstrip("/"), sample) for name, sample in files]
    return f"h{zlib.crc32(ascii(plain).encode()):08x}"


def _files_of(visit: Appointment) -> Iterator[str]:
    sources = find_sources(visit.files or [visit.path])
    return (file for source in sources for file in source if file and file != STANDARD_INPUT)


def _sample_of(file: str, most_bytes: int | None) -> tuple[int, int] | None:
    """Return the file's size and a checksum. A pipe is left unread."""
    with suppress(OSError, ValueError):
        if os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises on odd names)
            with Path(file).open("rb") as opened:
                size = opened.seek(0, os.SEEK_END)
                opened.seek(size // 2 if most_bytes else 0)
                return size, zlib.crc32(opened.read(most_bytes or LARGEST_BYTES))
    return None
