"""Tables for people, made to read well at 80 columns. No text is ever taken for markup."""

import io
import os
import sys
from collections.abc import Iterable, Sequence

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from voicereport.columns import Column, Result, Row
from voicereport.output.sink import Sink
from voicereport.output.writer import ROWS_AT_ONCE, TableShape, Writer
from voicereport.views import wording
from voicereport.views.value_groups import ValueGroup, side_by_side, value_groups

WIDTH = 80  # off a terminal, unless COLUMNS says otherwise
NARROWEST = 40
WIDEST = 1000


def _width_asked_for() -> int:
    asked = os.environ.get("COLUMNS", "")
    return min(max(int(asked), NARROWEST), WIDEST) if asked.isdecimal() and len(asked) < 9 else WIDTH


def text_of(console: Console, things: Iterable[RenderableType]) -> str:
    with console.capture() as captured:
        for thing in things:
            console.print(thing)
    return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())


class TableWriter(Writer):
    def __init__(self, sink: Sink, shape: TableShape) -> None:
        super().__init__(sink, shape)
        self.console = Console(
            file=io.StringIO(),
            force_terminal=sink.is_terminal,
            width=None if sink.is_terminal else _width_asked_for(),
            highlight=False,
            markup=False,
            emoji=False,
        )

    def show(self, *things: RenderableType) -> None:
        text = text_of(self.console, things)
        self.sink.write(text.encode(sys.stdout.encoding if self.sink.is_terminal else "utf-8", "backslashreplace"))


class ValuesTable(TableWriter):
    """The values of a result that is no assessment, in groups."""

    def write(self, results: list[Result]) -> None:
        for row in self.rows_of(results):
            self.show(*value_tables(value_groups(self.shape.groups, row), self.console.width))


def value_tables(groups: Sequence[ValueGroup], width: int) -> list[Table]:
    """Set the groups in two columns, where there is room."""
    sides = [_group_table(side) for side in side_by_side(groups, 2) if side]
    if len(sides) < 2 or width < WIDTH - 4:
        return sides
    both = Table.grid(padding=(0, 4))
    both.add_row(*sides)
    return [both]


def _group_table(groups: Sequence[ValueGroup]) -> Table:
    table = Table.grid(padding=(0, 1))
    table.add_column(min_width=23)
    table.add_column(justify="right", min_width=7)
    table.add_column(style="dim", min_width=2)
    for title, lines in groups:
        table.add_row()
        table.add_row(Text(title, "bold"))
        for line in lines:
            table.add_row(f"  {line.label}", Text(line.value), line.unit)
    return table


class SeriesTable(TableWriter):
    """Cycles, closures or frames, under the name of their recording."""

    _last: Row | None = None  # whose rows may go on

    def __init__(self, sink: Sink, shape: TableShape) -> None:
        super().__init__(sink, shape)
        self.shown = list(shape.series)
        self.headings = [[f"{column.label} {column.unit}".strip() for column in self.shown]]
        self.widths = [max(len(heading), 8) + 2 for heading in self.headings[0]]
        if sum(self.widths) > self.console.width:  # so the units go on a line of their own, and minor columns go
            if sum(map(_narrow_width, self.shown)) > self.console.width:
                self.shown = [column for column in self.shown if not column.is_minor]
            self.headings = [[column.label for column in self.shown], [column.unit for column in self.shown]]
            self.widths = [_narrow_width(column) for column in self.shown]

    def write(self, results: list[Result]) -> None:
        positions = [self.shape.series.index(column) for column in self.shown]
        for result in results:
            row, series = result.row, result.series
            if series is None or not len(series):
                continue
            summary = [
                f"{each.label}: {wording.shown(each, row.get(each.name))} {each.unit}"
                for each in self.columns
                if each.decimals
            ]
            if row != self._last:
                headings = (Text("".join(map(str.rjust, each, self.widths)), "dim") for each in self.headings)
                self.show(Text(wording.subject_in(row), "bold"), *map(Text, summary), *headings)
            self._last = row
            for start in range(0, len(series), ROWS_AT_ONCE):
                lines = (
                    map(str.rjust, map(wording.shown, self.shown, values), self.widths)
                    for values in series[start : start + ROWS_AT_ONCE, positions].tolist()
                )
                self.sink.write("".join("".join(line) + "\n" for line in lines).encode())

    def finish(self) -> None:
        hidden = [column.label for column in self.shape.series if column not in self.shown]
        if hidden and self._last:
            self.show("", Text(f"A CSV, or a wider window, has {', '.join(hidden)} too.", "dim"))


def _narrow_width(column: Column) -> int:
    """Return room for the column's label or its usual values, and a gap."""
    digits = 4 + (column.decimals + 1 if column.decimals else 0)
    return max(len(column.label), digits) + 1


class PlainTable(TableWriter):
    """A few columns and any number of rows, shown once all are known."""

    def __init__(self, sink: Sink, shape: TableShape) -> None:
        super().__init__(sink, shape)
        self.rows: list[Row] = []

    def write(self, results: list[Result]) -> None:
        self.rows += self.rows_of(results)

    def finish(self) -> None:
        if self.rows:
            self.show(plain_table([column for column in self.columns if column.heading], self.rows, self.console.width))


def plain_table(columns: Sequence[Column], rows: list[Row], width: int) -> Table:
    table = Table(box=None, pad_edge=False, collapse_padding=True)
    cells = [[wording.shown(column, row.get(column.name)) for row in rows] for column in columns]
    if columns[0].name == "file":
        room = width - sum(
            1 + max(len(column.heading), *map(cell_len, texts))
            for column, texts in zip(columns[1:], cells[1:], strict=True)
        )
        cells[0] = [tail_of(wording.subject_in(row), max(room, 12)) for row in rows]
    for column in columns:
        heading = f"{column.heading}\n{column.unit}" if any(each.unit for each in columns) else column.heading
        table.add_column(Text(heading), justify="left" if column.decimals is None else "right", overflow="fold")
    for texts in zip(*cells, strict=True):
        table.add_row(*map(Text, texts))
    return table


def tail_of(name: str, width: int) -> str:
    """The end of a path says the most."""
    if cell_len(name) <= width:
        return name
    while cell_len(name) >= width:
        name = name[1:]
    return "…" + name
