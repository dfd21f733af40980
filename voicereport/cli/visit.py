import click

from voicereport.audio.sources import Source
from voicereport.cli import options as shared
from voicereport.cli.batch import Batch, as_batch
from voicereport.cli.plotting import visit_plots
from voicereport.cli.references import Against, against, before
from voicereport.cli.running import Checks, checks, run_table
from voicereport.errors import ConfigError
from voicereport.output.writer import Layout
from voicereport.pipeline.describe import as_pairs
from voicereport.pipeline.report import require_microphone_methods
from voicereport.pipeline.rows import provenance
from voicereport.visits.gathering import Protocol
from voicereport.visits.order import parsed_order
from voicereport.visits.table import TASKS
from voicereport.visits.visit import VisitJob, visit_groups, visit_limits

TASK_NAMES = ", ".join(TASKS)


@click.command("visit")
@shared.inputs
@shared.pipeline
@shared.method("cycles")
@shared.output()
@shared.plot
@before
@against
@click.option("--order", metavar="TASK,...", help=f"The order of tasks, where no name gives them: {TASK_NAMES}.")
@click.option("--exclude", multiple=True, metavar="PATTERN", help="Leave out files or folders, such as '*test*'.")
@checks
@shared.language
@shared.calibration
@shared.visit_selection
@as_batch
def command(
    batch: Batch, checks: Checks, against: Against, language: str | None, order: str | None, exclude: tuple[str, ...]
) -> None:
    """A whole voice assessment for each visit.

    Each INPUT is one visit: an uncut file, or a folder of files. The held [a] and the speech are
    found by their sound, and an examiner is left out. Other tasks are declared by a word in the name of
    a file or a folder, by a TextGrid's label, or by --order.

    \b
    Example:
      voicereport visit patients/*/ -o visits.csv
      voicereport visit patient/ --calibrate tone.wav=94 --plot visit.pdf
      voicereport visit today/ --norms adults --sex f --before march.csv
    """
    pipeline = batch.pipeline("cycles")
    require_microphone_methods(pipeline)
    if checks.check and not visit_limits(pipeline):
        raise ConfigError("--check needs limits, such as --set limits.avqi.max=3")
    recordings, visits = batch.sources(pipeline), [Source(path) for path in batch.paths]
    tone = batch.calibrating.tone
    groups = visit_groups(pipeline.measures, language, is_brief=batch.destination.format == "table")
    references = against.references(groups, batch, provenance(pipeline, {}))
    sheets = visit_plots(batch, recordings, references, against.title, language) if references else None
    protocol = Protocol(parsed_order(order) if order else (), exclude, tone[0] if tone else None)
    job = VisitJob(pipeline, batch.calibrated, protocol, references, sheets, language)
    groups[-1:-1] = references.groups if references else []
    layout = Layout(groups, settings=as_pairs(pipeline, job.options), references=references)
    run_table(job, visits, layout, batch, checks)
