from typing import Any

import click

from voicereport.cli import options as shared
from voicereport.output.sink import Sink
from voicereport.pipeline.config import load_pipeline, shipped
from voicereport.pipeline.describe import as_yaml


@click.command("pipelines")
@click.argument("pipeline", required=False, metavar="[NAME|FILE]", shell_complete=shared.complete_pipeline)
@shared.overrides
def command(**options: Any) -> None:
    """List the shipped pipelines, or print one as complete YAML.

    \b
    Example:
      voicereport pipelines praat > clinic.yaml
    """
    if options["pipeline"]:
        text = as_yaml(shared.pipeline_from(options))
    else:
        text = "".join(f"{name:9}{load_pipeline(name).description}\n" for name in shipped())
    Sink(None).write(text.encode())
