"""Reference ranges from stored reports of controls."""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from msgspec.structs import asdict
from scipy.stats import binom

from voicereport.columns import Row, defined, number
from voicereport.errors import ConfigError
from voicereport.model import VOWELS, Floats
from voicereport.records import judged, levels
from voicereport.records.dates import sure_date
from voicereport.records.history import date_of
from voicereport.records.judged import (
    JUDGED_MEASURES,
    Family,
    JudgedMeasure,
    is_counting,
    is_other_sound,
    read_measures,
    spoilers,
    value_in,
)
from voicereport.records.norms import FORMAT, AgeGroup, Confidence, Controls, LevelScale, Norms, ReferenceRange, Who
from voicereport.records.patients import Patients, facts_of
from voicereport.records.people import ADULT_AGE, Spelling

OUTSIDE = 0.05  # the share of the controls beyond a range: all on the worse side, or half on each
CONFIDENCE = 0.9  # of a limit's interval, as is usual for reference ranges
FEWEST = 40  # values; with fewer, the 2.5th percentile would lie beyond the lowest
DIGITS = 5  # significant ones


class Made(NamedTuple):
    norms: Norms
    notes: list[str]  # on what was left out


def norms_from(
    paths: Sequence[str],
    description: str = "",
    spelling: Spelling = Spelling(),  # noqa: B008 (it is immutable)
    patients: Patients | None = None,
) -> Made:
    where = ", ".join(paths)
    notes = list[str]()
    every = [row for path in paths for row in _with_people(path, spelling, patients, notes)]
    rows = [row for row in every if row.get("status") != "error"]
    made_with = {name: _only(rows, name, where) for name in ("version", "analysis_hash")}
    sound = _usual_sound(rows)
    notes += _left_out(every, rows, sound) + _repeated(rows)
    rows, basis = _on_one_scale(rows, notes)
    rows, by_age = _without_children(rows, sound, notes)
    groups = {who: _controls(own, sound) for who, own in _by_sex(rows).items()}
    counted = [row for row in rows if is_counting(row)]
    counting = {who: counting_controls(own, sound) for who, own in _by_sex(counted).items() if counted}
    if not any(each["any"].ranges for each in (groups, counting) if each):
        most = max(_values(rows, measure, sound).size for measure in JUDGED_MEASURES.values())
        told = f"{where}: {most} usable rows are too few; a reference range needs {FEWEST}, so {FEWEST - most} more."
        raise ConfigError(" ".join([told, *notes]))
    norms = Norms(
        format=FORMAT,
        description=description,
        pipeline=", ".join(_distinct(rows, "pipeline")) or None,
        settings_hashes=_distinct(rows, "settings_hash"),
        sound=sound,
        values="corrected" if any(map(judged.is_graded, rows)) else "measured",
        groups=groups,
        counting=counting,
        by_age=by_age,
        levels=basis,
        **made_with,
    )
    return Made(norms, notes + _too_few(norms, rows))


def _with_people(path: str, spelling: Spelling, patients: Patients | None, notes: list[str]) -> list[Row]:
    """Return each row with its sex and age, from its own columns or else from the table of patients."""
    rows = read_measures(path, spelling.encoding)
    cells = [[str(value or "") for value in row.values()] for row in rows]
    facts, unread = facts_of(list(rows[0]), cells, spelling, path)
    notes += unread
    unknown = 0
    for row, own in zip(rows, facts, strict=True):
        day = sure_date(date_of(row) or "") or date.today()
        listed: Row = {}
        if patients:
            listed = patients.about(str(row["file"]), str(row.get("patient") or ""), date_of(row))[0]
            unknown += not listed
        row |= {"sex": own.sex or listed.get("sex"), "age": defined(own.age_on(day)) or listed.get("age")}
    notes += [f"{path}: {unknown} rows are not in {patients.path}."] if patients and unknown else []
    return rows


