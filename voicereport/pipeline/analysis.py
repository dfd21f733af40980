"""Running steps on one recording, each at most once."""

from typing import Any

from voicereport.analyzers.registry import METHODS, Step
from voicereport.analyzers.span import SpanSettings
from voicereport.columns import Row
from voicereport.errors import Unavailable
from voicereport.model import Recording, Span
from voicereport.pipeline.config import Pipeline
from voicereport.pipeline.steps import SHARED, needs

SIGNALS = {"voice": "microphone signal", "egg": "EGG"}


class Analysis:
    """`analysis["cycles"]` is a named result; `analysis.run(step)` fills a step's parameters with them."""

    def __init__(self, recording: Recording, pipeline: Pipeline) -> None:
        self.recording, self.pipeline = recording, pipeline
        self.row: Row = {}
        self._done: dict[Step, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name in SIGNALS:
            if (signal := getattr(self.recording, name)) is None:
                raise Unavailable(f"has no {SIGNALS[name]}")
            return signal
        if name in ("recording", "row"):
            return getattr(self, name)
        if name == "span":
            return self._span()
        return self.run(METHODS[name][self.pipeline.methods[name]].step if name in METHODS else SHARED[name])

    def run(self, step: Step) -> Any:
        if step not in self._done:
            arguments = {
                name: self.pipeline.settings(kind) if kind else self[name] for name, kind in needs(step).items()
            }
            self._done[step] = step(**arguments)
        return self._done[step]

    def _span(self) -> Span:
        """Finding the steady part needs the microphone, and costs time that `whole` should not pay."""
        if self.recording.voice and self.pipeline.settings(SpanSettings).part == "steady":
            return Span(*map(float, self["phonation"].span))
        return Span(0, self.recording.length_s)

    def attempt(self, step: Step) -> Any:
        """As `run`, but None when the recording lacks a signal that the step needs."""
        try:
            return self.run(step)
        except Unavailable:
            return None
