"""The course of `report`, `visit`, `avqi` and `record`: write each assessment as it comes, count, and exit."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

import click
from msgspec import Struct
from msgspec.structs import replace

from voicereport.assessment.person import Case
from voicereport.batch.tally import Tally
from voicereport.cli import options as shared
from voicereport.cli.destination import Destination
from voicereport.cli.running import written
from voicereport.columns import Result
from voicereport.errors import ConfigError
from voicereport.output.delimited import CsvWriter
from voicereport.output.formats import writing
from voicereport.output.writer import Writer
from voicereport.text import printable
from voicereport.views.assessed import Assessed
from voicereport.workflow.assessing import AssessJob

if TYPE_CHECKING:
    from voicereport.workflow.resuming import Finished
    from voicereport.workflow.sheet_files import Index


class Checks(Struct, frozen=True):
    resume: bool = False
    check: bool = False


checks = shared.together(
    click.option(
        "--resume", is_flag=True, help="Keep the rows that the CSV file of -o already has, and measure only the rest."
    ),
    click.option("--check", is_flag=True, help="Exit with code 1 if a value passes a limit of the pipeline."),
    shared.gathered("checks", Checks),
)


def writer_for(job: AssessJob, destination: Destination) -> Writer:
    """For people, one assessment is a sheet, and several are a table with a line for each."""
    shape = job.shape
    if destination.format != "table":
        return destination.writer(shape)
    if not _has_several(job):
        from voicereport.views.terminal.sheet import SheetTable

        return SheetTable(destination.sink(), shape)
    from voicereport.views.notes import on_ranges
    from voicereport.views.terminal.summary import SummaryTable

    footnote = ""
    if job.ranges:
        note = on_ranges(job.ranges, job.ranges.person, job.language)
        footnote = note.text if job.patient_columns is not None else str(note)
    names = [case.path for case in job.cases]
    return SummaryTable(destination.sink(), shape, names, footnote, is_segmented=job.assessor.selection.is_segmented)


def finished_in(writer: Writer, job: AssessJob) -> "tuple[Finished, list[Case]]":
    from voicereport.workflow.resuming import finished_by

    if not writer.sink.path or not isinstance(writer, CsvWriter):
        raise ConfigError("--resume continues a CSV or TSV file; give it with -o")
    return finished_by(job, writer)


def run(
    job: AssessJob,
    writers: Sequence[Writer],
    jobs: int | None = None,
    *,
    indexes: "Sequence[Index]" = (),
    study: Writer | None = None,
    fails_past_limits: bool = False,
) -> int:
    """Write the results with each of the `writers`, and return the exit code."""
    views = {writer.shows for writer in writers}
    job = replace(
        job, gives_sheets="sheet" in views, gives_lines="line" in views or bool(indexes), gives_study=bool(study)
    )
    is_on_screen = any(writer.shows and not writer.sink.path for writer in writers)
    if not is_on_screen:
        _tell_mismatches(job)
    for writer in writers:
        writer.expect(lambda: len(job.cases))
    with ExitStack() as stack:
        for writer in (*writers, *filter(None, [study])):
            stack.enter_context(writing(writer))
        results: Iterator[Result] = stack.enter_context(closing(written(job, writers, jobs, tell=False)))
        results = _with_study(results, study) if study else results
        for index in indexes:
            results = stack.enter_context(closing(index.following(results, job.line_columns)))
        tally = Tally.of(results)
    is_in_file = all(writer.sink.path for writer in writers)
    over_limits = tally.over_limits * fails_past_limits
    counts = [
        (tally.errors * is_in_file, "Rows with an error: {}. The message column says why."),
        (tally.warnings * is_in_file, "Rows with a warning: {}. See their flags and message."),
        (tally.unplotted, "Plots that could not be written: {}."),
        (over_limits, "Rows past a limit: {}."),
    ]
    for count, message in counts:
        if count:
            click.echo(message.format(count), err=True)
    return 1 if tally.errors or tally.unplotted or over_limits else 0


def _has_several(job: AssessJob) -> bool:
    return len(job.cases) > 1 or job.assessor.selection.is_segmented


def _with_study(results: Iterator[Result], study: Writer) -> Iterator[Result]:
    for result in results:
        if isinstance(result, Assessed) and result.study_row:
            study.write_rows([result.study_row])
        yield result


def _tell_mismatches(job: AssessJob) -> None:
    """Warn before the work starts, since nobody may read the rows until it has ended."""
    earlier = [visit for course in job.courses for visit in course.past.visits]
    if job.ranges or earlier:
        from voicereport.judging.judge import mismatches

        for finding in mismatches(job.assessor.provenance, job.assessor.measures, job.ranges, earlier):
            click.echo(f"Warning: {printable(finding.message)}", err=True)
