"""The course that every analysing command takes: run the job, and write as results come."""

from collections.abc import Generator, Sequence
from contextlib import closing

import click

from voicereport.batch.job import Job
from voicereport.batch.spreading import results_of
from voicereport.batch.tally import Tally
from voicereport.cli.progress import Progress
from voicereport.columns import Result
from voicereport.output.formats import writing
from voicereport.output.writer import Writer
from voicereport.text import printable


def run_tracks(job: Job, writer: Writer, jobs: int | None) -> None:
    """Write the results of a command whose rows have no column for messages, and exit."""
    with writing(writer), closing(written(job, [writer], jobs, tell=True)) as results:
        tally = Tally.of(results)
    click.get_current_context().exit(1 if tally.errors or tally.unplotted else 0)


def written(job: Job, writers: Sequence[Writer], jobs: int | None, *, tell: bool) -> Generator[Result, None, None]:
    """Write each piece's results, and pass them on. With `tell`, their messages go to standard error."""
    for writer in writers:
        writer.sink.keeps_old = bool(len(job))  # until something has been measured
    with Progress(len(job)) as progress, closing(results_of(job, jobs)) as finished:
        for piece in finished:
            for results in ([result] for result in piece) if writers[0].takes_pieces else [list(piece)]:
                with progress.aside():
                    for writer in writers:
                        writer.write(results)
                        writer.sink.keeps_old &= all(result.error for result in results)
                    for result in results if tell else ():
                        _tell(result)
                yield from results
            progress.step()


def _tell(result: Result) -> None:
    if result.error:
        click.echo(f"Error: {printable(result.error)}", err=True)
    subject = " ".join(str(result.row[name]) for name in ("file", "segment") if result.row.get(name))
    for finding in result.findings:
        click.echo(printable(f"Warning: {subject}: {finding.message}"), err=True)
