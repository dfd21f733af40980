"""An assessment as a notebook wants it: with its verdicts, and ready to give its row and its sheet."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from voicereport.api.arguments import PathLike, path_or_none, public
from voicereport.api.frames import frame_of
from voicereport.assessment import assessment
from voicereport.assessment.assessment import Measurement
from voicereport.assessment.person import Person
from voicereport.assessment.provenance import Provenance
from voicereport.columns import Result, Row, defined
from voicereport.errors import ConfigError
from voicereport.findings.finding import Finding, codes_of
from voicereport.judging.judge import Judgements
from voicereport.output.formats import ROW_FORMATS, row_writer, writing
from voicereport.output.naming import FIGURE_SUFFIXES, PAGE_SUFFIXES
from voicereport.output.sink import Sink, write_whole
from voicereport.workflow.assessing import AssessJob

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from voicereport.views.sheet import Sheet
    from voicereport.views.sheet_pictures import Tracks

WIDTH = 80  # of its text
FRAME_COLUMNS = (
    *("column", "label", "unit", "measured", "value", "low", "high"),
    *("verdict", "reason", "borderline", "range_low", "range_high", "difference", "change", "findings"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """What `assess` and `avqi` give. `print` shows it as the command does. It keeps the sound, to draw it."""

    _assessment: assessment.Assessment
    judgements: Judgements
    _tracks: "Tracks | None"
    _job: AssessJob
    _inputs_hash: str | None

    def __repr__(self) -> str:
        verdicts = [judgement.verdict for judgement in self.judgements.values()]
        counts = (f"{verdicts.count(each)} {each.replace('_', ' ')}" for each in ("outside", "within", "not_judged"))
        ranges = f"; {', '.join(counts)}" if self.judgements.ranges else ""
        return f"<Assessment of {self._assessment.file}: {', '.join(codes_of(self.findings)) or 'no findings'}{ranges}>"

    def __str__(self) -> str:
        from rich.console import Console

        from voicereport.views.terminal.sheet import laid_out
        from voicereport.views.terminal.tables import text_of

        console = Console(
            file=io.StringIO(), width=WIDTH, highlight=False, markup=False, emoji=False, force_jupyter=False
        )
        return text_of(console, laid_out(self.sheet(), WIDTH)).rstrip()

    @property
    def findings(self) -> Sequence[Finding]:
        return (*self._assessment.findings, *self.judgements.findings)

    @property
    def measurements(self) -> Mapping[str, Measurement]:
        """The measures that can have a range or a change, by their names without `vowel_`."""
        return self._assessment.measurements

    @property
    def person(self) -> Person:
        return self._assessment.person

    @property
    def provenance(self) -> Provenance:
        return self._assessment.provenance

    def row(self) -> Row:
        """Return the command's row, by column name. An undefined value is None."""
        row = self._job.row_for(self._assessment, self.judgements, self._inputs_hash)
        return {column.name: row.get(column.name) for column in self._job.columns}

    def to_frame(self) -> "DataFrame":
        """Return a line for each measurement, with its interval, its verdict and its change."""
        lines = []
        for judgement in self.judgements.values():
            measurement = judgement.measurement
            limits = judgement.range.bounds if judgement.range else (None, None)
            cells = (
                *(measurement.column.name, measurement.measure.label, measurement.column.unit),
                *(measurement.measured.value, *judgement.estimate),
                *(judgement.verdict, judgement.reason or None, judgement.is_borderline, *map(defined, limits)),
                *(judgement.difference, judgement.change, ";".join(codes_of(measurement.findings)) or None),
            )
            lines.append(dict(zip(FRAME_COLUMNS, cells, strict=True)))
        frame = frame_of(lines, FRAME_COLUMNS).astype({"range_low": float, "range_high": float})
        return frame.set_index("column")

    @public
    def sheet(self, *, title: str | None = None, language: PathLike | None = None) -> "Sheet":
        """Return all that the sheet says, before it is laid out. `language` is a code, or the path of a .po file."""
        from voicereport.views.languages import language_for
        from voicereport.views.sheet import sheet_of

        return sheet_of(
            self._assessment, self.judgements, self._tracks, language_for(path_or_none(language)), title=title
        )

    def plot(self, *, title: str | None = None, language: PathLike | None = None) -> "Figure":
        """Draw the sheet."""
        from voicereport.views.pdf.sheet import draw_sheet

        return draw_sheet(self.sheet(title=title, language=language))

    @public
    def save(
        self, path: PathLike, *, title: str | None = None, language: PathLike | None = None, sound: bool = True
    ) -> None:
        """Write the sheet as PDF, PNG, SVG or HTML, or the row as CSV, TSV, JSON or a workbook, by the suffix.

        With `sound=False`, a page does not hold the patient's voice. A file that somebody else wrote is set aside.
        """
        target = Path(path)
        suffix = target.suffix.lower()
        if suffix in ROW_FORMATS:
            with writing(row_writer(ROW_FORMATS[suffix], Sink(target), self._job.shape)) as writer:
                writer.write([Result(self.row())])
        elif suffix in FIGURE_SUFFIXES + PAGE_SUFFIXES:
            from voicereport.workflow.sheet_files import sheet_bytes

            sheet = self.sheet(title=title, language=language)
            write_whole(
                target, sheet_bytes(sheet, suffix, with_sound=sound, textgrids=self._job.assessor.selection.textgrids)
            )
        else:
            raise ConfigError(f"{target}: the name must end in {', '.join((*FIGURE_SUFFIXES, '.html', *ROW_FORMATS))}")
