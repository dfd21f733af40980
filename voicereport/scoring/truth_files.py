"""Reference files beside a recording: closures in x.pm, or F0 in x.f0ref or x.f0."""

import re
from pathlib import Path

import numpy as np

from voicereport.errors import InputError
from voicereport.model import Floats
from voicereport.text import read_text

MARK_SUFFIXES = (".pm",)
F0_SUFFIXES = (".f0ref", ".f0")
LARGEST_BYTES = 256 << 20
HIGHEST_F0_HZ = 5000
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)


def read_marks(path: Path, duration_s: float) -> Floats:
    """Return the first number of each line, in seconds."""
    return _checked_times(path, np.array([row[0] for row in _read_rows(path)]), duration_s)


def read_f0(path: Path, step_s: float, duration_s: float) -> tuple[Floats, Floats]:
    """Times and F0, NaN where unvoiced. A line holds F0 alone, every `step_s` from 0, or a time and F0."""
    rows = _read_rows(path)
    if len({min(len(row), 2) for row in rows}) > 1:
        raise InputError(f"{path}: some lines have one number and some have more; write 0 for an unvoiced frame")
    table = np.array([row[:2] for row in rows])
    times = table[:, 0] if table.shape[1] == 2 else np.arange(len(rows)) * step_s
    if table.shape[1] == 1 and abs(times[-1] - duration_s) > 0.1 + 0.1 * duration_s:
        raise InputError(
            f"{path}: {len(rows)} values {step_s:g} s apart do not fit {duration_s:.2f} s; set score.reference_step_s"
        )
    if table[:, -1].max() > HIGHEST_F0_HZ:
        raise InputError(f"{path}: {table[:, -1].max():g} is no F0 in Hz")
    return _checked_times(path, times, duration_s), np.where(table[:, -1] > 0, table[:, -1], np.nan)


def _checked_times(path: Path, times: Floats, duration_s: float) -> Floats:
    if (falls := np.flatnonzero(np.diff(times) <= 0)).size:
        raise InputError(f"{path}: the times must rise, but {times[falls[0] + 1]:g} follows {times[falls[0]]:g}")
    if not times[-1] <= 1.1 * duration_s + 1:
        raise InputError(f"{path}: {times[-1]:g} is past the end of the recording; times must be in seconds")
    return times


def _read_rows(path: Path) -> list[list[float]]:
    """Return the numbers that each line begins with. Titles may precede them, and # starts a comment."""
    rows: list[list[float]] = []
    for number, line in enumerate(read_text(path, limit_bytes=LARGEST_BYTES, fallback="cp1252").split("\n"), 1):
        line = line.partition("#")[0]
        # A comma separates cells if the numbers have points; otherwise it is the decimal mark.
        cells = [cell.strip(",") for cell in re.split(r"""[\s;,|"']+""" if "." in line else r"""[\s;|"']+""", line)]
        cells = [cell for cell in cells if cell]
        count = next((at for at, cell in enumerate(cells) if not _NUMBER.fullmatch(cell)), len(cells))
        if count:
            rows.append([float(cell.replace(",", ".")) for cell in cells[:count]])
        elif cells and rows:
            raise InputError(f"{path}: line {number} starts with {cells[0][:20]}, which is not a number")
    if not rows:
        raise InputError(f"{path}: holds no numbers")
    return rows
