"""Reference ranges from the assessments of healthy controls."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from scipy.stats import binom

from voicereport.assessment.assessment import UNCORRECTED, Assessment
from voicereport.assessment.judged_measures import JUDGED_MEASURES, JudgedMeasure
from voicereport.columns import defined
from voicereport.errors import ConfigError
from voicereport.findings.rules import Family
from voicereport.judging.norms import FORMAT, AgeGroup, Confidence, Controls, Norms, ReferenceRange, Who
from voicereport.measures.level_scale import LevelScale
from voicereport.model import VOWELS, Floats

OUTSIDE = 0.05  # the share of the controls beyond a range: all on the worse side, or half on each
CONFIDENCE = 0.9  # of a limit's interval, as is usual for reference ranges
FEWEST = 40  # values; with fewer, the 2.5th percentile would lie beyond the lowest
DIGITS = 5  # significant ones


class NormsAndNotes(NamedTuple):
    norms: Norms
    notes: list[str]  # on what was left out


def norms_from(every: Sequence[Assessment], where: str, description: str = "") -> NormsAndNotes:
    """`where` names the tables that the controls came from."""
    controls = [control for control in every if not control.error]
    made_with = {name: _only(controls, name, where) for name in ("version", "analysis_hash")}
    revisions = _revisions(controls, where)
    sound = _usual_sound(controls)
    notes = _left_out(every, controls, sound) + _repeated(controls)
    controls, scale, of_levels = _on_one_scale(controls)
    controls, by_age, of_children = _without_children(controls, sound)
    notes += of_levels + of_children
    groups = {who: _controls(group, sound) for who, group in _by_sex(controls).items()}
    counted = [control for control in controls if control.conditions.speech_kind == "counting"]
    counting = {who: counting_controls(group, sound) for who, group in _by_sex(counted).items() if counted}
    if not any(each["any"].ranges for each in (groups, counting) if each):
        most = max(_values(controls, measure, sound).size for measure in JUDGED_MEASURES.values())
        told = f"{where}: {most} usable rows are too few; a reference range needs {FEWEST}, so {FEWEST - most} more."
        raise ConfigError(" ".join([told, *notes]))
    norms = Norms(
        format=FORMAT,
        description=description,
        pipeline=", ".join(_distinct(controls, "pipeline")) or None,
        settings_hashes=_distinct(controls, "settings_hash"),
        revisions=revisions,
        sound=sound,
        values="corrected" if any(control.conditions.grade for control in controls) else "measured",
        groups=groups,
        counting=counting,
        by_age=by_age,
        levels=scale,
        **made_with,
    )
    return NormsAndNotes(norms, notes + _too_few(norms, controls))


def _repeated(controls: Sequence[Assessment]) -> list[str]:
    counts = Counter(control.person.patient for control in controls if control.person.patient)
    again = [name for name, count in counts.items() if count > 1]
    return [f"Each person should have one row, but {len(again)} have more, such as {again[0]}."] if again else []


def _on_one_scale(controls: list[Assessment]) -> tuple[list[Assessment], LevelScale | None, list[str]]:
    """Convert the sound levels to the controls' usual weighting and distance, or leave them out with a note."""
    on_levels = [measure for measure in JUDGED_MEASURES.values() if measure.family & (Family.SOFT | Family.LOUD)]
    with_levels = [each for each in controls if any(each.measurement(measure).has_value for measure in on_levels)]
    scales = Counter(control.conditions.level_scale for control in with_levels)
    if not scales:
        return controls, None, []
    usual = max(scales, key=scales.__getitem__)

    def converted(control: Assessment) -> Assessment:
        gain_db = control.conditions.level_scale.gain_db(usual)
        moved = [measure for measure in on_levels if measure.is_level or math.isnan(gain_db)]
        values = {measure.name: defined(control.measurement(measure).measured.value + gain_db) for measure in moved}
        return replace(control, values={**control.values, **values})

    lost = sum(count for scale, count in scales.items() if math.isnan(scale.gain_db(usual)))
    notes = [f"Sound levels of another weighting or distance were left out: {lost}."] if lost else []
    return list(map(converted, controls)), usual, notes


def _without_children(
    controls: list[Assessment], sound: str | None
) -> tuple[list[Assessment], list[AgeGroup], list[str]]:
    """Where the adults are enough by themselves, the children get ranges of their own, or none and a note."""
    children = [control for control in controls if control.person.is_child]
    adults = [control for control in controls if not control.person.is_child]
    if not children or len(adults) < FEWEST:
        notes = ["Children and adults are pooled, since the adults are too few alone."] if children and adults else []
        return controls, [], notes
    group = _controls(children, sound)
    if not group.ranges or not group.ages:
        return adults, [], [f"Children were left out, being too few for ranges of their own: {len(children)}."]
    youngest, _, oldest = group.ages
    source = f"For ages {youngest:g} to {oldest:g}: {group.rows} children among the controls."
    return adults, [AgeGroup(ages=(youngest, oldest), source=source, ranges=group.ranges)], []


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


