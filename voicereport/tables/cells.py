"""The cells of a table as people keep it: CSV with any separator, or a workbook; with titles and empty rows."""

import codecs
import csv
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from voicereport.errors import InputError
from voicereport.text import decode_text, read_bytes

# A table at these limits takes about 2 GB of memory.
LARGEST_BYTES = 128 << 20
MOST_CELLS = 15_000_000
ZIP = b"PK\3\4"
SEPARATORS = ",;\t|"
LAST_HEADER_LINE = 50
EMPTY = frozenset(("", "-", "na", "n/a", "#n/a", "nan", "null", "none"))

Line = tuple[int, list[str]]  # its number, from 1, and its cells
IsHeader = Callable[[list[str]], bool]


class Cells(NamedTuple):
    header: Line
    lines: Iterator[Line]  # after it, without empty ones, comments and repeats of the header
    separator: str = ""  # between the cells of a text


def read_table(path: str, encoding: str | None) -> bytes | str:
    """Return the bytes of a workbook, or the text of anything else."""
    try:
        codecs.lookup(encoding or "utf-8")
    except LookupError as error:
        raise InputError(str(error)) from error
    raw = read_bytes(path, LARGEST_BYTES)
    if raw.startswith(ZIP):
        return raw
    return decode_text(raw, path, fallback=encoding, advice=", or name its code page with --encoding")


def cells_of(path: str, content: bytes | str, is_header: IsHeader, most_cells: float = MOST_CELLS) -> Cells | None:
    """Return a table's cells, or None if it has no header near its top. Of a workbook, take the first sheet that has
    one.
    """
    if isinstance(content, str):
        return _from_text(path, content, is_header, most_cells)
    from voicereport.tables.stored_workbook import sheets_of

    for rows in sheets_of(path, content):
        lines = enumerate(([cell.strip() for cell in row] for row in rows), 1)
        if header := next((line for line in islice(lines, LAST_HEADER_LINE) if is_header(line[1])), None):
            return Cells(header, _filled(path, header, lines, most_cells))
    return None


def too_large(path: str) -> InputError:
    return InputError(f"{path}: has more than the limit of {MOST_CELLS:,} cells; split it, or drop some columns")


def _from_text(path: str, text: str, is_header: IsHeader, most_cells: float) -> Cells | None:
    texts = (found[0] for found in re.finditer(r".*\n|.+", text))
    for number, line in enumerate(islice(texts, LAST_HEADER_LINE), 1):
        for separator in sorted(SEPARATORS, key=line.count, reverse=True):
            if is_header([cell.strip().strip('"').strip() for cell in line.split(separator)]):
                if text.count("\n") * (line.count(separator) + 1) > most_cells + LAST_HEADER_LINE * len(line):
                    raise too_large(path)
                lines = _parsed(path, chain([line], texts), separator, number)
                header = next(lines)
                return Cells(header, _filled(path, header, lines, most_cells), separator)
    return None


def _parsed(path: str, texts: Iterator[str], separator: str, first: int) -> Iterator[Line]:
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield first - 1 + reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"{path}: line {first - 1 + reader.line_num}: {error}") from error


def _filled(path: str, header: Line, lines: Iterator[Line], most_cells: float) -> Iterator[Line]:
    names = [cell.lower() for cell in header[1]]
    for number, cells in lines:
        if number * len(names) > most_cells + LAST_HEADER_LINE * len(names):
            raise too_large(path)
        is_comment = bool(cells) and cells[0].startswith("#") and not any(cells[1:])
        is_header = bool(cells) and cells[0].lower() == names[0] and [cell.lower() for cell in cells] == names
        if any(cells) and not is_comment and not is_header:
            if any(cells[len(names) :]):
                raise InputError(f"{path}: line {number} is no row of the table: its cells do not fit the header")
            yield number, cells[: len(names)] + [""] * (len(names) - len(cells))
