"""Checking where results will go before any work starts, and picking the writer."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

from msgspec import Struct

from voicereport.audio.sources import AUDIO_SUFFIXES, Source, beside
from voicereport.audio.textgrid import textgrid_of
from voicereport.errors import ConfigError
from voicereport.output import praat_files
from voicereport.output.formats import ROW_FORMATS, row_writer
from voicereport.output.naming import Targets, stems_of
from voicereport.output.sink import Sink
from voicereport.output.writer import TableShape, Writer
from voicereport.scoring.truth_files import F0_SUFFIXES, MARK_SUFFIXES

BY_SUFFIX = ROW_FORMATS | {suffix.lower(): name for name, suffix in praat_files.SUFFIXES.items()}
SPREADSHEETS = (".xlsx", ".xls", ".xlsm", ".xlsb", ".xltx", ".ods", ".fods", ".numbers", ".gnumeric", ".sxc")
COMPANIONS = (".textgrid", *MARK_SUFFIXES, *F0_SUFFIXES)  # what people keep beside a recording, and we may read


class Destination(Struct, frozen=True):
    named_format: str | None = None
    path: Path | None = None
    decimal_comma: bool = False

    @property
    def format(self) -> str:
        otherwise = "csv" if self.decimal_comma else "table"
        return self.named_format or BY_SUFFIX.get(self.path.suffix.lower() if self.path else "", otherwise)

    def writer(self, shape: TableShape, table: Literal["values", "series", "plain"] = "plain") -> Writer:
        """`table` is the kind of table for people."""
        if self.format != "table":
            return row_writer(self.format, self.sink(), shape, decimal_comma=self.decimal_comma)
        from voicereport.views.terminal import tables

        kinds = {"values": tables.ValuesTable, "series": tables.SeriesTable, "plain": tables.PlainTable}
        return kinds[table](self.sink(), shape)

    def praat_writer(self, shape: TableShape, tier: str, sources: list[Source], textgrids: str | None) -> Writer:
        kind = self.format
        path = self.path
        targets = None
        if len(sources) > 1 and (path is None or (path.suffix.lower() in BY_SUFFIX and not path.is_dir())):
            raise ConfigError(f"a Praat file holds one recording; for several, give -o a folder and --format {kind}")
        if path:
            stems = stems_of(source.path for source in sources)
            targets = Targets(path, stems, praat_files.SUFFIXES[kind], several=len(sources) > 1)
            targets.prepare()
            for source in sources:
                check_writable(targets.of(source.path), textgrids_apart(textgrids, [source]), sources=[source])
        return praat_files.PraatWriter(kind, tier, targets, shape)

    def sink(self) -> Sink:
        """Return where the rows go, if this format can go there."""
        sink = Sink(self.path)
        if self.format in praat_files.SUFFIXES:
            writers = "formants writes" if self.format == "formant" else "cycles, gci, pitch and parts write"
            raise ConfigError(f"only {writers} Praat files of this kind")
        if self.path and self.path.is_dir():
            raise ConfigError(f"-o {self.path} is a folder, which only Praat files need")
        if self.decimal_comma and self.format not in ("csv", "tsv"):
            raise ConfigError("--decimal-comma is for CSV and TSV")
        if self.format == "table" and self.path and self.path.suffix.lower() in SPREADSHEETS:
            raise ConfigError(f"-o {self.path}: a spreadsheet cannot hold a text table; name it .xlsx, .csv or .tsv")
        if self.format == "xlsx" and sink.is_terminal:
            raise ConfigError("a workbook needs a file; give -o report.xlsx")
        return sink


def check_writable(
    path: Path | None, inputs: Iterable[str | Path | None] = (), *, sources: Sequence[Source] = (), audio: bool = False
) -> None:
    """Refuse a target that is an input under any name, or that cannot be written."""
    if path is None:
        return
    if not audio and path.suffix.lower() in AUDIO_SUFFIXES:
        raise ConfigError(f"{path} is named like a recording, and results never take the place of one")
    if os.path.exists(path):  # noqa: PTH110 (Path.exists raises on odd names)
        others = [*inputs, *(each for source in sources for each in source)]
        if path.suffix.lower() in COMPANIONS:
            others += [beside(source.path, (path.suffix,)) for source in sources]
        for other in filter(None, others):
            with suppress(OSError):
                if path.samefile(other):
                    raise ConfigError(f"{path} is an input, and would be overwritten; choose another name")
        if not os.access(path, os.W_OK):
            raise ConfigError(f"cannot write {path}: permission denied")
    elif not (os.path.isdir(path.parent) and os.access(path.parent, os.W_OK)):  # noqa: PTH112
        raise ConfigError(f"cannot write {path}: the folder {path.parent} is missing or read-only")


def textgrids_apart(folder: str | None, sources: Sequence[Source]) -> list[Path | None]:
    return [textgrid_of(source.path, folder) for source in sources] if folder else []
