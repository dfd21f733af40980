import click
from msgspec.structs import replace

from voicereport.cli import options as shared
from voicereport.cli.assessing import Checks, checks, finished_in, run, writer_for
from voicereport.cli.batch import Batch, as_batch
from voicereport.cli.grouped_help import GroupedHelp
from voicereport.cli.patients import people, tell
from voicereport.cli.plotting import check_sheet_options, no_sound, sheet_files
from voicereport.cli.ranges import Against, against
from voicereport.errors import ConfigError
from voicereport.output.naming import stems_of
from voicereport.workflow.assessors import ReportAssessor
from voicereport.workflow.planning import People, cases_of, report_job


@click.command("report", cls=GroupedHelp)
@shared.inputs
@shared.pipeline
@shared.method("cycles", without="egg")
@shared.output()
@shared.sheet
@no_sound
@people
@against
@checks
@click.option(
    "--each-vowel", is_flag=True, help="Give a row for each sustained vowel, and not only for the longest /a/."
)
@click.option(
    "--divide",
    type=click.IntRange(1, 100),
    metavar="N",
    help="Cut each recording or interval into N equal parts, with a row for each.",
)
@shared.calibration
@shared.selection
@as_batch
def command(batch: Batch, checks: Checks, people: People, against: Against) -> None:
    """Measure the sustained vowel of each recording.

    INPUT is a file, a folder, or - for standard input. You need not cut it, because the longest sustained /a/ is found
    and measured. --method chooses how the vocal cycles are found.

    \b
    Example:
      voicereport report visit.wav --norms adults --sex f --plot visit.pdf
      voicereport report corpus/ --pipeline praat -o corpus.csv
    """
    pipeline = batch.pipeline("cycles")
    assessor = ReportAssessor(pipeline, batch.calibrated, is_drawn=bool(batch.plots))
    if checks.check and not pipeline.limits:
        raise ConfigError("--check needs limits, such as --set limits.jitter_local_pct.max=1")
    check_sheet_options(batch, against.title)
    sources = batch.sources(pipeline)
    ranges = against.ranges()
    batch.protect([people.patients, ranges.path if ranges else None])
    job = replace(report_job(assessor, cases_of(sources), ranges, people, tell), language=against.language())
    writer = writer_for(job, batch.destination)
    if checks.resume:
        job = replace(job, finished=finished_in(writer, job)[0])
    several = len(sources) > 1 or batch.selection.is_segmented
    files, indexes = sheet_files(
        batch, stems_of(source.path for source in sources if batch.plots), sources, against.title, several=several
    )
    code = run(replace(job, sheet_files=files), [writer], batch.jobs, indexes=indexes, fails_past_limits=checks.check)
    click.get_current_context().exit(code)
