"""The course of the commands that give a row for each cycle, closure or frame."""

from functools import partial

from msgspec.structs import replace

from voicereport.analysis.series import MARK_FORMATS, SERIES, tabulate, tabulate_in_pieces
from voicereport.audio.decode import stated_duration_s
from voicereport.batch.recordings import TrackJob
from voicereport.cli import options as shared
from voicereport.cli.batch import Batch, as_batch
from voicereport.cli.plotting import with_plots
from voicereport.cli.running import run_tracks
from voicereport.output.writer import TableShape
from voicereport.pipeline.describe import as_pairs


def series_options(kind: str) -> shared.Decorator:
    """Everything that `cycles`, `gci` and `pitch` take."""
    output = shared.output(*MARK_FORMATS)
    return shared.together(
        shared.inputs, shared.pipeline, shared.method(kind), output, shared.plot, shared.selection, as_batch
    )


def run_series(name: str, batch: Batch) -> None:
    series = SERIES[name]
    selection = batch.selection
    pipeline = batch.pipeline(series.kind)
    sources = batch.sources(pipeline)
    shape = TableShape(series.groups, series.columns(pipeline), as_pairs(pipeline, selection.given))
    if batch.destination.format in series.praat_formats:
        writer = batch.destination.praat_writer(shape, name, sources, selection.textgrids)
    else:
        writer = batch.destination.writer(shape, "series")
    if (step_s := series.step_s(pipeline)) and not (selection.is_segmented or selection.start or selection.end):
        writer.expect(lambda: int(sum(stated_duration_s(source.path) for source in sources) / step_s))
    pipeline = replace(pipeline, measures=(series.summary.kind.name,) if series.summary else ())  # so no other is found
    if batch.plots:
        plotted = with_plots(partial(tabulate, name=name), name, batch, sources)
        job = TrackJob(sources, pipeline, selection, plotted, holds_whole=True)
    else:
        job = TrackJob(sources, pipeline, selection, partial(tabulate_in_pieces, name=name), series.holds_whole)
    run_tracks(job, writer, batch.jobs)
