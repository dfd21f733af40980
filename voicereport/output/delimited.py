"""CSV or TSV in UTF-8: one line to a row, and no cell that a spreadsheet would run as a formula."""

from voicereport.columns import FILE, Column, Result, Row, Value, defined
from voicereport.output.sink import Sink
from voicereport.output.writer import TableShape, Writer, fixed, one_line
from voicereport.text import inert


class CsvWriter(Writer):
    def __init__(self, sink: Sink, shape: TableShape, *, decimal_comma: bool = False, tabs: bool = False) -> None:
        super().__init__(sink, shape)
        self.separator, self.point = (";", ",") if decimal_comma else (",", ".")
        self.separator = "\t" if tabs else self.separator
        names = self.separator.join(column.name for column in (*self.columns, *shape.series))
        # Without the mark, spreadsheets read UTF-8 as their own code page.
        self.header = (("\ufeff" if decimal_comma else "") + names + "\n").encode()
        self._pending = self.header

    def write(self, results: list[Result]) -> None:
        if not self.shape.series:
            self._emit(b"".join(self.line(row) + b"\n" for row in self.rows_of(results)))
            return
        separator = self.separator.encode()
        for result in results:
            row, series = result.row, result.series
            before = [self.line(row) + separator if self.columns else b"", *[separator] * (len(self.shape.series) - 1)]
            self._emit(b"")
            for text in self.series_text(series, before, b"\n", b"", self.point):
                self._emit(text)

    def line(self, row: Row) -> bytes:
        return self.separator.join(self._cell(column, row.get(column.name)) for column in self.columns).encode()

    def _emit(self, content: bytes) -> None:
        self.sink.write(self._pending + content)
        self._pending = b""

    def _cell(self, column: Column, value: Value) -> str:
        value = defined(value)
        if value is None:
            return ""
        if isinstance(value, bool):
            return "true" if value else "false"
        if not isinstance(value, str):
            return fixed(value, column.stored_decimals).replace(".", self.point)
        text = inert(one_line(column, value), is_path=column is FILE)
        return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"') else text
