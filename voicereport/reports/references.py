"""What a row is held against: reference ranges, and earlier visits."""

import math
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from msgspec import Struct, json

from voicereport.columns import Column, Group, Result, Row, defined
from voicereport.errors import ConfigError
from voicereport.flags import flag, with_flag
from voicereport.model import Flag
from voicereport.reports import gauges
from voicereport.reports.change import Change, change_of, compared, earlier_visits, is_measured_otherwise
from voicereport.reports.gauges import GAUGES, Gauge, estimate_in, value_in
from voicereport.reports.norms import Norms, Range, Sex, locate, read_norms
from voicereport.version import measures_alike

Standing = Literal["within", "outside", "not_judged"]
CHANGE_PREFIX = "change_"
CHANGE = Group(
    "Change",
    (
        Column("before", "Before", "The `file` of the latest earlier visit."),
        Column("changed", "Changed", "The columns that have moved past their retest limit since, joined by `;`."),
    ),
)


class Reading(NamedTuple):
    """One measure of a row, with all that it is held against."""

    gauge: Gauge
    column: Column
    value: float  # that is judged: the corrected one, where there is one
    interval: tuple[float, float]  # NaN if it has none
    measured: float
    range: Range | None = None
    standing: Standing | None = None
    reason: str = ""  # why it is not judged: a flag, or one of `no_value`, `other_sound` and `other_text`
    earlier: tuple[float, ...] = ()  # oldest first; NaN for one that cannot be drawn beside `value`
    compared: tuple[float, float] = (math.nan, math.nan)  # the last of them and this one, like with like
    change: Change | None = None

    @property
    def is_corrected(self) -> bool:
        return math.isfinite(self.value) and self.value != self.measured

    @property
    def is_borderline(self) -> bool:
        """Whether a limit of its range lies within its interval."""
        if self.range is None or self.standing == "not_judged":
            return False
        return any(self.interval[0] < limit < self.interval[1] for limit in self.range.bounds)

    @property
    def difference(self) -> float:
        return self.compared[1] - self.compared[0]

    @property
    def has_changed(self) -> bool:
        return self.change in ("higher", "lower")

    @property
    def is_followed(self) -> bool:
        """From visit to visit. The other forms of jitter, shimmer and noise would only repeat the first."""
        return self.gauge.is_headline or not self.gauge.is_of_vowel


