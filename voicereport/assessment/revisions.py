"""What made a value, stage by stage, so that two values can be told to be comparable or not.

A stage's revision covers its code, its trained file and its settings, and nothing else. When a change to the code moves
a stage's values, raise its `since` here, or that of its method in `analysis.METHODS`.
"""

import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from voicereport.analysis.analysis import METHODS
from voicereport.analyzers.egg.contacts import EggSettings
from voicereport.analyzers.pitch.auto_pitch import AutoSettings
from voicereport.analyzers.span import SpanSettings
from voicereport.assessment.judged_measures import JudgedMeasure
from voicereport.measures.perturbation import PerturbationSettings
from voicereport.pipeline.pipeline import Pipeline, short_hash
from voicereport.settings import Settings

PACKAGE = Path(__file__).parent.parent
DIGITS = 6  # of each hash
SORTING = ("parts", "speakers")  # every measure rests on these, where they were used
CORRECTION = "correction"  # a corrected value rests on this too


class Revision(NamedTuple):
    since: str  # the first release in which the code gave these values
    trained: str = ""  # a hash of its trained file, if it has one
    settings: str = ""  # a hash of its method and settings, if it has any

    @staticmethod
    def of(text: str) -> "Revision":
        return Revision(*text.split("/")[: len(Revision._fields)])

    @property
    def text(self) -> str:
        return "/".join(self).rstrip("/")


class Stage(NamedTuple):
    since: str
    trained_file: str = ""  # within the package
    method: str = ""  # the kind of method that the pipeline chooses for it
    settings: Callable[[Pipeline], Iterable[type[Settings] | None]] = lambda _: ()


def _of_span(pipeline: Pipeline) -> list[type[Settings]]:
    return [SpanSettings, AutoSettings] if pipeline.settings(SpanSettings).part == "steady" else [SpanSettings]


def _of_correction(_: Pipeline) -> list[type[Settings] | None]:
    """The correction is given the default cycles, whatever the pipeline has chosen."""
    method = next(iter(METHODS["cycles"].values()))
    return [method.settings, *method.also_uses]


STAGES = {
    # The finder of parts was trained again for 0.3.0. By itself, that moves no value past its retest limit.
    "parts": Stage("0.2.0", "analyzers/parts/weights.json"),
    "speakers": Stage("0.2.0", "analyzers/speakers/model.json"),
    "span": Stage("0.2.0", settings=_of_span),
    "pitch": Stage("0.2.0", method="pitch"),
    "cycles": Stage("0.2.0", method="cycles", settings=lambda _: [PerturbationSettings]),
    "hnr": Stage("0.2.0"),
    "cpps": Stage("0.2.0"),
    "gne": Stage("0.2.0"),
    "egg": Stage("0.2.0", settings=lambda _: [EggSettings]),
    "indices": Stage("0.2.0"),
    "range": Stage("0.3.0", settings=lambda _: [AutoSettings]),
    CORRECTION: Stage("0.3.0", "correction/model.json", settings=_of_correction),
}


def revisions_of(pipeline: Pipeline, stages: Iterable[str]) -> dict[str, Revision]:
    used = set(stages)
    return {name: _revision(stage, pipeline) for name, stage in STAGES.items() if name in used}


def stages_of(measures: Iterable[JudgedMeasure]) -> set[str]:
    return {stage for measure in measures for stage in measure.stages}


def as_text(revisions: Mapping[str, Revision]) -> str:
    return ";".join(f"{stage}={revision.text}" for stage, revision in revisions.items())


def from_text(text: str) -> dict[str, Revision]:
    pairs = (pair.partition("=") for pair in text.split(";") if pair)
    return {stage: Revision.of(revision) for stage, _, revision in pairs}


def release_number(version: str) -> tuple[int, ...]:
    """Return a key by which releases sort. What is no version comes before them all."""
    parts = version.split(".")
    return tuple(map(int, parts)) if all(part.isdecimal() and len(part) < 9 for part in parts) else ()


def _revision(stage: Stage, pipeline: Pipeline) -> Revision:
    since, sections, name = stage.since, list(stage.settings(pipeline)), ""
    if stage.method:
        name = pipeline.methods[stage.method]
        method = METHODS[stage.method][name]
        since = max(since, method.since, key=release_number)
        sections += [method.settings, *method.also_uses]
    settings = {kind.section: pipeline.settings(kind).hashed for kind in sections if kind}
    return Revision(
        since,
        _hash_of_file(stage.trained_file) if stage.trained_file else "",
        short_hash([name, settings])[-DIGITS:] if name or settings else "",
    )


@cache
def _hash_of_file(name: str) -> str:
    """A checkout on Windows may end its lines differently."""
    content = (PACKAGE / name).read_bytes().replace(b"\r", b"")
    return f"{zlib.crc32(content):08x}"[-DIGITS:]
