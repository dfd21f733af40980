"""The options of `visit` for many patients, each seen many times."""

from collections.abc import Sequence
from pathlib import Path

import click
from msgspec import Struct

from voicereport.audio.sources import Source
from voicereport.cli import options as shared
from voicereport.cli.batch import Batch
from voicereport.cli.destination import Destination, check_writable
from voicereport.cli.plotting import figure_targets, files_in_use
from voicereport.errors import ConfigError
from voicereport.output.writer import TableShape, Writer
from voicereport.records.layout import BIDS
from voicereport.records.study import study_groups
from voicereport.text import as_typed
from voicereport.workflow.assessing import AssessJob
from voicereport.workflow.sheet_files import CourseFiles
from voicereport.workflow.visit_names import course_stems


class Clinic(Struct, frozen=True):
    layout: str | None
    before: tuple[str, ...]
    course: Path | None
    study: Path | None

    def check(self, batch: Batch, inputs: Sequence[str | Path | None]) -> None:
        if (self.course or self.study) and not (self.layout or self.before):
            raise ConfigError("--course and --study need each patient's earlier visits: give --layout or --before")
        batch.protect([*self.before, *inputs])
        for target in (self.study, None if self.course is None or self.course.is_dir() else self.course):
            if target and (target is self.study or target.exists()):
                check_writable(target, [*self.before, *inputs])
        targets = [each.resolve() for each in (self.study, batch.destination.path) if each]
        if len(set(targets)) < len(targets):
            raise ConfigError("--study and -o need a file each")

    def study_writer(self, job: AssessJob, batch: Batch) -> Writer | None:
        if self.study is None:
            return None
        destination = Destination(path=self.study)
        if destination.format in ("csv", "tsv"):
            destination = Destination(path=self.study, decimal_comma=batch.destination.decimal_comma)
        return destination.writer(TableShape(study_groups(job.judged_columns, job.patient_columns or ())))

    def course_files(self, job: AssessJob, batch: Batch, recordings: list[Source]) -> CourseFiles | None:
        if self.course is None:
            return None
        stems, taken = course_stems(job.courses), files_in_use(batch, recordings)
        targets = figure_targets(self.course, stems, ".pdf", taken, several=len(job) > 1, option="--course")
        if not targets.is_folder and any(plot.resolve() == self.course.resolve() for plot in batch.plots):
            raise ConfigError("--course and --plot need a file each")
        return CourseFiles(targets)


clinic = shared.together(
    click.option(
        "--layout",
        type=as_typed,
        metavar="PATTERN",
        help=f"Take INPUT as a tree of visits that is laid out like '{{patient}}/{{date}}', or as {BIDS}.",
    ),
    click.option(
        "--before",
        multiple=True,
        type=shared.PATH,
        metavar="REPORT",
        help="Compare each patient with their own earlier visits in this table. You can give several.",
    ),
    click.option(
        "--course", type=click.Path(path_type=Path), help="Draw each patient's course over time into this folder."
    ),
    click.option(
        "--study",
        type=click.Path(dir_okay=False, readable=False, path_type=Path),
        help="Write each patient's first visit, last visit and change to this table.",
    ),
    shared.gathered("clinic", Clinic),
)
