"""Checking where results will go before any work starts, and picking the writer."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from voicereport.audio.sources import AUDIO_SUFFIXES
from voicereport.cli.options import Options
from voicereport.errors import ConfigError, VoiceReportError
from voicereport.output.delimited import CsvWriter
from voicereport.output.json_rows import JsonWriter
from voicereport.output.sink import Sink
from voicereport.output.writer import Layout, Writer

BY_SUFFIX = {".csv": "csv", ".json": "json"}


def format_from(options: Options) -> str:
    path = options["output"]
    return options["format"] or BY_SUFFIX.get(path.suffix.lower() if path else "", "table")


def check_writable(path: Path | None, inputs: Iterable[str | Path | None] = (), *, audio: bool = False) -> None:
    """Refuse a target that is an input under any name, or that cannot be written."""
    if path is None:
        return
    if not audio and path.suffix.lower() in AUDIO_SUFFIXES:
        raise ConfigError(f"{path} is named like a recording, and results never take the place of one")
    if os.path.exists(path):  # noqa: PTH110 (Path.exists raises on odd names)
        for other in filter(None, inputs):
            with suppress(OSError):
                if path.samefile(other):
                    raise ConfigError(f"{path} is an input, and would be overwritten; choose another name")
        if not os.access(path, os.W_OK):
            raise ConfigError(f"cannot write {path}: permission denied")
    elif not (os.path.isdir(path.parent) and os.access(path.parent, os.W_OK)):  # noqa: PTH112
        raise ConfigError(f"cannot write {path}: the folder {path.parent} is missing or read-only")


@contextmanager
def writing(writer: Writer) -> Iterator[Writer]:
    """Finish the output properly even after Ctrl-C or an error."""
    try:
        yield writer
    except (KeyboardInterrupt, VoiceReportError):
        with suppress(VoiceReportError):
            writer.finish()
        raise
    else:
        writer.finish()
    finally:
        writer.sink.close()


def writer_from(options: Options, layout: Layout, table: str, *, longest_name: int = 0) -> Writer:
    """`table` is the kind of table for people: grouped, summary, series or plain."""
    sink, chosen = Sink(options["output"]), format_from(options)
    if chosen == "csv":
        return CsvWriter(sink, layout)
    if chosen == "json":
        return JsonWriter(sink, layout)
    from voicereport.output import tables

    if table == "summary":
        return tables.SummaryTable(sink, layout, longest_name=longest_name)
    return {"grouped": tables.GroupedTable, "series": tables.SeriesTable, "plain": tables.PlainTable}[table](
        sink, layout
    )
