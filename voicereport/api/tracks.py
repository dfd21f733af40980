"""Tracks as a notebook wants them: each gives a DataFrame and a plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from voicereport import model
from voicereport.analysis import series
from voicereport.analysis.analysis import Analysis
from voicereport.analysis.opening import analysis_of
from voicereport.analysis.parts import PARTS
from voicereport.api.frames import frame_of, table_of
from voicereport.columns import Column, Result, Row, defined
from voicereport.findings.finding import Finding
from voicereport.measures.phonetics import formant_arrays
from voicereport.model import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Track:
    """A track holds no sound, so that many of them take little memory."""

    __slots__ = ("start_s",)  # and so no field of the track
    start_s: float  # of its sound, within the file

    def arrays(self) -> dict[str, Floats]:
        """Return its numbers by the names of the command's columns. Times are from the first sample."""
        raise NotImplementedError

    def to_frame(self) -> "DataFrame":
        """Return the command's table, whose times are from the start of the file."""
        return frame_of(self._in_file())

    def plot(self) -> "Figure":
        """Draw it over time. `voicereport.series(...).plot()` draws the command's fuller plot, with the sound."""
        from voicereport.views.plots.contours import draw_contours

        return draw_contours(self._in_file())

    def _in_file(self) -> dict[str, Floats]:
        arrays = self.arrays()
        return arrays | {"time_s": arrays["time_s"] + getattr(self, "start_s", 0)}


class Cycles(model.Cycles, Track):
    """One mark per vocal cycle, in rising order."""

    @staticmethod
    def found_in(analysis: Analysis) -> model.Cycles:
        return analysis.cycles

    def arrays(self) -> dict[str, Floats]:
        return series.cycle_arrays(self)


class Closures(model.Closures, Track):
    """Glottal closure instants, and what the method knows of each, by column name."""

    @staticmethod
    def found_in(analysis: Analysis) -> model.Closures:
        return analysis.closures

    def arrays(self) -> dict[str, Floats]:
        return series.closure_arrays(self)


class PitchTrack(model.PitchTrack, Track):
    """F0 at evenly spaced frames; NaN where unvoiced."""

    @staticmethod
    def found_in(analysis: Analysis) -> model.PitchTrack:
        return analysis.pitch

    def arrays(self) -> dict[str, Floats]:
        return series.pitch_arrays(self, "strength")


class FormantTrack(model.FormantTrack, Track):
    """The resonances of the vocal tract in each voiced frame; NaN where one is not clear."""

    @staticmethod
    def found_in(analysis: Analysis) -> model.FormantTrack:
        return analysis.formants

    def arrays(self) -> dict[str, Floats]:
        return {"time_s": self.times, "f0_hz": self.f0_hz} | formant_arrays(self)


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    """What a command lists of one sound. It keeps the sound, to draw it."""

    name: str
    _declared: Sequence[Column]
    _result: Result
    _analysis: Analysis

    @staticmethod
    def of(name: str, analysis: Analysis) -> "Series":
        if name != "parts":
            return Series(
                name, series.SERIES[name].columns(analysis.pipeline), series.tabulate(analysis, name), analysis
            )
        from voicereport.tasks.sorting.syllable_marks import list_parts

        return Series(
            name,
            [column for column in PARTS.columns if column.name not in ("file", "segment")],
            list_parts(analysis),
            analysis,
        )

    def __repr__(self) -> str:
        return f"<Series {self.name} of {self._analysis.recording.file}: {len(self)} rows>"

    def __len__(self) -> int:
        listed = self._result.series if self._result.items is None else self._result.items
        return 0 if listed is None else len(listed)

    @property
    def columns(self) -> list[str]:
        return [column.name for column in self._declared]

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self._result.findings

    def rows(self) -> list[Row]:
        """An undefined value is None. Times are from the start of the file."""
        if self._result.items is not None or self._result.series is None:
            return [{name: item[name] for name in self.columns} for item in self._result.items or []]
        return [dict(zip(self.columns, map(defined, numbers), strict=True)) for numbers in self._result.series.tolist()]

    def to_frame(self) -> "DataFrame":
        return table_of(self.rows(), self._declared)

    def plot(self) -> "Figure":
        """Draw what the command's --plot does."""
        from voicereport.views.plots.tracks import PLOTS

        analysis = self._analysis
        whole = analysis_of(analysis.recording, analysis.pipeline, is_whole=True) if analysis.long else analysis
        return PLOTS[self.name](whole, self._result)
