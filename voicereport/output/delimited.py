"""CSV or TSV in UTF-8: one line to a row, and no cell that a spreadsheet would run as a formula."""

from voicereport.columns import FILE, Column, Result, Row, Value, defined
from voicereport.output.sink import Sink
from voicereport.output.writer import Layout, Writer, fixed, one_line
from voicereport.text import inert


class CsvWriter(Writer):
    def __init__(self, sink: Sink, layout: Layout, *, decimal_comma: bool = False, tabs: bool = False) -> None:
        super().__init__(sink, layout)
        self.separator, self.point = (";", ",") if decimal_comma else (",", ".")
        self.separator = "\t" if tabs else self.separator
        names = self.separator.join(column.name for column in (*self.columns, *layout.series))
        # Without the mark, spreadsheets read UTF-8 as their own code page.
        self.header = (("\ufeff" if decimal_comma else "") + names + "\n").encode()
        self._pending = self.header

    def keep(self, size: int) -> None:
        """Go on after this many bytes of the file, which hold the header unless there are none."""
        self.sink.go_on_after(size)
        self._pending = b"" if size else self.header
        self._emit(b"")

    def write(self, results: list[Result]) -> None:
        if not self.layout.series:
            self._emit(b"".join(self.line(row) + b"\n" for row in self.rows_of(results)))
            return
        separator = self.separator.encode()
        for row, series, _ in results:
            before = [self.line(row) + separator if self.columns else b"", *[separator] * (len(self.layout.series) - 1)]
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