class References(Struct, frozen=True):
    columns: dict[str, Column]  # of the rows, by the name of their gauge
    norms: Norms | None = None
    norms_path: Path | None = None
    sex: Sex | None = None
    earlier: Sequence[Row] = ()

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.norms_path.stem if self.norms_path else "", self.sex)))

    @property
    def stamp(self) -> Row:
        """The hash keeps --resume from joining rows that were judged by two files of one name."""
        return {"norms": f"{self.name}, h{zlib.crc32(json.encode(self.norms)):08x}"} if self.norms else {}

    @property
    def groups(self) -> list[Group]:
        """The columns that earlier visits add."""
        changes = [
            Column(CHANGE_PREFIX + each.name, each.label, f"`{each.name}` now, less before.", each.decimals)
            for each in self.columns.values()
        ]
        return [Group(CHANGE.title, (*CHANGE.columns, *changes))] if self.earlier else []

    def readings(self, row: Row) -> list[Reading]:
        return [self._reading(GAUGES[name], column, row) for name, column in self.columns.items()]

    def __call__(self, result: Result) -> Result:
        """With the verdicts in its row, which holds its provenance."""
        readings, row = self.readings(result.row), dict(result.row)

        def names(chosen: list[Reading]) -> str | None:
            return ";".join(each.column.name for each in chosen) or None

        row["outside_norms"] = names([each for each in readings if each.standing == "outside"])
        row["not_judged"] = names([each for each in readings if each.standing == "not_judged"])
        row["borderline"] = names([each for each in readings if each.is_borderline])
        if self.earlier:
            row["before"] = self.earlier[-1]["file"]
            row["changed"] = names([each for each in readings if each.has_changed])
            row |= {CHANGE_PREFIX + each.column.name: defined(each.difference) for each in readings}
        for each in self.mismatches(row):
            row = with_flag(row, each)
        return result._replace(row=row | self.stamp)

    def mismatches(self, stamp: Row) -> list[Flag]:
        found, norms = [], self.norms
        is_same_version = norms and measures_alike(str(norms.version), str(stamp["version"]))
        if norms and not (is_same_version and norms.analysis_hash == stamp["analysis_hash"]):
            made = _made_with(norms.pipeline, norms.analysis_hash, norms.version)
            told = f"The reference ranges hold for other settings or another version ({made}), and may not apply."
            found.append(flag("other_settings", told))
        if others := [each for each in self.earlier if is_measured_otherwise(each, stamp)]:
            made = _made_with(*(others[-1].get(name) for name in ("pipeline", "analysis_hash", "version")))
            told = f"An earlier visit was measured with other settings or another version ({made}); measure it again."
            found.append(flag("other_settings", told))
        return found

    @property
    def _as_measured(self) -> bool:
        """Ranges of uncorrected values have the controls' room in them, so they judge uncorrected values."""
        return self.norms is not None and self.norms.values == "measured"

    def _reading(self, gauge: Gauge, column: Column, row: Row) -> Reading:
        value, low, high = estimate_in(row, gauge, as_measured=self._as_measured)
        reading = Reading(gauge, column, value, (low, high), value_in(row, gauge))
        if self.norms:
            reading = self._judged(reading, row, self.norms)
        if not self.earlier:
            return reading
        earlier = [
            math.nan
            if reading.is_corrected and not gauges.close_in(each, gauge)
            else estimate_in(each, gauge, as_measured=self._as_measured).value
            for each in self.earlier
        ]
        old, new = compared(gauge, self.earlier[-1], row)
        change = change_of(gauge, self.earlier[-1], row)
        return reading._replace(earlier=tuple(earlier), compared=(old.value, new.value), change=change)

    def _judged(self, reading: Reading, row: Row, norms: Norms) -> Reading:
        gauge, is_counting = reading.gauge, gauges.is_counting(row)
        own = norms.range_of(gauge, self.sex, is_counting=is_counting)
        if own is None and norms.range_of(gauge, self.sex, is_counting=not is_counting) is None:
            return reading
        if math.isnan(reading.value):
            reason = "no_value"
        elif gauges.is_other_sound(row, gauge, norms.sound):
            return reading._replace(standing="not_judged", reason="other_sound")
        elif own is None or (gauges.is_free_speech(row) and "speech" in gauge.tasks):
            return reading._replace(standing="not_judged", reason="other_text")
        elif faults := gauges.spoilers(row, gauge, as_measured=self._as_measured):
            reason = faults[0]
        else:
            return reading._replace(range=own, standing="within" if own.holds(reading.value) else "outside")
        return reading._replace(range=own, standing="not_judged", reason=reason)


def references_for(
    groups: Sequence[Group],
    norms: str | None = None,
    sex: Sex | None = None,
    before: Sequence[str] = (),
    encoding: str | None = None,
) -> References:
    """`groups` are the columns of the rows that will be judged."""
    if sex not in (None, "f", "m") or (sex and not norms):
        raise ConfigError("--sex is f or m, and chooses among reference ranges: give it with --norms, such as adults")
    known = {column.name: column for group in groups for column in group.columns}
    columns = {name: known[own] for name, gauge in GAUGES.items() for own in gauge.columns if own in known}
    path = locate(norms) if norms else None
    return References(columns, read_norms(path) if path else None, path, sex, earlier_visits(before, encoding))


def _made_with(pipeline: object, analysis_hash: object, version: object) -> str:
    return f"pipeline {pipeline or 'unknown'}, analysis {analysis_hash or 'unknown'}, version {version or 'unknown'}"
