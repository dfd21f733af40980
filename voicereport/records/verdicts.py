"""What a row is held against: reference ranges, and earlier visits."""

import math
import zlib
from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from typing import Literal, NamedTuple, cast

from msgspec import Struct, json
from msgspec.structs import asdict

from voicereport.columns import Column, Group, Result, Row, defined, number
from voicereport.errors import ConfigError
from voicereport.flags import flag, with_flag
from voicereport.model import Flag
from voicereport.records import judged, levels
from voicereport.records.change import Change, change_of, compared, has_other_levels, is_measured_otherwise
from voicereport.records.history import signs_of_another
from voicereport.records.judged import JUDGED_MEASURES, Estimate, JudgedMeasure, estimate_in, value_in
from voicereport.records.norms import Norms, ReferenceRange, locate, read_norms
from voicereport.records.people import OLDEST, Person, Sex
from voicereport.version import measures_alike

Standing = Literal["within", "outside", "not_judged"]
CHANGE_PREFIX = "change_"
CHANGE = Group(
    "Change",
    (
        Column("before", "Before", "The `file` of the latest earlier visit."),
        Column("changed", "Changed", "The columns that have moved past their retest limit since, joined by `;`."),
    ),
    is_listed=False,
)


class Reading(NamedTuple):
    """One measure of a row, with all that it is held against."""

    measure: JudgedMeasure
    column: Column
    value: float  # that is judged: the corrected one, where there is one
    interval: tuple[float, float]  # NaN if it has none
    measured: float
    range: ReferenceRange | None = None
    standing: Standing | None = None
    reason: str = ""  # why it is not judged: a flag, or `no_value`, or `other_` and what differs
    earlier: tuple[float, ...] = ()  # oldest first; NaN for one that cannot be drawn beside `value`
    compared: tuple[float, float] = (math.nan, math.nan)  # the last of them and this one, like with like
    change: Change | None = None
    is_on_another_scale: bool = False  # the earlier value is a level that cannot be converted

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
        return math.nan if self.is_on_another_scale else self.compared[1] - self.compared[0]

    @property
    def has_changed(self) -> bool:
        return self.change in ("higher", "lower")

    @property
    def is_followed(self) -> bool:
        """Whether it is followed from visit to visit. The other forms of jitter, shimmer and noise would only repeat
        the first.
        """
        return self.measure.is_headline or not self.measure.is_of_vowel


