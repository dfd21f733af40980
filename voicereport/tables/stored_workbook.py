"""The cells of a workbook, also after a spreadsheet has saved it again."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import openpyxl

from voicereport.errors import InputError

LARGEST_UNPACKED_BYTES = 256 << 20
MOST_ROWS = 1 << 20
MOST_COLUMNS = 1000
ROWS_AT_ONCE = 64


def sheets_of(path: str, raw: bytes) -> list[Iterator[list[str]]]:
    """Return each sheet's rows, as text with a decimal point. A formula gives the value that was saved with it."""
    with _reading(path):
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_BYTES:
                raise InputError(f"{path}: unpacks to more than the limit of {LARGEST_UNPACKED_BYTES >> 20} MiB")
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        return [_rows_of(path, sheet) for sheet in book.worksheets]


def _rows_of(path: str, sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some writers state too few rows
    rows = islice(sheet.iter_rows(values_only=True), MOST_ROWS)
    while True:
        with _reading(path):
            some = list(islice(rows, ROWS_AT_ONCE))
        if not some:
            return
        yield from (["" if cell is None else str(cell) for cell in row[:MOST_COLUMNS]] for row in some)


@contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it does not know
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip, XML and its own checks through
        raise InputError(f"{path}: not an Excel workbook, or a damaged one ({error})") from error
