"""The analyses of one file: one for all of it, or one for each interval of its TextGrid."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import Generic, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from voicereport.analysis.analysis import Analysis, Spread
from voicereport.analysis.opening import analysis_of
from voicereport.analysis.rows import outcome_cells, settings_cells
from voicereport.audio.decode import STANDARD_INPUT
from voicereport.audio.load import MissingPart, Selection, load_parts
from voicereport.audio.on_disk import LONG_S
from voicereport.audio.sources import Source
from voicereport.columns import Result, Row
from voicereport.errors import InputError, reason_for
from voicereport.model import Recording
from voicereport.pipeline.pipeline import Pipeline

R = TypeVar("R")


class Analysing(Struct, Generic[R], frozen=True):
    pipeline: Pipeline
    use: Callable[[Analysis], Iterable[R]]  # what is done with each analysis
    failed: Callable[[Exception, str], R]  # what stands in for a failure, given its segment
    holds_whole: bool = False  # the use needs all of a long recording's sound at once
    is_report: bool = False  # the use needs nothing but the pipeline's measures

    def of_file(self, source: Source, selection: Selection, spread: Spread, context_s: float = 0) -> Iterator[R]:
        """Several intervals are shared among the cores if they are long together; else the stretches of each are.

        Each interval comes with `context_s` of sound on each side.
        """
        try:
            parts = load_parts(source, selection, context_s)
            lengths_s = [part.length_s for part in parts if isinstance(part, Recording)]
            if sum(lengths_s) > LONG_S >= max(lengths_s, default=0):
                yield from chain.from_iterable(spread(partial(self._listed, parts), range(len(parts))))
            else:
                yield from chain.from_iterable(self.of_part(part, spread) for part in parts)
        except Exception as error:
            yield self.failed(error, "")

    def of_part(self, part: Recording | MissingPart, spread: Spread = map) -> Iterator[R]:
        try:
            if isinstance(part, MissingPart):
                raise InputError(part.reason)
            yield from self.use(
                analysis_of(part, self.pipeline, spread, is_whole=self.holds_whole, is_report=self.is_report)
            )
        except Exception as error:
            yield self.failed(error, part.segment)

    def _listed(self, parts: list[Recording | MissingPart], at: int) -> list[R]:
        return list(self.of_part(parts[at]))


class TrackJob(Struct, frozen=True, dict=True):
    """The job of the commands that list each recording's cycles, frames, parts or scores."""

    sources: Sequence[Source]
    pipeline: Pipeline
    selection: Selection
    tabulate: Callable[[Analysis], Result | Iterator[Result]]  # which may give a long series in pieces
    holds_whole: bool = False

    def __len__(self) -> int:
        return len(self.sources)

    @property
    def reads_standard_input(self) -> bool:
        return any(source.path == STANDARD_INPUT for source in self.sources)

    @cached_property
    def settings(self) -> Row:
        """The cells that say what made each row."""
        return settings_cells(self.pipeline, self.selection.given)

    def __call__(self, number: int, spread: Spread = map) -> Iterator[Result]:
        analysing = Analysing(self.pipeline, self._results, partial(self._failure, number), self.holds_whole)
        return analysing.of_file(self.sources[number], self.selection, spread)

    def failed(self, number: int, reason: str) -> list[Result]:
        return [self._failure(number, InputError(reason), "")]

    def _results(self, analysis: Analysis) -> Iterator[Result]:
        tabulated = self.tabulate(analysis)
        for result in [tabulated] if isinstance(tabulated, Result) else tabulated:
            yield replace(result, row=result.row | self.settings)

    def _failure(self, number: int, error: Exception, segment: str) -> Result:
        file = self.sources[number].path
        message = f"{file}: {reason_for(error)}"
        row = {"file": file, "segment": segment or None} | outcome_cells((), message) | self.settings
        return Result(row, error=message)
