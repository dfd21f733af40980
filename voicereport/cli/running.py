"""The course that every analysing command takes: find the inputs, run the job, write as results come."""

import os
import sys
from collections.abc import Iterator
from contextlib import closing
from functools import partial

import click

from voicereport.audio.decode import STANDARD_INPUT
from voicereport.audio.sources import Source, expanded, find_sources
from voicereport.cli.destination import (
    COMPANIONS,
    check_writable,
    format_from,
    praat_writer,
    textgrids_apart,
    writer_from,
    writing,
)
from voicereport.cli.options import PRAAT_FORMATS, Options, pipeline_from, selection_from
from voicereport.cli.plotting import with_plots
from voicereport.cli.progress import Progress
from voicereport.columns import Result, Row
from voicereport.errors import ConfigError
from voicereport.measures.series import SERIES
from voicereport.output.wording import title_of, warnings_of
from voicereport.output.writer import Layout, Writer
from voicereport.pipeline.config import Pipeline
from voicereport.pipeline.describe import as_pairs
from voicereport.pipeline.job import Job
from voicereport.pipeline.results import has_flag, series_columns, series_groups, tabulate
from voicereport.pipeline.workers import in_order
from voicereport.text import printable


def sources_from(options: Options, pipeline: Pipeline) -> list[Source]:
    given = expanded(options["inputs"]) if sys.platform == "win32" else options["inputs"]
    if given.count(STANDARD_INPUT) > 1:
        raise ConfigError("standard input (-) can be read only once")
    if not any(path == STANDARD_INPUT or os.path.lexists(path) for path in given):
        raise ConfigError(f"{given[0]}: no such file or folder")
    others: list[str] = []
    sources = find_sources(given, others)
    _tell_passed_over([path for path in others if not path.lower().endswith(COMPANIONS)])
    if not sources:
        raise ConfigError(f"no recordings in {', '.join(given)}")
    if options["egg"] and len(sources) > 1:
        raise ConfigError(f"--egg belongs to one recording, and there are {len(sources)}")
    check_writable(
        options["output"], [options["egg"], *pipeline.files, *textgrids_apart(options, sources)], sources=sources
    )
    return sources


def run_batch(job: Job, sources: list[Source], writer: Writer, jobs: int | None, *, tell: bool) -> Iterator[Result]:
    """Write each file's results, and pass them on. With `tell`, their messages go to standard error."""
    if any(source.path == STANDARD_INPUT for source in sources):
        jobs = 1  # workers have no standard input
    with Progress(len(sources)) as progress, closing(in_order(job, sources, jobs, job.failed)) as finished:
        for results in finished:
            with progress.step():
                writer.write(results)
                for result in results if tell else ():
                    _tell(result.row)
            yield from results


def run_series(name: str, options: Options) -> None:
    pipeline = pipeline_from(options, SERIES[name].kind)
    selection, sources = selection_from(options), sources_from(options, pipeline)
    layout = Layout(series_groups(name), series_columns(name, pipeline), as_pairs(pipeline, selection.given))
    if format_from(options) in PRAAT_FORMATS and SERIES[name].kind:
        writer = praat_writer(options, layout, name, sources)
    else:
        writer = writer_from(options, layout, "series")
    job = Job(pipeline, selection, with_plots(partial(tabulate, name=name), name, options, sources))
    with writing(writer):
        failures = sum(
            row["status"] == "error" or has_flag(row, "no_plot")
            for row, _ in run_batch(job, sources, writer, options["jobs"], tell=True)
        )
    click.get_current_context().exit(1 if failures else 0)


def _tell_passed_over(paths: list[str]) -> None:
    if paths:
        count = (
            "1 file that is no recording:" if len(paths) == 1 else f"{len(paths)} files that are no recordings, such as"
        )
        click.echo(f"Passed over {count} {printable(paths[0])}", err=True)


def _tell(row: Row) -> None:
    for line in warnings_of(row):
        click.echo(f"Error: {line}" if row["status"] == "error" else f"Warning: {title_of(row)}: {line}", err=True)
