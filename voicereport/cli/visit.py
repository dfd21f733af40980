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
from voicereport.visits.visit import VisitJob, visit_groups, visit_limits


@click.command("visit")
@shared.inputs
@shared.pipeline
@shared.method("cycles")
@shared.output()
@shared.plot
@before
@against
@checks
@shared.language
@shared.calibration
@shared.visit_selection
@as_batch
def command(batch: Batch, checks: Checks, against: Against, language: str | None) -> None:
    """A whole voice assessment for each visit.

    Each INPUT is one visit: an uncut file, or a folder of files. The held [a] and the speech are
    found by their sound. Other tasks are declared by a word in a file's name or a TextGrid's label:
    mpt, soft, loud, glide, low, high.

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
    job = VisitJob(pipeline, batch.calibrated, tone and tone[0], references, sheets, language)
    groups[-1:-1] = references.groups if references else []
    layout = Layout(groups, settings=as_pairs(pipeline, job.options), references=references)
    run_table(job, visits, layout, batch, checks)
