"""Columns and rows. A column is declared once; tables, CSV, JSON, plots and the reference follow from it."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import ClassVar, NamedTuple, get_args

import msgspec

from voicereport.findings.finding import Finding
from voicereport.model import Floats

Value = float | int | str | bool | None
Row = dict[str, Value]
VOWEL_PREFIX = "vowel_"  # stands before the columns of a report, where a visit has them

_UNITS = {"us": "µs", "hz": "Hz", "pct": "%", "db": "dB", "pa": "Pa", "sps": "/s"} | {
    name: name for name in ("s", "ms", "mm", "cm", "st")
}


class Column(NamedTuple):
    name: str
    label: str
    definition: str
    decimals: int | None = None  # in a table; None for text. Files carry `stored_decimals`.
    heading: str = ""  # set for the few columns that a one-line summary has room for
    caveat: str = ""  # printed under a table that shows the value
    is_minor: bool = False  # a table shows it last in its group
    is_shown: bool = True  # False if only files hold it, and no table for people or sheet

    @property
    def unit(self) -> str:
        return "ml/s" if self.name.endswith("_ml_s") else _UNITS.get(self.name.rpartition("_")[2], "")

    @property
    def stored_decimals(self) -> int:
        return self.decimals + 3 if self.decimals else 0


class Group(NamedTuple):
    """Columns that are shown together."""

    title: str
    columns: tuple[Column, ...]
    is_listed: bool = True  # False if a table or a sheet tells of them in sentences, or in a table of their own
    subject: str = ""  # told before the title, as in "Vowel: Jitter"

    def of(self, *columns: Column) -> "Group":
        """Return a group like this one, with other columns."""
        return self._replace(columns=columns)


class Shown(NamedTuple):
    """A `Column` without its name, for the annotation of a field of `Values`."""

    label: str
    definition: str
    decimals: int | None = None
    heading: str = ""
    caveat: str = ""
    is_minor: bool = False
    is_shown: bool = True


class Values(msgspec.Struct, frozen=True):
    """A typed result whose fields are columns. Each defaults to undefined: NaN or None."""

    title: ClassVar[str]
    is_listed: ClassVar[bool] = True

    @classmethod
    def group(cls) -> Group:
        return _group_of(cls)

    def __repr__(self) -> str:
        shown = (
            f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value}"
            for name, value in self.row().items()
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def row(self) -> Row:
        return {name: defined(getattr(self, name)) for name in self.__struct_fields__}


@cache
def _group_of(kind: type[Values]) -> Group:
    declared = kind.__annotations__
    columns = tuple(Column(name, *get_args(declared[name])[1]) for name in kind.__struct_fields__)
    return Group(kind.title, columns, kind.is_listed)


class Result(msgspec.Struct, frozen=True):
    """What one recording, or one segment of it, gave: a row, and perhaps a series of numbers or a list of items."""

    row: Row
    series: Floats | None = None
    items: list[Row] | None = None  # each is written as a row, after the recording's own columns
    findings: tuple[Finding, ...] = ()
    error: str = ""  # why nothing was measured

    @property
    def rows(self) -> list[Row]:
        return [self.row] if self.items is None else [self.row | item for item in self.items]


def defined(value: Value) -> Value:
    """None for a number that is not finite, and a plain Python value otherwise."""
    if value is None or isinstance(value, str | bool | int):
        return value
    return float(value) if math.isfinite(value) else None


def as_stored(row: Row, columns: Iterable[Column]) -> Row:
    """With the digits that a file keeps."""
    values = ((column, defined(row.get(column.name))) for column in columns)
    return {c.name: round(value, c.stored_decimals) if isinstance(value, float) else value for c, value in values}


def number(value: Value) -> float:
    """NaN for anything but a number."""
    return float(value) if isinstance(value, int | float) else math.nan


FILE = Column("file", "File", "The path as given.")
SEGMENT = Column("segment", "Segment", "The TextGrid interval, as `number:label`; empty for a whole recording.")


def with_prefix(prefix: str, row: Mapping[str, Value]) -> Row:
    return {prefix + name: value for name, value in row.items()}
