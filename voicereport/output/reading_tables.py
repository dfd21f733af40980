"""The head of one recording's table: values beside their corrections, their ranges and the visit before."""

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from voicereport.columns import Row
from voicereport.output import corrections
from voicereport.output import readings as words
from voicereport.output.wording import shown
from voicereport.records.judged import value_in
from voicereport.records.verdicts import Reading, References
from voicereport.text import printable


def correction_table(row: Row) -> list[RenderableType]:
    table = _table("", "Measured", "Corrected", "", "95 % interval", right=(1, 2))
    for measure, (value, low, high) in corrections.corrections_in(row).items():
        assert measure.target
        column = measure.target.columns[0]
        interval = f"{shown(column, low)} to {shown(column, high)}"
        table.add_row(
            f"  {measure.label}", shown(column, value_in(row, measure)), shown(column, value), column.unit, interval
        )
    return ["", table, Text(corrections.MEANING, "dim")] if table.rows else []


def reading_tables(references: References, row: Row) -> list[RenderableType]:
    readings = references.readings(row)
    parts = list[RenderableType]()
    if references.norms:
        ranged = [each for each in readings if each.standing]
        parts += ["", _ranges(ranged) if ranged else "None of these measures has a reference range."]
        parts.append(Text(words.about_norms(references, row), "dim"))
    if references.earlier:
        parts += ["", Text(printable(f"Change since {references.earlier[-1]['file']}"), "bold")]
        parts.append(_changes([each for each in readings if words.has_values(each) and each.is_followed]))
    return parts


def _ranges(readings: list[Reading]) -> Table:
    table = _table("Against the range", "Value", "", "Range", "", right=(1,))
    for each in readings:
        table.add_row(
            f"  {each.measure.label}",
            shown(each.column, each.value),
            each.column.unit,
            words.range_words(each),
            Text(words.standing_words(each), "bold" if each.standing == "outside" else "dim"),
        )
    return table


def _changes(readings: list[Reading]) -> Table:
    table = _table("", "Before", "Now", "Change", "", "Limit", "", right=(1, 2, 3, 5))
    for each in readings:
        table.add_row(
            f"  {each.measure.label}",
            *(shown(each.column, value) for value in each.compared),
            words.change_words(each),
            each.column.unit,
            words.retest_words(each),
            Text(words.CHANGES[each.change], "bold" if each.has_changed else "dim"),
        )
    return table


def _table(*headings: str, right: tuple[int, ...]) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    for at, heading in enumerate(headings):
        table.add_column(heading, justify="right" if at in right else "left", min_width=20 if not at else None)
    return table
