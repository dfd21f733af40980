"""What the commands declare, brought together: the sections of a pipeline file, and the columns of stored tables."""

from collections.abc import Mapping
from pathlib import Path

from voicereport.analysis.analysis import METHODS
from voicereport.analysis.measures import MEASURES
from voicereport.analysis.rows import RECORDING
from voicereport.analyzers.closures.loma import LomaSettings
from voicereport.analyzers.formants.settings import FormantSettings
from voicereport.analyzers.span import SpanSettings
from voicereport.columns import Column, Group
from voicereport.measures.perturbation import PerturbationSettings
from voicereport.pipeline.config import BASE, PLAIN_KEYS, Vocabulary, read_pipeline
from voicereport.pipeline.describe import as_yaml
from voicereport.pipeline.pipeline import Pipeline
from voicereport.settings import Settings


def _analysis_sections() -> list[type[Settings]]:
    of_methods = (method.settings for methods in METHODS.values() for method in methods.values() if method.settings)
    return list(dict.fromkeys([SpanSettings, *of_methods, LomaSettings, PerturbationSettings, FormantSettings]))


def load_pipeline(name: str | Path = BASE, overrides: Mapping[str, object] | None = None) -> Pipeline:
    """Return a shipped pipeline or a YAML file, with overrides such as {"salience.f0_max_hz": 500}."""
    measures = {word: entry.kind.group() for word, entry in MEASURES.items()}
    vocabulary = Vocabulary(METHODS, measures, _analysis_sections(), _command_sections, _visit_groups)
    return read_pipeline(name, overrides or {}, vocabulary)


def every_section(pipeline: Pipeline) -> list[Settings]:
    """Also those that its files leave at their defaults."""
    return [*pipeline.analysis_sections.values(), *map(pipeline.settings, _command_sections())]


def section_names() -> set[str]:
    """Return every key that a pipeline file may have at its top."""
    return {*PLAIN_KEYS, *(kind.section for kind in (*_analysis_sections(), *_command_sections()))}


def complete_yaml(pipeline: Pipeline) -> str:
    return as_yaml(pipeline, every_section(pipeline), METHODS)


def stored_columns() -> list[Column]:
    """Of every table that `compare` reads."""
    from voicereport.assessment.pairs import pair_groups

    groups = [RECORDING, *(entry.kind.group() for entry in MEASURES.values()), *pair_groups()]
    return [column for group in groups + _visit_groups(tuple(MEASURES)) for column in group.columns]


def _command_sections() -> list[type[Settings]]:
    from voicereport.scoring.tallies import ScoreSettings
    from voicereport.simulation.registry import SIMULATORS
    from voicereport.tasks.sorting.words import TaskSettings

    return [TaskSettings, ScoreSettings, *(each.settings for each in SIMULATORS.values())]


def _visit_groups(measures: tuple[str, ...]) -> list[Group]:
    from voicereport.assessment.visits import visit_groups

    return visit_groups(measures)
