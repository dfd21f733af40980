"""JSON: an array of objects with the CSV's columns, valid after every row."""

import msgspec

from voicereport.columns import Column, Result, Row, Value, defined
from voicereport.output.writer import Writer, one_line

ENDING = b"\n]\n"


class JsonWriter(Writer):
    _written = False
    _has_rows = False

    def write(self, results: list[Result]) -> None:
        self._emit(b"")
        if not self.shape.series:
            self._emit(b"".join(b",\n" + self._object(row) for row in self.rows_of(results)))
            return
        keys = [f',"{column.name}":'.encode() for column in self.shape.series]
        for result in results:
            row, series = result.row, result.series
            opening = self._object(row)[:-1] + keys[0] if self.columns else b"{" + keys[0][1:]
            for text in self.series_text(series, [b",\n" + opening, *keys[1:]], b"}", b"null", "."):
                self._emit(text)

    def finish(self) -> None:
        if self._written:
            self.sink.write(ENDING)

    def _emit(self, objects: bytes) -> None:
        """Each object comes with a comma before it, which the first one loses."""
        content = objects if self._has_rows else objects[1:]
        self.sink.write(content if self._written else b"[" + content, ending=ENDING)
        self._written, self._has_rows = True, self._has_rows or bool(objects)

    def _object(self, row: Row) -> bytes:
        return msgspec.json.encode({column.name: _stored(column, row.get(column.name)) for column in self.columns})


def _stored(column: Column, value: Value) -> Value:
    value = defined(value)
    if isinstance(value, float):
        return round(value, column.stored_decimals or None) + 0
    return one_line(column, value) if isinstance(value, str) else value