def _by_sex(controls: list[Assessment]) -> dict[Who, list[Assessment]]:
    women, men = ([control for control in controls if control.person.sex == sex] for sex in "fm")
    return {"any": controls, "f": women, "m": men} if women or men else {"any": controls}


def _controls(controls: list[Assessment], sound: str | None) -> Controls:
    """Those who did not read give only what does not depend on the speech."""
    readers = [control for control in controls if control.conditions.speech_kind not in ("counting", "free")]
    values = {
        measure: _values(readers if "speech" in measure.tasks else controls, measure, sound)
        for measure in JUDGED_MEASURES.values()
    }
    return _summed_up(controls, values, FEWEST)


def counting_controls(controls: list[Assessment], sound: str | None, fewest: int = FEWEST) -> Controls:
    of_speech = [measure for measure in JUDGED_MEASURES.values() if "speech" in measure.tasks]
    return _summed_up(controls, {measure: _values(controls, measure, sound) for measure in of_speech}, fewest)


def _summed_up(controls: list[Assessment], values: dict[JudgedMeasure, Floats], fewest: int) -> Controls:
    """A range with two limits needs FEWEST values in any case."""
    ages = [float(control.person.age) for control in controls if control.person.age is not None]
    return Controls(
        rows=len(controls),
        ages=(min(ages), float(np.median(ages)), max(ages)) if ages else None,
        ranges={
            measure.name: range_of(usable, measure)
            for measure, usable in values.items()
            if usable.size >= (FEWEST if measure.worse == "either" else fewest)
        },
    )


def _values(controls: list[Assessment], measure: JudgedMeasure, sound: str | None) -> Floats:
    taken = [each.measurement(measure) for each in controls if not each.conditions.is_other_sound(measure, sound)]
    values = np.array([measurement.estimate().value for measurement in taken if not measurement.spoiled_by()])
    return values[np.isfinite(values)]


def _distinct(controls: list[Assessment], name: str) -> list[str]:
    """Return the values of one field of their provenance."""
    return sorted({getattr(control.provenance, name) for control in controls} - {None})


def _only(controls: list[Assessment], name: str, where: str) -> str | None:
    values = _distinct(controls, name)
    if len(values) > 1:
        raise ConfigError(f"{where}: the rows differ in {name} ({', '.join(values[:3])}); measure all controls alike")
    return next(iter(values), None)


def _revisions(controls: list[Assessment], where: str) -> dict[str, str]:
    revisions: dict[str, str] = {}
    for control in controls:
        for stage, revision in (control.provenance.revisions or {}).items():
            if revisions.setdefault(stage, revision.text) != revision.text:
                raise ConfigError(f"{where}: the rows differ in their revision of {stage}; measure all controls alike")
    return revisions


def _usual_sound(controls: list[Assessment]) -> str | None:
    sounds = Counter(control.conditions.sound for control in controls)
    named = [sound for sound in (*VOWELS, "speech") if sounds[sound]]
    return max(named, key=sounds.__getitem__, default=None)


def _left_out(every: Sequence[Assessment], controls: list[Assessment], sound: str | None) -> list[str]:
    faults = Counter(
        code
        for control in controls
        for code in {code for measure in JUDGED_MEASURES.values() for code in control.measurement(measure).spoiled_by()}
    )
    others = sum(control.conditions.is_other_sound(JUDGED_MEASURES["f0_median_hz"], sound) for control in controls)
    uncorrected = faults.pop(UNCORRECTED, 0)
    counts = ", ".join(f"{code} in {count}" for code, count in sorted(faults.items()))
    notes = [
        len(controls) < len(every) and f"Rows with an error were left out: {len(every) - len(controls)}.",
        others and f"Rows of another sound than {sound} were left out: {others}.",
        faults and f"Values that a fault has spoilt were left out: {counts}.",
        uncorrected and f"In {uncorrected} fair or poor recordings, values that have no correction were left out.",
    ]
    return [note for note in notes if isinstance(note, str)]


def _too_few(norms: Norms, controls: list[Assessment]) -> list[str]:
    everyone = norms.groups["any"]
    notes = []
    given = [
        name
        for name, measure in JUDGED_MEASURES.items()
        if any(each.measurement(measure).has_value for each in controls)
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
