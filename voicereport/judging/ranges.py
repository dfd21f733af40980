"""The reference ranges that a user has chosen."""

import math
import zlib
from collections.abc import Iterable
from numbers import Real
from pathlib import Path
from typing import NamedTuple

from msgspec import json

from voicereport.assessment.judged_measures import JudgedMeasure
from voicereport.assessment.person import OLDEST, Person, Sex
from voicereport.assessment.provenance import Provenance
from voicereport.assessment.revisions import CORRECTION
from voicereport.errors import ConfigError
from voicereport.judging.norms import Norms, locate, read_norms


class Ranges(NamedTuple):
    norms: Norms
    path: Path
    person: Person = Person()  # the sex and age that were given for all

    @property
    def are_of_measured_values(self) -> bool:
        """Ranges of uncorrected values have the controls' room in them, so they judge uncorrected values."""
        return self.norms.values == "measured"

    def name_for(self, sex: Sex | None) -> str:
        """A sex is named only if it has ranges of its own."""
        return f"{self.path.stem}, {sex}" if sex in self.norms.groups else self.path.stem

    @property
    def identity(self) -> str:
        """The name with a hash, which keeps --resume from joining rows that were judged by two files of one name."""
        age = "" if self.person.age is None else f", age {self.person.age:g}"
        return f"{self.name_for(self.person.sex)}{age}, h{zlib.crc32(json.encode(self.norms)):08x}"

    def hold_for(self, made_by: Provenance, measures: Iterable[JudgedMeasure]) -> bool:
        """Tell whether each of these measures that has a range was measured in the controls as it is now."""
        controls = self.norms.provenance
        if not (controls.version and controls.analysis_hash):
            return False
        # The pitch and cycles of 0.3.0 differ from those of 0.2.0 in a few voices, too few to move a percentile.
        as_later = controls._replace(version="0.3.0") if controls.version == "0.2.0" else controls
        ranged = [measure for measure in measures if measure.name in self.norms.measures]
        is_corrected = not self.are_of_measured_values and any(measure.target for measure in ranged)
        return (not is_corrected or controls.agrees_in(CORRECTION, made_by)) and all(
            (controls if "range" in measure.stages else as_later).measures_like(made_by, measure) for measure in ranged
        )


def ranges_for(norms: str | None, sex: Sex | None = None, age: float | None = None) -> Ranges | None:
    """`norms` is the name of the shipped ranges, or a file."""
    if sex not in (None, "f", "m"):
        raise ConfigError(f"--sex is f or m, and not {sex!r}")
    if age is not None and not (isinstance(age, Real) and 0 <= float(age) <= OLDEST):
        raise ConfigError(f"--age is a number of years up to {OLDEST}, and not {age!r}")
    if (sex or age is not None) and not norms:
        raise ConfigError("--sex and --age choose among reference ranges: give them with --norms, such as adults")
    if not norms:
        return None
    path = locate(norms)
    return Ranges(read_norms(path), path, Person(sex, None if age is None else math.floor(age)))
