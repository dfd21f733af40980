"""Sheets, pages, courses and plots as files. A picture that fails costs no number: it becomes a finding."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from msgspec.structs import replace

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.rows import outcome_cells
from voicereport.assessment.assessment import Assessment
from voicereport.columns import Column, Result
from voicereport.errors import reason_for
from voicereport.findings.finding import Finding, finding
from voicereport.output.naming import PAGE_SUFFIXES, Targets
from voicereport.output.sink import write_whole
from voicereport.phrases import Language
from voicereport.views.assessed import Assessed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from voicereport.judging.judge import Judgements
    from voicereport.judging.ranges import Ranges
    from voicereport.views.sheet import Sheet
    from voicereport.views.sheet_pictures import Tracks


def sheet_bytes(sheet: "Sheet", suffix: str, *, with_sound: bool = True, textgrids: str | None = None) -> bytes:
    """Lay a sheet out for a file with this suffix."""
    if suffix.lower() in PAGE_SUFFIXES:
        from voicereport.views.page.sheet import page_of

        return page_of(sheet, with_sound=with_sound, textgrids=textgrids)
    from voicereport.views.pdf.sheet import draw_sheet

    return figure_bytes(partial(draw_sheet, sheet), suffix)


def figure_bytes(draw: Callable[[], "Figure"], suffix: str) -> bytes:
    from voicereport.views.plots.drawing import as_bytes

    return as_bytes(draw(), suffix)


def _places(every: Iterable[Targets], file: str, segment: str) -> list[tuple[Path, str]]:
    return [(targets.of(file, segment), targets.subject(file)) for targets in every]


def _written(places: Iterable[tuple[Path, str]], make: Callable[[str], bytes]) -> list[Finding]:
    """Write what `make` gives for each path's suffix, and return a finding for each failure.

    Each path comes with the recording that it tells of, where its name might serve another one too.
    """
    findings = []
    for path, subject in places:
        try:
            write_whole(path, make(path.suffix), subject)
        except Exception as error:
            findings.append(finding("no_plot", "cause", cause=reason_for(error)))
    return findings


@dataclass(frozen=True)
class SheetFiles:
    targets: Sequence[Targets]
    title: str | None = None
    with_sound: bool = True
    textgrids: str | None = None

    def write(self, now: Assessment, judgements: "Judgements", tracks: "Tracks", language: Language) -> list[Finding]:
        from voicereport.views.sheet import sheet_of

        sheet = sheet_of(now, judgements, tracks, language, title=self.title)
        make = partial(sheet_bytes, sheet, with_sound=self.with_sound, textgrids=self.textgrids)
        return _written(_places(self.targets, now.file, now.segment), make)


@dataclass(frozen=True)
class CourseFiles:
    targets: Targets  # by the number of the course, as text

    def write(
        self, number: int, visits: Sequence[Assessment], ranges: "Ranges | None", language: Language
    ) -> list[Finding]:
        from voicereport.views.pdf.course import draw_course

        make = partial(figure_bytes, partial(draw_course, visits, ranges, language))
        return _written([(self.targets.of(str(number)), "")], make)


@dataclass(frozen=True)
class Plotted:
    """Tabulates a recording's track, and plots it too."""

    tabulate: Callable[[Analysis], Result]
    draw: Callable[[Analysis, Result], "Figure"]
    targets: Sequence[Targets]

    def __call__(self, analysis: Analysis) -> Result:
        result, recording = self.tabulate(analysis), analysis.recording
        make = partial(figure_bytes, partial(self.draw, analysis, result))
        findings = (*result.findings, *_written(_places(self.targets, recording.file, recording.segment), make))
        return replace(result, row=result.row | outcome_cells(findings), findings=findings)


@dataclass(frozen=True)
class Index:
    """The page that lists a batch's pages."""

    path: Path
    pages: Targets
    title: str | None

    def following(self, results: Iterator[Result], columns: Sequence[Column]) -> Generator[Result, None, None]:
        """Pass the results on, and write the index after them, even if the batch is interrupted."""
        from voicereport.views.page.index import index_of

        lines = []
        try:
            for result in results:
                if isinstance(result, Assessed) and (line := result.line):
                    page = None if line.error else self.pages.existing(line.file, line.segment)
                    link = quote(os.fsencode(page.relative_to(self.path.parent).as_posix())) if page else None
                    lines.append((line, link))
                yield result
        finally:
            if lines:
                write_whole(self.path, index_of(lines, columns, self.title))
