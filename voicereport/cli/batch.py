"""What every analysing command is given, and the recordings that it names."""

import os
import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import click
from msgspec import Struct, field
from msgspec.structs import replace

from voicereport.analysis.calibration import calibration_from
from voicereport.analysis.measures import with_levels
from voicereport.audio.decode import STANDARD_INPUT
from voicereport.audio.load import Selection
from voicereport.audio.sources import Source, expanded, find_sources
from voicereport.cli.destination import COMPANIONS, Destination, check_writable, textgrids_apart
from voicereport.cli.options import Calibrating, PipelineChoice, gathered
from voicereport.errors import ConfigError
from voicereport.pipeline.pipeline import Pipeline
from voicereport.text import printable

RESULTS = ("visit.csv", "visit.html", "visit.pdf")  # what `record` leaves beside the recordings


class Batch(Struct, frozen=True, dict=True):
    inputs: tuple[str, ...]
    choice: PipelineChoice
    destination: Destination
    selection: Selection
    jobs: int | None
    method: str | None = None
    plot: tuple[Path, ...] = ()
    no_sound: bool = False
    calibrating: Calibrating = field(default_factory=Calibrating)

    @property
    def plots(self) -> list[Path]:
        return list(dict.fromkeys(self.plot))

    @cached_property
    def paths(self) -> Sequence[str]:
        return expanded(self.inputs) if sys.platform == "win32" else self.inputs

    @cached_property
    def calibrated(self) -> Selection:
        given = self.calibrating
        found = calibration_from(given.tone, given.spl_offset, given.weighting, given.distance, self.selection.channel)
        return replace(self.selection, calibration=found)

    def pipeline(self, kind: str = "") -> Pipeline:
        """`kind` is what --method chooses."""
        pipeline = self.choice.load(over={f"methods.{kind}": self.method} if self.method else {})
        return with_levels(pipeline) if self.calibrated.calibration else pipeline

    def protect(self, inputs: Sequence[str | Path | None]) -> None:
        """Refuse to write a result or a plot over one of these."""
        for target in (self.destination.path, *self.plots):
            if target and os.path.isfile(target):  # noqa: PTH113 (Path.is_file raises on odd names)
                check_writable(target, inputs)

    def sources(self, pipeline: Pipeline) -> list[Source]:
        given = self.paths
        tone = self.calibrating.tone
        if given.count(STANDARD_INPUT) > 1:
            raise ConfigError("standard input (-) can be read only once")
        if not any(path == STANDARD_INPUT or os.path.lexists(path) for path in given):
            raise ConfigError(f"{given[0]}: no such file or folder")
        others: list[str] = []
        sources = find_sources(given, others)
        _tell_passed_over([path for path in others if not path.lower().endswith(COMPANIONS + RESULTS)])
        if not sources:
            raise ConfigError(f"no recordings in {', '.join(given)}")
        if self.selection.egg and len(sources) > 1:
            raise ConfigError(f"--egg belongs to one recording, and there are {len(sources)}")
        textgrids = textgrids_apart(self.selection.textgrids, sources)
        check_writable(
            self.destination.path, [self.selection.egg, tone and tone[0], *pipeline.files, *textgrids], sources=sources
        )
        return sources


as_batch = gathered("batch", Batch)


def _tell_passed_over(paths: list[str]) -> None:
    if paths:
        count = (
            "1 file that is no recording:" if len(paths) == 1 else f"{len(paths)} files that are no recordings, such as"
        )
        click.echo(f"Passed over {count} {printable(paths[0])}", err=True)
