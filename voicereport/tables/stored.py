"""Reading a report back: our CSV, JSON and workbooks, also after a spreadsheet has saved it again."""

import json
import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from voicereport.columns import FILE, Row, Value
from voicereport.errors import InputError
from voicereport.tables.cells import EMPTY, LAST_HEADER_LINE, MOST_CELLS, Line, cells_of, read_table, too_large
from voicereport.tables.possible import impossibility

Lines = list[tuple[int, Row]]  # each row with the number of its line
# With a point or a comma for the decimal mark; the other one, a space or an apostrophe may group thousands.
_NUMBERS = {
    point: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{point}]\d*)?|[{point}]\d+)(?:e[-+]?\d+)?",
        re.IGNORECASE | re.ASCII,
    )
    for point, other in (".,", ",.")
}
_GROUPING = {point: re.compile(rf"[^\deE+\-{point}]") for point in _NUMBERS}
MAY_REPEAT = ("patient", "date", "sex", "age")  # a user may add such a column beside our empty one


class Stored(NamedTuple):
    columns: list[str]
    rows: list[Row]


class TextRows(NamedTuple):
    """A table of ours, of which nothing has been read as a number yet."""

    columns: list[str]
    lines: Iterator[tuple[int, Row]]  # each row with the number of its line
    separator: str = ""


def read_report(
    path: str, numeric: Collection[str], encoding: str | None = None, *, allows_low: bool = False
) -> Stored:
    """The columns in `numeric` hold numbers or None, and all others text or None.

    `allows_low` is for a caller that will itself tell of a value that is impossibly low.
    """
    columns, texts, _ = text_rows(path, read_table(path, encoding))
    lines = list(texts)
    if not lines:
        raise InputError(f"{path}: has no rows")
    names = [name for name in columns if name in numeric]
    point = _decimal_mark(path, lines, names)
    for number, row in lines:  # in place, since a large table has no room for a copy
        row |= numbers_in(row, names, point, f"{path}: line {number}", allows_low=allows_low)
        if not row["file"]:
            raise InputError(f"{path}: line {number} names no file")
    return Stored(columns, [row for _, row in lines])


def text_rows(path: str, content: bytes | str, most_cells: float = MOST_CELLS) -> TextRows:
    if isinstance(content, str) and content[:1000].lstrip().startswith(("[\n", "[{", "[]")):
        return _from_json(path, content)
    if (table := cells_of(path, content, _is_header, most_cells)) is None:
        raise InputError(
            f"{path}: no header with a `file` column in its first {LAST_HEADER_LINE} lines; is it a report?"
        )
    names = list(map(_name, table.header[1]))
    once = [name for name in names if name and name not in MAY_REPEAT]
    if len(set(once)) < len(once):
        raise InputError(f"{path}: line {table.header[0]} names the column {max(once, key=once.count)} twice")
    return TextRows(list(dict.fromkeys(filter(None, names))), _rows_of(path, names, table.lines), table.separator)


def numbers_in(row: Row, names: Collection[str], point: str, where: str, *, allows_low: bool = False) -> Row:
    """Read these cells of a row as numbers with this decimal mark."""
    numbers: Row = dict.fromkeys(names)
    for name in names:
        if text := _number_text(row.get(name)):
            if not _NUMBERS[point].fullmatch(text):
                raise InputError(f"{where}: {name} is {text[:30]}, not a number with the file's decimal mark ({point})")
            numbers[name] = value = float(_GROUPING[point].sub("", text).replace(",", "."))
            if wrong := impossibility(name, value, allows_low=allows_low):
                raise InputError(f"{where}: {wrong}")
    return numbers


def _number_text(cell: Value) -> str:
    text = unicodedata.normalize("NFKC", str(cell or "")).replace("−", "-")
    return "" if text.lower() in EMPTY else text


def _from_json(path: str, text: str) -> TextRows:
    if text.count(",") > MOST_CELLS:
        raise too_large(path)
    try:
        objects = json.loads(text, parse_float=str, parse_int=str)
        names = list(dict.fromkeys(["file", *(name for each in objects for name in each)]))
        if len(names) * len(objects) > MOST_CELLS:
            raise too_large(path)
        for each in objects:
            each.update({name: None if each.get(name) in (None, "") else str(each[name]) for name in names})
        return TextRows(names, enumerate(objects, 2))
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path}: not a report in JSON ({error})") from error


def _rows_of(path: str, names: list[str], lines: Iterator[Line]) -> Iterator[tuple[int, Row]]:
    empty: Row = dict.fromkeys(filter(None, names))
    for number, cells in lines:
        row = empty | {name: cell for name, cell in zip(names, cells, strict=True) if name and cell}
        if str(row.get("status", "ok")).lower() not in ("ok", "warning", "error"):
            raise InputError(f"{path}: line {number} is no row of the report: its status is not ok, warning or error")
        yield number, row


def _is_header(cells: list[str]) -> bool:
    """Our workbook's second sheet names `file` too, but beside its meaning."""
    return "file" in map(_name, cells) and sum(map(bool, cells)) > 1 and FILE.definition not in cells


def _name(cell: str) -> str:
    return "_".join(cell.strip().strip('"').lower().split())


def _decimal_mark(path: str, lines: Lines, names: list[str]) -> str:
    """Return the one mark under which every cell is a number, or else the one that fits best."""

    def cells() -> Iterator[tuple[int, str, str]]:
        texts = ((number, name, _number_text(row[name])) for number, row in lines for name in names)
        return (cell for cell in texts if cell[2])

    def misfits(point: str) -> Iterator[tuple[int, str, str]]:
        return (cell for cell in cells() if not _NUMBERS[point].fullmatch(cell[2]))

    fitting = [point for point in _NUMBERS if next(misfits(point), None) is None]
    if not fitting:
        return min(_NUMBERS, key=lambda point: sum(1 for _ in misfits(point)))
    if len(fitting) > 1 and (doubtful := next((cell for cell in cells() if "," in cell[2]), None)):
        number, name, cell = doubtful
        raise InputError(f"{path}: line {number}: {name} is {cell}, a decimal comma or thousands? Save more digits")
    return fitting[0]
