"""Which format a file is written in, and its writer."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from voicereport.errors import VoiceReportError
from voicereport.output.delimited import CsvWriter
from voicereport.output.sink import Sink
from voicereport.output.writer import TableShape, Writer

ROW_FORMATS = {".csv": "csv", ".tsv": "tsv", ".json": "json", ".xlsx": "xlsx"}  # by suffix


def row_writer(name: str, sink: Sink, shape: TableShape, *, decimal_comma: bool = False) -> Writer:
    """`name` is one of ROW_FORMATS."""
    if name == "xlsx":
        from voicereport.output.workbook import WorkbookWriter

        return WorkbookWriter(sink, shape)
    if name == "json":
        from voicereport.output.json_rows import JsonWriter

        return JsonWriter(sink, shape)
    return CsvWriter(sink, shape, decimal_comma=decimal_comma, tabs=name == "tsv")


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
        writer.sink.commit()
    finally:
        writer.sink.close()
