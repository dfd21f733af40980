"""One sheet in the terminal."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from voicereport.columns import Result
from voicereport.views.assessed import Assessed
from voicereport.views.measure_lines import MeasureLine
from voicereport.views.sheet import Sheet
from voicereport.views.terminal.tables import TableWriter, value_tables
from voicereport.views.wording import CORRECTED


class SheetTable(TableWriter):
    shows = "sheet"

    def write(self, results: list[Result]) -> None:
        for result in results:
            assert isinstance(result, Assessed)
            assert result.sheet
            self.show(*laid_out(result.sheet, self.console.width))


def laid_out(sheet: Sheet, width: int) -> Iterator[RenderableType]:
    say = sheet.say
    yield Text(sheet.subject, "bold")
    yield from map(Text, filter(None, [sheet.patient, *sheet.about]))
    if sheet.notices:
        yield from ("", _notices(sheet))
    if sheet.corrections:
        yield from ("", _corrections(sheet), Text(say(CORRECTED), "dim"))
    if sheet.ranged is not None:
        yield ""
        yield _ranges(sheet, sheet.ranged) if sheet.ranged else say("None of these measures has a reference range.")
        yield Text(str(sheet.on_ranges), "dim")
    if sheet.earlier:
        yield from ("", Text(say("Change since {file}", file=sheet.earlier[-1]), "bold"), _changes(sheet))
    after_indices = min(len(sheet.values), 1)
    yield from value_tables(
        [*sheet.values[:after_indices], *sheet.severity_values, *sheet.values[after_indices:]], width
    )
    if notes := list(filter(None, [*map(str, sheet.on_values), sheet.missing, sheet.provenance])):
        yield ""
        yield from (Text(note, "dim") for note in notes)


def _notices(sheet: Sheet) -> Table:
    table = Table.grid(padding=(0, 1))
    table.add_column()
    table.add_column(overflow="fold")
    for notice in sheet.notices:
        style = "red" if sheet.has_failed else "yellow" if notice.is_grave else "dim"
        table.add_row(Text(f"{notice.label}:", style), Text(notice.for_scripts))
    return table


def _corrections(sheet: Sheet) -> Table:
    say = sheet.say
    table = _table("", say("Measured"), say("Corrected"), "", say("95 % interval"), right=(1, 2))
    for label, *cells in sheet.corrections:
        table.add_row(f"  {label}", *cells)
    return table


def _ranges(sheet: Sheet, lines: Sequence[MeasureLine]) -> Table:
    say = sheet.say
    table = _table(say("Against the range"), say("Value"), "", say("Range"), "", right=(1,))
    for line in lines:
        remark = Text(line.remark, "bold" if line.is_outside else "dim")
        table.add_row(f"  {line.label}", line.marked_value, line.unit, line.range, remark)
    if any(line.is_doubtful for line in lines):
        table.caption, table.caption_justify = say("? doubtful: see the warnings"), "left"
    return table


def _changes(sheet: Sheet) -> Table:
    say = sheet.say
    table = _table("", say("Before"), say("Now"), say("Change"), "", say("Limit"), "", right=(1, 2, 3, 5))
    for line in sheet.followed:
        if change := line.change:
            verdict = Text(change.verdict, "bold" if change.is_marked else "dim")
            table.add_row(
                f"  {line.label}", change.before, change.now, change.difference, line.unit, change.limit, verdict
            )
    return table


def _table(*headings: str, right: tuple[int, ...]) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    for at, heading in enumerate(headings):
        table.add_column(heading, justify="right" if at in right else "left", min_width=20 if not at else None)
    return table