def _repeated(rows: list[Row]) -> list[str]:
    counts = Counter(str(row["patient"]) for row in rows if row.get("patient"))
    again = [name for name, count in counts.items() if count > 1]
    return [f"Each person should have one row, but {len(again)} have more, such as {again[0]}."] if again else []


def _on_one_scale(rows: list[Row], notes: list[str]) -> tuple[list[Row], LevelScale | None]:
    """Sound levels are converted to the usual weighting and distance of the controls, or left out."""
    on_levels = [measure for measure in JUDGED_MEASURES.values() if measure.family & (Family.SOFT | Family.LOUD)]
    with_levels = [row for row in rows if any(math.isfinite(value_in(row, measure)) for measure in on_levels)]
    scales = Counter(LevelScale(levels.weighting_in(row), levels.distance_in(row)) for row in with_levels)
    if not scales:
        return rows, None
    basis = max(scales, key=scales.__getitem__)
    lost = 0
    for row in with_levels:
        gain_db = levels.conversion_db(row, asdict(basis))
        lost += math.isnan(gain_db)
        for measure in on_levels:
            if measure.is_level or math.isnan(gain_db):
                row[measure.name] = defined(value_in(row, measure) + gain_db)
    notes += [f"Sound levels of another weighting or distance were left out: {lost}."] if lost else []
    return rows, basis


def _without_children(rows: list[Row], sound: str | None, notes: list[str]) -> tuple[list[Row], list[AgeGroup]]:
    """Where the adults are enough by themselves, the children get ranges of their own, or none."""
    children = [row for row in rows if number(row.get("age")) < ADULT_AGE]
    adults = [row for row in rows if not number(row.get("age")) < ADULT_AGE]
    if not children or len(adults) < FEWEST:
        notes += ["Children and adults are pooled, since the adults are too few alone."] if children and adults else []
        return rows, []
    own = _controls(children, sound)
    if not own.ranges or not own.ages:
        notes.append(f"Children were left out, being too few for ranges of their own: {len(children)}.")
        return adults, []
    source = f"For ages {own.ages[0]:g} to {own.ages[2]:g}: {own.rows} children among the controls."
    return adults, [AgeGroup(ages=(own.ages[0], own.ages[2]), source=source, ranges=own.ranges)]


def range_of(values: Floats, measure: JudgedMeasure) -> ReferenceRange:
    """The percentiles take rank p (n + 1), so that a new control is outside with just the chance OUTSIDE."""
    ordered = np.sort(values)
    tail = OUTSIDE / 2 if measure.worse == "either" else OUTSIDE
    low, low_interval = _limit(ordered, tail) if measure.worse != "high" else (None, None)
    high, high_interval = _limit(ordered, 1 - tail) if measure.worse != "low" else (None, None)
    return ReferenceRange(ordered.size, _rounded(np.median(ordered)), low, low_interval, high, high_interval)


def _limit(ordered: Floats, share: float) -> tuple[float, Confidence]:
    """The number of values under a true percentile is binomial, whatever their distribution."""
    first, last = (int(count) for count in binom.interval(CONFIDENCE, ordered.size, share))
    interval = _rounded(ordered[first - 1]) if first else None, _rounded(ordered[last]) if last < ordered.size else None
    return _rounded(np.quantile(ordered, share, method="weibull")), interval


def _rounded(value: np.floating) -> float:
    return float(f"{value:.{DIGITS}g}")


def _by_sex(rows: list[Row]) -> dict[Who, list[Row]]:
    women, men = ([row for row in rows if row.get("sex") == sex] for sex in "fm")
    return {"any": rows, "f": women, "m": men} if women or men else {"any": rows}


def _controls(rows: list[Row], sound: str | None) -> Controls:
    """Those who did not read give only what does not depend on the speech."""
    read = [row for row in rows if not is_counting(row) and not judged.is_free_speech(row)]
    values = {
        measure: _values(read if "speech" in measure.tasks else rows, measure, sound)
        for measure in JUDGED_MEASURES.values()
    }
    return _summed_up(rows, values, FEWEST)


