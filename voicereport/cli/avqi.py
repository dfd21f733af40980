import click

from voicereport.catalogue import load_pipeline
from voicereport.cli import options as shared
from voicereport.cli.destination import Destination, check_writable, writing
from voicereport.output.writer import Layout
from voicereport.visits.avqi import FORMULAS
from voicereport.visits.pair import pair_groups, pair_row

FILE = click.Path(exists=True, dir_okay=False, readable=False, allow_dash=True)


@click.command("avqi")
@click.option("--speech", required=True, type=FILE, help="Running speech.")
@click.option("--vowel", required=True, type=FILE, help="A sustained /a/, from the same sitting.")
@click.option("--avqi-version", type=click.Choice(list(FORMULAS)), default="03.01", show_default=True)
@click.option("--channel", type=click.IntRange(1), metavar="N", help="The microphone's channel, from 1.")
@shared.language
@shared.output()
def command(
    speech: str, vowel: str, avqi_version: str, channel: int | None, language: str | None, destination: Destination
) -> None:
    """The Acoustic Voice Quality and Breathiness Indices, with their components.

    \b
    Example:
      voicereport avqi --speech passage.wav --vowel a.wav
    """
    check_writable(destination.path, [speech, vowel])
    row = pair_row(speech, vowel, avqi_version, channel, load_pipeline())
    with writing(destination.writer(Layout(pair_groups(avqi_version, language)), "grouped")) as writer:
        writer.write_rows([row])
