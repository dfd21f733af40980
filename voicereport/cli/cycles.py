from typing import Any

import click

from voicereport.cli import options as shared
from voicereport.cli.running import run_series


@click.command("cycles")
@shared.series("cycles")
def command(**options: Any) -> None:
    """One row for each vocal cycle.

    \b
    Example:
      voicereport cycles vowel.wav -o cycles.csv
    """
    run_series("cycles", options)
