from typing import Any

import click

from voicereport.cli import options as shared
from voicereport.cli.running import run_series


@click.command("gci")
@shared.series("gci")
def command(**options: Any) -> None:
    """One row for each glottal closure.

    \b
    Example:
      voicereport gci sentence.wav --plot closures.png
    """
    run_series("gci", options)
