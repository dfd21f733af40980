"""Reference ranges, and their stored form."""

import math
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import yaml

from voicereport.assessment.judged_measures import JUDGED_MEASURES, JudgedMeasure
from voicereport.assessment.person import ADULT_AGE, Person, Sex
from voicereport.assessment.provenance import Provenance
from voicereport.assessment.revisions import Revision
from voicereport.errors import ConfigError
from voicereport.findings.rules import Family
from voicereport.measures.level_scale import LevelScale
from voicereport.pipeline.config import SHIPPED_FOLDER, shipped
from voicereport.pipeline.validation import require_known
from voicereport.pipeline.yaml_file import read_mapping

FORMAT = 3
# The first has neither `values`, `counting`, `by_age` nor `levels`, and only the third has `revisions`.
FORMATS = ("1", "2", "3")
NORMS_FOLDER = SHIPPED_FOLDER / "norms"
HEADER = """\
# Reference ranges, for `voicereport report --norms` and `voicereport visit --norms`.
# 95 % of the controls lie within `low` and `high`. Each has a 90 % confidence interval,
# whose end is null where the controls are too few to give one.
"""
Who = Literal["any", "f", "m"]
Confidence = tuple[float | None, float | None]


class ReferenceRange(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    n: Annotated[int, msgspec.Meta(ge=1)]
    median: float | None = None
    low: float | None = None
    low_interval: Confidence | None = None
    high: float | None = None
    high_interval: Confidence | None = None

    def __post_init__(self) -> None:
        given = [limit for limit in (self.low, self.high) if limit is not None]
        if not given or not all(map(math.isfinite, given)) or given != sorted(given):
            raise ValueError("a range needs a finite `low` or `high`, and `low` cannot be above `high`")

    @property
    def bounds(self) -> tuple[float, float]:
        return -math.inf if self.low is None else self.low, math.inf if self.high is None else self.high

    def shifted(self, by: float) -> "ReferenceRange":
        median, low, high = (None if each is None else each + by for each in (self.median, self.low, self.high))
        return ReferenceRange(self.n, median, low, high=high)

    def holds(self, value: float) -> bool:
        return self.bounds[0] <= value <= self.bounds[1]


class Controls(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, kw_only=True):
    rows: int
    ages: tuple[float, float, float] | None = None  # the lowest, the median and the highest
    ranges: dict[str, ReferenceRange]


class AgeGroup(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """Ranges that take the place of the others, for a person of this sex and age."""

    sex: Who = "any"
    ages: tuple[float, float]  # whole years, from and to
    source: str = ""
    ranges: dict[str, ReferenceRange]


class Norms(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    format: int
    description: str = ""
    version: str | None = None
    pipeline: str | None = None
    analysis_hash: str | None = None
    settings_hashes: list[str] = []
    revisions: dict[str, str] = {}  # of each stage that made the controls' values
    sound: str | None = None  # the `part` that the report's measures were taken from
    values: Literal["corrected", "measured"] = "measured"  # which of a row's values these ranges are for
    groups: dict[Who, Controls]
    counting: dict[Who, Controls] = {}  # what depends on the speech, from the controls who counted
    by_age: list[AgeGroup] = []
    levels: LevelScale | None = None

    @property
    def provenance(self) -> Provenance:
        stages = {stage: Revision.of(text) for stage, text in self.revisions.items()}
        return Provenance(self.version, self.pipeline, self.analysis_hash, None, stages)

    @property
    def measures(self) -> set[str]:
        """The names of those that have a range for anyone."""
        groups: list[Controls | AgeGroup] = [*self.groups.values(), *self.counting.values(), *self.by_age]
        return {name for group in groups for name in group.ranges}

    def hold_at(self, age: float | None) -> bool:
        """Tell whether `groups` judge a person of this age. A child needs controls as young, and an adult adults."""
        ages = self.groups["any"].ages if "any" in self.groups else None
        if age is None:
            return True
        if age >= ADULT_AGE:
            return ages is None or ages[2] >= ADULT_AGE
        return ages is not None and math.floor(ages[0]) <= age <= ages[2] and ages[1] < ADULT_AGE

    def age_groups_of(self, person: Person) -> list[AgeGroup]:
        fitting = (each for each in self.by_age if each.sex in ("any", person.sex))
        return [each for each in fitting if person.age is not None and each.ages[0] <= person.age < each.ages[1] + 1]

    def range_for(self, measure: JudgedMeasure, person: Person, *, is_counting: bool = False) -> ReferenceRange | None:
        if not (is_counting and "speech" in measure.tasks):
            for group in self.age_groups_of(person):
                if measure.name in group.ranges:
                    return group.ranges[measure.name]
        return self.range_of(measure, person.sex, is_counting=is_counting) if self.hold_at(person.age) else None

    def range_of(self, measure: JudgedMeasure, sex: Sex | None, *, is_counting: bool = False) -> ReferenceRange | None:
        """Return the range for this sex. That of all the controls stands in for a sex with too few, but never for its
        pitch.
        """
        knows_the_text = self.format > 1 and "speech" in measure.tasks
        groups = self.counting if is_counting and knows_the_text else self.groups
        own = groups.get(sex) if sex else None
        if own and measure.name in own.ranges:
            return own.ranges[measure.name]
        is_pitch = measure.family is Family.PITCH and measure.name.endswith("_hz")
        if "any" not in groups or (is_pitch and sex and len(groups) > 1):
            return None
        return groups["any"].ranges.get(measure.name)


def locate(name: str) -> Path:
    known = shipped(NORMS_FOLDER)
    if name not in known and not Path(name).suffix and not Path(name).exists():
        require_known(name, known, "norms")
    return known.get(name, Path(name))


def read_norms(path: Path) -> Norms:
    document = read_mapping(path)
    if "groups" not in document:
        raise ConfigError(f"{path}: holds no reference ranges; make them with `voicereport norms`")
    if str(document.get("format")) not in FORMATS:
        known = ", ".join(FORMATS)
        raise ConfigError(f"{path}: format {document.get('format')} is not known; this release reads formats {known}")
    try:
        norms = msgspec.convert(document, Norms, strict=False)
        for name in sorted(norms.measures):
            require_known(name, JUDGED_MEASURES, "measure")
    except (msgspec.ValidationError, ConfigError) as error:
        raise ConfigError(f"{path}: {error}") from error
    return norms


class _Dumper(yaml.SafeDumper):
    def represent_mapping(self, tag: str, mapping: object, flow_style: bool | None = None) -> yaml.MappingNode:
        """A range takes one line."""
        return super().represent_mapping(tag, mapping, "n" in mapping)  # type: ignore[arg-type,operator]


def as_yaml(norms: Norms) -> str:
    document = msgspec.json.decode(msgspec.json.encode(norms))  # lists for tuples
    return HEADER + yaml.dump(
        document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=120, default_flow_style=None
    )
