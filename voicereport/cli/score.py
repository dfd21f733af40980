from functools import partial
from typing import Any

import click
import numpy as np

from voicereport.cli import options as shared
from voicereport.cli.destination import writer_from, writing
from voicereport.cli.running import run_batch, sources_from
from voicereport.output.writer import Layout
from voicereport.pipeline.describe import as_pairs
from voicereport.pipeline.evaluation import POOLED, SCORES, score, score_groups
from voicereport.pipeline.job import Job


@click.command("score")
@click.argument("kind", type=click.Choice(list(SCORES)))
@shared.inputs
@click.option("--method", metavar="NAME", help="The analyzer, as for gci or pitch.")
@click.option(
    "--against",
    type=click.Choice(["auto", "egg", "files"]),
    default="auto",
    help="By default a reference file, else the EGG.",
)
@shared.pipeline
@shared.output()
@shared.selection
def command(kind: str, against: str, **options: Any) -> None:
    """Accuracy of closures or pitch, per file and pooled.

    The reference is the EGG, or a file beside the recording: x.pm with a closure's time on each
    line, or x.f0ref with F0 every 15 ms (0 for unvoiced).

    \b
    Example:
      voicereport score gci corpus/ --method loma
    """
    pipeline = shared.pipeline_from(options, kind)
    job = Job(pipeline, shared.selection_from(options), partial(score, kind=kind, against=against))
    sources = sources_from(options, pipeline)
    pooled, failures = np.zeros(8), 0
    with writing(
        writer_from(options, Layout(score_groups(kind), settings=as_pairs(pipeline, job.selection.given)), "plain")
    ) as writer:
        for result in run_batch(job, sources, writer, options["jobs"], tell=True):
            pooled += 0 if result.series is None else result.series
            failures += result.series is None
        if pooled.any():
            writer.write_rows([{"file": POOLED, "status": "ok"} | SCORES[kind](pooled) | job.stamp])
    click.get_current_context().exit(1 if failures else 0)
