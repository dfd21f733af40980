"""What moved between two reports."""

import math
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from voicereport.columns import FILE, SEGMENT, Column, Row, number
from voicereport.errors import InputError

FAILING = ("drift", "missing", "undefined")
# Text that is shown when it changes, but never fails.
NOTED = (
    "status",
    "flags",
    "attention",
    "voice_findings",
    "outside_norms",
    "part",
    "recording_grade",
    "speech_kind",
    "vowel_sound",
    "missing",
    "egg_oq_method",
    "vowel_egg_oq_method",
    "avqi_version",
    "spl_weighting",
)
COLUMNS: tuple[Column, ...] = (
    FILE._replace(heading="File"),
    SEGMENT,
    Column("column", "Column", "The report's column; empty for a whole recording.", None, "Column"),
    Column("old", "Old", "Its value in OLD.", 3, "Old"),
    Column("new", "New", "Its value in NEW.", 3, "New"),
    Column("change", "Change", "New less old.", 3, "Change"),
    Column("change_pct", "Change", "The same, as a share of the old value.", 1, "Change"),
    Column(
        "verdict",
        "Verdict",
        "`drift`, `missing` or `undefined` fail; `new`, `defined` and `changed` do not.",
        None,
        "Verdict",
    ),
    Column("detail", "Detail", "For text that changed, the old and the new."),
)


class Tolerance(NamedTuple):
    absolute: float = 0
    relative: float = 0

    def allows(self, old: float, new: float) -> bool:
        # The last term is the rounding of a subtraction, so that a change of just the tolerance passes.
        return abs(new - old) <= self.absolute + (self.relative + 1e-12) * abs(old)


Key = tuple[str, str]


def keyed(rows: list[Row], path: str, *, by_name: bool) -> dict[Key, Row]:
    """Index the rows by file and segment. Slashes, a leading ./, a trailing / and the spelling of accents make no
    difference.
    """
    found: dict[Key, Row] = {}
    for row in rows:
        file = str(row["file"]).replace("\\", "/").removeprefix("./").rstrip("/")
        key = (
            unicodedata.normalize("NFC", file.rpartition("/")[2] if by_name else file),
            unicodedata.normalize("NFC", str(row.get("segment") or "")),
        )
        if found.setdefault(key, row) != row:
            raise InputError(f"{path}: has two different rows for {' '.join(key).strip()}")
    return found


def differences(old: dict[Key, Row], new: dict[Key, Row], tolerances: dict[str, Tolerance]) -> Iterator[Row]:
    """Yield a row for each finding, in the order of `old`. Two reports of one row each are compared whatever their
    names.
    """
    if len(old) == len(new) == 1:
        old = dict(zip(new, old.values(), strict=True))
    for key in {**old, **new}:
        place: Row = {"file": key[0], "segment": key[1] or None}
        if key in old and key in new:
            yield from (place | finding for finding in _compared(old[key], new[key], tolerances))
        else:
            yield place | {"verdict": "missing" if key in old else "new"}


def _compared(before: Row, after: Row, tolerances: dict[str, Tolerance]) -> Iterator[Row]:
    for name in NOTED:
        if name in before and name in after and str(before[name]).lower() != str(after[name]).lower():
            yield {
                "column": name,
                "verdict": "changed",
                "detail": f"{before[name] or 'none'} -> {after[name] or 'none'}",
            }
    for name, tolerance in tolerances.items():
        old, new = number(before.get(name)), number(after.get(name))
        if name not in before or (math.isnan(old) and math.isnan(new)) or tolerance.allows(old, new):
            continue
        if tolerance.absolute < math.inf:
            verdict = "undefined" if math.isnan(new) else "defined" if math.isnan(old) else "drift"
            share = 100 * (new - old) / abs(old) if old else math.nan
            yield {"column": name, "old": old, "new": new, "change": new - old, "change_pct": share, "verdict": verdict}
