import click

from voicereport.assessment.person import Case
from voicereport.audio.load import Selection
from voicereport.catalogue import load_pipeline
from voicereport.cli import options as shared
from voicereport.cli.assessing import run, writer_for
from voicereport.cli.destination import Destination, check_writable
from voicereport.measures.indices.avqi import FORMULAS
from voicereport.records.course import Course
from voicereport.workflow.assessing import AssessJob
from voicereport.workflow.visit_assessors import PairAssessor

FILE = click.Path(exists=True, dir_okay=False, readable=False, allow_dash=True)


@click.command("avqi")
@click.option("--speech", required=True, type=FILE, help="Read the connected speech from this file.")
@click.option("--vowel", required=True, type=FILE, help="Read the sustained /a/ of the same visit from this file.")
@click.option(
    "--avqi-version",
    type=click.Choice(list(FORMULAS)),
    default="03.01",
    show_default=True,
    help="Use this version of AVQI's formula.",
)
@click.option(
    "--channel", type=click.IntRange(1), metavar="N", help="Say which channel is the microphone, counting from 1."
)
@shared.language
@shared.output()
def command(
    speech: str, vowel: str, avqi_version: str, channel: int | None, language: str | None, destination: Destination
) -> None:
    """Compute AVQI and ABI from a vowel and a reading.

    These are the Acoustic Voice Quality Index and the Acoustic Breathiness Index. Their components are given too.
    `visit` gives both indices without separate files.

    \b
    Example:
      voicereport avqi --speech passage.wav --vowel a.wav
    """
    check_writable(destination.path, [speech, vowel])
    assessor = PairAssessor(load_pipeline(), Selection(channel), vowel=vowel, version=avqi_version, language=language)
    job = AssessJob(assessor, [Course([Case(speech)])])
    click.get_current_context().exit(run(job, [writer_for(job, destination)]))