def counting_controls(rows: list[Row], sound: str | None, fewest: int = FEWEST) -> Controls:
    values = {
        measure: _values(rows, measure, sound) for measure in JUDGED_MEASURES.values() if "speech" in measure.tasks
    }
    return _summed_up(rows, values, fewest)


def _summed_up(rows: list[Row], values: dict[JudgedMeasure, Floats], fewest: int) -> Controls:
    """A range with two limits needs FEWEST values in any case."""
    ages = [age for row in rows if not math.isnan(age := number(row.get("age")))]
    return Controls(
        rows=len(rows),
        ages=(min(ages), float(np.median(ages)), max(ages)) if ages else None,
        ranges={
            measure.name: range_of(own, measure)
            for measure, own in values.items()
            if own.size >= (FEWEST if measure.worse == "either" else fewest)
        },
    )


def _values(rows: list[Row], measure: JudgedMeasure, sound: str | None) -> Floats:
    usable = [row for row in rows if not spoilers(row, measure) and not is_other_sound(row, measure, sound)]
    values = np.array([judged.estimate_in(row, measure).value for row in usable])
    return values[np.isfinite(values)]


def _distinct(rows: list[Row], name: str) -> list[str]:
    return sorted({str(row[name]) for row in rows if row.get(name)})


def _only(rows: list[Row], name: str, where: str) -> str | None:
    found = _distinct(rows, name)
    if len(found) > 1:
        raise ConfigError(f"{where}: the rows differ in {name} ({', '.join(found[:3])}); measure all controls alike")
    return next(iter(found), None)


def _usual_sound(rows: list[Row]) -> str | None:
    sounds = Counter(map(judged.sound_in, rows))
    named = [sound for sound in (*VOWELS, "speech") if sounds[sound]]
    return max(named, key=sounds.__getitem__, default=None)


def _left_out(every: list[Row], rows: list[Row], sound: str | None) -> list[str]:
    faults = Counter(
        word for row in rows for word in {w for measure in JUDGED_MEASURES.values() for w in spoilers(row, measure)}
    )
    others = sum(is_other_sound(row, JUDGED_MEASURES["f0_median_hz"], sound) for row in rows)
    uncorrected = faults.pop(judged.UNCORRECTED, 0)
    counts = ", ".join(f"{word} in {count}" for word, count in sorted(faults.items()))
    notes = [
        any("flags" not in row for row in rows) and "There is no column flags, so spoilt values cannot be left out.",
        len(rows) < len(every) and f"Rows with an error were left out: {len(every) - len(rows)}.",
        others and f"Rows of another sound than {sound} were left out: {others}.",
        faults and f"Values that a fault has spoilt were left out: {counts}.",
        uncorrected and f"In {uncorrected} fair or poor recordings, values that have no correction were left out.",
    ]
    return [note for note in notes if isinstance(note, str)]


def _too_few(norms: Norms, rows: list[Row]) -> list[str]:
    everyone = norms.groups["any"]
    notes = []
    given = [
        name for name, measure in JUDGED_MEASURES.items() if any(math.isfinite(value_in(row, measure)) for row in rows)
    ]
    counted = norms.counting["any"].ranges if norms.counting else {}
    if lacking := [name for name in given if name not in everyone.ranges | counted]:
        notes.append(f"A range needs {FEWEST} values, so there is none for {', '.join(lacking)}.")
    for sex, group in norms.groups.items():
        if lacking := [name for name in everyone.ranges if name not in group.ranges]:
            notes.append(
                f"Sex {sex} has {group.rows} rows, and under {FEWEST} values of "
                f"{', '.join(lacking) if group.ranges else 'any measure'}. "
                "The ranges of all the controls stand in, but not for pitch."
            )
    if not norms.analysis_hash:
        notes.append("The table has no analysis_hash, so every use of these ranges will warn of other settings.")
    return notes
