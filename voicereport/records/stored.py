"""Reading a report back: our CSV, JSON and workbooks, also after a spreadsheet has saved it again."""

import json
import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from voicereport.columns import FILE, Row
from voicereport.errors import InputError
from voicereport.records.cells import EMPTY, LAST_HEADER_LINE, MOST_CELLS, cells_of, read_table, too_large
from voicereport.records.people import PATIENT
from voicereport.records.possible import impossibility

Lines = list[tuple[int, Row]]  # each row with the number of its line
# With a point or a comma for the decimal mark; the other one, a space or an apostrophe may group thousands.
_NUMBERS = {
    point: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{point}]\d*)?|[{point}]\d+)(?:e[-+]?\d+)?",
        re.IGNORECASE | re.ASCII,
    )
    for point, other in (".,", ",.")
}


class Stored(NamedTuple):
    columns: list[str]
    rows: list[Row]


def read_report(
    path: str, numeric: Collection[str], encoding: str | None = None, *, allows_low: bool = False
) -> Stored:
    """The columns in `numeric` hold numbers or None, and all others text or None.

    `allows_low` is for a caller that will itself tell of a value that is impossibly low.
    """
    content = read_table(path, encoding)
    if isinstance(content, str) and content[:1000].lstrip().startswith(("[\n", "[{", "[]")):
        names, lines = _from_json(path, content)
    else:
        names, lines = _from_table(path, content)
    del content
    if not lines:
        raise InputError(f"{path}: has no rows")
    _read_numbers(path, lines, [name for name in names if name in numeric], allows_low)
    for number, row in lines:
        if not row["file"]:
            raise InputError(f"{path}: line {number} names no file")
    return Stored(names, [row for _, row in lines])


def _read_numbers(path: str, lines: Lines, names: list[str], allows_low: bool) -> None:
    """Turn text into numbers in place, since a large table has no room for a copy."""
    for _, row in lines:
        for name in names:
            text = unicodedata.normalize("NFKC", str(row[name] or "")).replace("−", "-")
            row[name] = None if text.lower() in EMPTY else text
    point = _decimal_mark(path, lines, names)
    grouping = re.compile(rf"[^\deE+\-{point}]")
    for number, row in lines:
        for name in names:
            if row[name] is not None:
                row[name] = value = float(grouping.sub("", str(row[name])).replace(",", "."))
                if wrong := impossibility(name, value, allows_low=allows_low):
                    raise InputError(f"{path}: line {number}: {wrong}")


def _from_json(path: str, text: str) -> tuple[list[str], Lines]:
    if text.count(",") > MOST_CELLS:
        raise too_large(path)
    try:
        objects = json.loads(text, parse_float=str, parse_int=str)
        names = list(dict.fromkeys(["file", *(name for each in objects for name in each)]))
        if len(names) * len(objects) > MOST_CELLS:
            raise too_large(path)
        for each in objects:
            each.update({name: None if each.get(name) in (None, "") else str(each[name]) for name in names})
        return names, list(enumerate(objects, 2))
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path}: not a report in JSON ({error})") from error


def _from_table(path: str, content: bytes | str) -> tuple[list[str], Lines]:
    if (table := cells_of(path, content, _is_header)) is None:
        raise InputError(
            f"{path}: no header with a `file` column in its first {LAST_HEADER_LINE} lines; is it a report?"
        )
    names = list(map(_name, table.header[1]))
    # A user may add a column `sex` or `age` beside our empty one.
    once = [name for name in names if name and all(name != column.name for column in PATIENT.columns)]
    if len(set(once)) < len(once):
        raise InputError(f"{path}: line {table.header[0]} names the column {max(once, key=once.count)} twice")
    empty: Row = dict.fromkeys(filter(None, names))
    lines = []
    for number, cells in table.lines:
        row = empty | {name: cell for name, cell in zip(names, cells, strict=True) if name and cell}
        if str(row.get("status", "ok")).lower() not in ("ok", "warning", "error"):
            raise InputError(f"{path}: line {number} is no row of the report: its status is not ok, warning or error")
        lines.append((number, row))
    return list(empty), lines


def _is_header(cells: list[str]) -> bool:
    """Our workbook's second sheet names `file` too, but beside its meaning."""
    return "file" in map(_name, cells) and sum(map(bool, cells)) > 1 and FILE.definition not in cells


def _name(cell: str) -> str:
    return "_".join(cell.strip().strip('"').lower().split())


def _decimal_mark(path: str, lines: Lines, names: list[str]) -> str:
    """The one mark under which every cell is a number."""

    def cells() -> Iterator[tuple[int, str, str]]:
        return ((number, name, str(row[name])) for number, row in lines for name in names if row[name] is not None)

    def misfits(point: str) -> Iterator[tuple[int, str, str]]:
        return (cell for cell in cells() if not _NUMBERS[point].fullmatch(cell[2]))

    fitting = [point for point in _NUMBERS if next(misfits(point), None) is None]
    if not fitting:
        point = min(_NUMBERS, key=lambda each: sum(1 for _ in misfits(each)))
        number, name, cell = next(misfits(point))
        raise InputError(
            f"{path}: line {number}: {name} is {cell[:30]}, not a number with the file's decimal mark ({point})"
        )
    if len(fitting) > 1 and (doubtful := next((cell for cell in cells() if "," in cell[2]), None)):
        number, name, cell = doubtful
        raise InputError(f"{path}: line {number}: {name} is {cell}, a decimal comma or thousands? Save more digits")
    return fitting[0]
