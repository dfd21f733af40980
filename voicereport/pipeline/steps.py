"""What each step needs, read from its parameters, and the settings sections that follow from that."""

from functools import cache

from voicereport.analyzers import registry as analyzers
from voicereport.analyzers.registry import Step
from voicereport.analyzers.span import SpanSettings
from voicereport.measures import registry as measures
from voicereport.measures.scoring import tally_closures
from voicereport.settings import Settings
from voicereport.simulation.registry import SIMULATORS

SHARED = analyzers.SHARED | measures.SHARED


@cache
def needs(step: Step) -> dict[str, type[Settings] | None]:
    """Each parameter's name, with its settings class if it is a section of the pipeline."""
    return {
        name: kind if isinstance(kind, type) and issubclass(kind, Settings) else None
        for name, kind in step.__annotations__.items()
        if name != "return"
    }


def _sections_of(steps: list[Step]) -> dict[str, type[Settings]]:
    return {kind.section: kind for step in steps for kind in needs(step).values() if kind}


def analysis_sections() -> dict[str, type[Settings]]:
    steps = [method.step for methods in analyzers.METHODS.values() for method in methods.values()]
    steps += SHARED.values()
    steps += [step for measure in measures.MEASURES.values() for step in (measure.compute, *measure.checks)]
    return {SpanSettings.section: SpanSettings} | _sections_of(steps)


def all_sections() -> dict[str, type[Settings]]:
    return analysis_sections() | _sections_of([tally_closures, *(simulator.run for simulator in SIMULATORS.values())])
