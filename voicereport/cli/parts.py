import click

from voicereport.analysis.parts import PARTS
from voicereport.audio.textgrid import PARTS_TIER
from voicereport.batch.recordings import TrackJob
from voicereport.cli import options as shared
from voicereport.cli.batch import Batch, as_batch
from voicereport.cli.plotting import with_plots
from voicereport.cli.running import run_tracks
from voicereport.errors import ConfigError
from voicereport.output.writer import TableShape
from voicereport.pipeline.describe import as_pairs
from voicereport.tasks.sorting.syllable_marks import list_parts


@click.command("parts")
@shared.inputs
@shared.pipeline
@shared.output("textgrid")
@shared.plot
@shared.selection
@as_batch
def command(batch: Batch) -> None:
    """List the vowels, speech and other sounds of a recording.

    You can write them as a TextGrid and correct that in Praat. `visit` then reads it from beside the recording, and
    `report` reads it with --tier parts.

    \b
    Example:
      voicereport parts visit.wav --plot parts.png
      voicereport parts visit.wav -o visit.TextGrid
    """
    pipeline = batch.pipeline()
    selection = batch.selection
    sources = batch.sources(pipeline)
    shape = TableShape([PARTS], settings=as_pairs(pipeline, selection.given), is_list=True)
    if batch.destination.format in ("pointprocess", "pitchtier", "formant"):
        raise ConfigError("parts are intervals, which only a TextGrid can hold")
    if batch.destination.format == "textgrid":
        writer = batch.destination.praat_writer(shape, PARTS_TIER, sources, selection.textgrids)
    else:
        writer = batch.destination.writer(shape, "plain")
    tabulate = with_plots(list_parts, "parts", batch, sources)
    run_tracks(TrackJob(sources, pipeline, selection, tabulate, holds_whole=bool(batch.plots)), writer, batch.jobs)
