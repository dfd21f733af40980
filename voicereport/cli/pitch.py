from typing import Any

import click

from voicereport.cli import options as shared
from voicereport.cli.running import run_series


@click.command("pitch")
@shared.series("pitch")
def command(**options: Any) -> None:
    """F0 in each frame.

    \b
    Example:
      voicereport pitch sentence.wav -o pitch.csv
    """
    run_series("pitch", options)