class References(Struct, frozen=True):
    columns: dict[str, Column]  # of the rows, by the name of their measure
    norms: Norms | None = None
    norms_path: Path | None = None
    person: Person = Person()  # for the rows that give no sex or age of their own
    has_patients: bool = False  # a table gives each row's
    earlier: Sequence[Row] = ()  # of the patient at hand, oldest first

    def person_in(self, row: Row) -> Person:
        age = number(row.get("age"))
        return Person(cast(Sex | None, row.get("sex")) or self.person.sex, self.person.age if math.isnan(age) else age)

    def name_for(self, sex: Sex | None) -> str:
        """A sex is named only if it has ranges of its own."""
        is_by_sex = self.norms and sex in self.norms.groups
        return ", ".join(filter(None, (self.norms_path.stem if self.norms_path else "", sex if is_by_sex else "")))

    @property
    def stamp(self) -> Row:
        """The hash keeps --resume from joining rows that were judged by two files of one name."""
        if not self.norms:
            return {}
        age = "" if math.isnan(self.person.age) else f", age {self.person.age:g}"
        return {"norms": f"{self.name_for(self.person.sex)}{age}, h{zlib.crc32(json.encode(self.norms)):08x}"}

    @property
    def change_group(self) -> Group:
        """The columns that earlier visits add."""
        changes = [
            Column(CHANGE_PREFIX + each.name, each.label, f"`{each.name}` now, less before.", each.decimals)
            for each in self.columns.values()
        ]
        return CHANGE.of(*CHANGE.columns, *changes)

    def readings(self, row: Row) -> list[Reading]:
        return [self._reading(JUDGED_MEASURES[name], column, row) for name, column in self.columns.items()]

    def __call__(self, result: Result) -> Result:
        """Return the result with the verdicts in its row, which holds its provenance."""
        readings = self.readings(result.row)
        row = dict(result.row)

        def names(chosen: list[Reading]) -> str | None:
            return ";".join(each.column.name for each in chosen) or None

        row["outside_norms"] = names([each for each in readings if each.standing == "outside"])
        row["not_judged"] = names([each for each in readings if each.standing == "not_judged"])
        row["borderline"] = names([each for each in readings if each.is_borderline])
        if self.earlier:
            row["before"] = self.earlier[-1]["file"]
            row["changed"] = names([each for each in readings if each.has_changed])
            row |= {CHANGE_PREFIX + each.column.name: defined(each.difference) for each in readings}
            row = reduce(with_flag, signs_of_another(self.earlier[-1], row), row)
        for each in self.mismatches(row):
            row = with_flag(row, each)
        return result._replace(row=row | self.stamp)

    def mismatches(self, stamp: Row) -> list[Flag]:
        found = []
        norms = self.norms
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

    def _reading(self, measure: JudgedMeasure, column: Column, row: Row) -> Reading:
        value, low, high = self.estimate_in(row, measure)
        reading = Reading(measure, column, value, (low, high), value_in(row, measure))
        if self.norms:
            reading = self._judged(reading, row, self.norms)
        if not self.earlier:
            return reading
        earlier = tuple(self.beside(measure, each, row) for each in self.earlier)
        last = self.earlier[-1]
        old, new = compared(measure, last, row)
        return reading._replace(
            earlier=earlier,
            compared=(old.value, new.value),
            change=change_of(measure, last, row),
            is_on_another_scale=has_other_levels(measure, last, row),
        )

    def estimate_in(self, row: Row, measure: JudgedMeasure) -> Estimate:
        return estimate_in(row, measure, as_measured=self._as_measured)

    def beside(self, measure: JudgedMeasure, then: Row, now: Row) -> float:
        """An earlier value on the scale of the present one; NaN if it cannot be drawn there."""
        is_corrected = judged.is_corrected(now) and judged.close_in(now, measure) and not self._as_measured
        if has_other_levels(measure, then, now) or (is_corrected and not judged.close_in(then, measure)):
            return math.nan
        gain_db = levels.conversion_db(then, now) if measure.is_level else 0
        return self.estimate_in(then, measure).value + gain_db

    def _judged(self, reading: Reading, row: Row, norms: Norms) -> Reading:
        measure = reading.measure
        is_counting = judged.is_counting(row)
        person = self.person_in(row)
        own = norms.range_for(measure, person, is_counting=is_counting)
        for_others = (norms.range_of(measure, person.sex, is_counting=each) for each in (False, True))
        if own is None and not any(for_others):
            return reading
        gain_db = levels.conversion_db(asdict(norms.levels), row) if norms.levels else 0
        own = own.shifted(gain_db) if own and measure.is_level and math.isfinite(gain_db) else own
        if math.isnan(reading.value):
            reason = "no_value"
        elif own is None and not norms.hold_at(person.age):
            return reading._replace(standing="not_judged", reason="other_age")
        elif judged.is_other_sound(row, measure, norms.sound):
            return reading._replace(standing="not_judged", reason="other_sound")
        elif own is None or (judged.is_free_speech(row) and "speech" in measure.tasks):
            return reading._replace(standing="not_judged", reason="other_text")
        elif norms.levels and has_other_levels(measure, asdict(norms.levels), row):
            return reading._replace(standing="not_judged", reason="other_level")
        elif faults := judged.spoilers(row, measure, as_measured=self._as_measured):
            reason = faults[0]
        else:
            return reading._replace(range=own, standing="within" if own.holds(reading.value) else "outside")
        return reading._replace(range=own, standing="not_judged", reason=reason)


def references_for(
    groups: Sequence[Group], norms: str | None = None, sex: Sex | None = None, age: float | None = None
) -> References:
    """`groups` are the columns of the rows that will be judged."""
    if sex not in (None, "f", "m") or (sex and not norms):
        raise ConfigError("--sex is f or m, and chooses among reference ranges: give it with --norms, such as adults")
    if age is not None and not (norms and 0 <= age <= OLDEST):
        raise ConfigError(f"--age is in years up to {OLDEST}, and chooses among reference ranges: give it with --norms")
    known = {column.name: column for group in groups for column in group.columns}
    columns = {name: known[own] for name, measure in JUDGED_MEASURES.items() for own in measure.columns if own in known}
    path = locate(norms) if norms else None
    return References(
        columns, read_norms(path) if path else None, path, Person(sex, math.nan if age is None else math.floor(age))
    )


def _made_with(pipeline: object, analysis_hash: object, version: object) -> str:
    return f"pipeline {pipeline or 'unknown'}, analysis {analysis_hash or 'unknown'}, version {version or 'unknown'}"
