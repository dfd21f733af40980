from functools import partial

import click

from voicereport.batch.recordings import TrackJob
from voicereport.cli import options as shared
from voicereport.cli.batch import Batch, as_batch
from voicereport.cli.running import written
from voicereport.output.formats import writing
from voicereport.output.writer import TableShape
from voicereport.pipeline.describe import as_pairs
from voicereport.scoring.evaluation import SCORES, pooled, score, score_groups


@click.command("score")
@click.argument("kind", type=click.Choice(list(SCORES)))
@shared.inputs
@click.option("--method", metavar="NAME", help="Score this method of `gci` or `pitch`.")
@click.option(
    "--against",
    type=click.Choice(["auto", "egg", "files"]),
    default="auto",
    help="Choose the reference. By default it is a file if there is one, or else the EGG.",
)
@shared.pipeline
@shared.output()
@shared.selection
@as_batch
def command(kind: str, against: str, batch: Batch) -> None:
    """Score closures or pitch against a reference.

    The reference is an electroglottograph (EGG), or a file beside the recording. For x.wav, the file x.pm has the time
    of a closure on each line, and x.f0ref has F0 for every 15 ms, with 0 where there is no voice. The last row pools
    all the files.

    \b
    Example:
      voicereport score gci corpus/ --method loma
    """
    pipeline = batch.pipeline(kind)
    job = TrackJob(batch.sources(pipeline), pipeline, batch.selection, partial(score, kind=kind, against=against))
    shape = TableShape(score_groups(kind), settings=as_pairs(pipeline, batch.selection.given))
    with writing(batch.destination.writer(shape, "plain")) as writer:
        tallies = [result.series for result in written(job, [writer], batch.jobs, tell=True)]
        if row := pooled(kind, tallies):
            writer.write_rows([row | job.settings])
    click.get_current_context().exit(1 if any(tally is None for tally in tallies) else 0)
