"""What every output format has in common."""

from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.columns import Column, Group, Result, Row
from voicereport.model import Floats
from voicereport.output.sink import Sink
from voicereport.text import printable

ROWS_AT_ONCE = 8192


class TableShape(NamedTuple):
    """The columns of each result's row and, for a series, of its numbers."""

    groups: Sequence[Group]
    series: Sequence[Column] = ()
    settings: Sequence[tuple[str, str]] = ()  # names and values, for a format that has room for them
    is_list: bool = False  # of each result's items

    @property
    def columns(self) -> list[Column]:
        return [column for group in self.groups for column in group.columns]


class Writer:
    """Takes the results of one file at a time, in order."""

    shows: ClassVar[Literal["sheet", "line"] | None] = None  # the view that it needs of each assessment

    def __init__(self, sink: Sink, shape: TableShape) -> None:
        self.sink = sink
        self.shape = shape
        self.columns = shape.columns

    @property
    def takes_pieces(self) -> bool:
        """Whether a file's results may come one at a time."""
        return bool(self.shape.series)

    def expect(self, least_rows: Callable[[], int]) -> None:
        """Called before the work. A format with a limit refuses what is sure to pass it."""

    def write(self, results: list[Result]) -> None:
        raise NotImplementedError

    def write_rows(self, rows: list[Row]) -> None:
        self.write([Result(row) for row in rows])

    def rows_of(self, results: list[Result]) -> list[Row]:
        """A recording that failed has no items, and so no row in a list of them."""
        return [row for result in results if result.items or not self.shape.is_list for row in result.rows]

    def finish(self) -> None:
        """Called once, after the last result or an interruption."""

    def series_text(
        self, series: Floats | None, before: list[bytes], after: bytes, missing: bytes, point: str
    ) -> Iterator[bytes]:
        decimals = np.array([column.stored_decimals for column in self.shape.series], np.intp)
        for start in range(0, 0 if series is None else len(series), ROWS_AT_ONCE):
            part = np.ascontiguousarray(np.asarray(series)[start : start + ROWS_AT_ONCE])
            yield kernels.text.join_rows(part, decimals, before, after, missing, ord(point))


def one_line(column: Column, text: str) -> str:
    """A message holds a line for each warning; in a cell they run on."""
    return printable(text.replace("\n", " ") if column.name == "message" else text)


def fixed(number: float, decimals: int) -> str:
    return f"{round(number, decimals) + 0.0:.{decimals}f}"  # the sum turns -0.0 into 0.0
