from typing import Any

import click

from voicereport.cli import options as shared
from voicereport.cli.destination import writer_from, writing
from voicereport.cli.running import run_batch, sources_from
from voicereport.errors import ConfigError
from voicereport.output.writer import Layout
from voicereport.pipeline.job import Job
from voicereport.pipeline.results import measure_all, report_groups, require_microphone_methods


@click.command("report")
@shared.inputs
@shared.pipeline
@shared.method("cycles")
@shared.output()
@shared.selection
@click.option("--check", is_flag=True, help="Exit 1 if a limit of the pipeline is passed.")
def command(**options: Any) -> None:
    """A voice report for each recording.

    INPUT is a file, a folder or - for standard input. --method chooses how cycles are found.

    \b
    Example:
      voicereport report visit.wav
      voicereport report corpus/ --pipeline praat -o corpus.csv
    """
    pipeline = shared.pipeline_from(options, "cycles")
    require_microphone_methods(pipeline)
    if options["check"] and not pipeline.limits:
        raise ConfigError("--check needs limits, such as --set limits.jitter_local_pct.max=1")
    job = Job(pipeline, shared.selection_from(options), measure_all)
    sources = sources_from(options, pipeline)
    table = "grouped" if len(sources) == 1 else "summary"
    longest = max(len(source.path) for source in sources)
    with writing(writer_from(options, Layout(report_groups(pipeline)), table, longest_name=longest)) as writer:
        failures = sum(
            result.row["status"] == "error" or (options["check"] and "limit" in str(result.row.get("flags")))
            for result in run_batch(job, sources, writer, tell=False)
        )
    click.get_current_context().exit(1 if failures else 0)
