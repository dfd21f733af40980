import sys
from contextlib import closing
from pathlib import Path

import click
from msgspec import Struct
from msgspec.structs import replace
from rich.console import Console

from voicereport.analysis.calibration import calibration_from
from voicereport.assessment.person import Case
from voicereport.assessment.reports import require_microphone_methods
from voicereport.audio.load import Selection
from voicereport.catalogue import load_pipeline
from voicereport.cli import options as shared
from voicereport.cli.assessing import run, writer_for
from voicereport.cli.batch import RESULTS
from voicereport.cli.destination import Destination, check_writable
from voicereport.cli.grouped_help import GroupedHelp
from voicereport.cli.main import FAILED, INTERRUPTED
from voicereport.cli.patients import tell
from voicereport.cli.plotting import no_sound
from voicereport.cli.ranges import Against, against
from voicereport.errors import ConfigError, VoiceReportError
from voicereport.model import Calibration, Weighting
from voicereport.output.naming import Targets
from voicereport.pipeline.pipeline import Pipeline
from voicereport.recorder import keyboard, microphone
from voicereport.recorder.folder import Folder
from voicereport.recorder.guide import Guide
from voicereport.recorder.protocol import BASE, CALIBRATION, LABELS, QUIET, Step, read_protocol
from voicereport.records.history import EarlierTable
from voicereport.tasks.sorting.gathering import Protocol
from voicereport.tasks.sorting.words import TaskSettings
from voicereport.text import printable
from voicereport.workflow.planning import People
from voicereport.workflow.sheet_files import SheetFiles
from voicereport.workflow.visit_assessors import VisitAssessor
from voicereport.workflow.visit_planning import plan_visits

FURTHER_TASKS = [task for task in LABELS if task not in (QUIET, CALIBRATION)]
ANY_OFFSET_DB = 100  # stands for a calibration that is still to be recorded, while its options are checked
ROW, PAGE, SHEET = RESULTS


class Input(Struct, frozen=True):
    device: str | None
    rate: int
    channel: int | None
    no_egg: bool

    @property
    def selection(self) -> Selection:
        return Selection(channel=self.channel, no_egg=self.no_egg)

    def opened(self) -> microphone.Microphone:
        device = microphone.chosen_device(self.device)
        channel = self.channel or 1
        if channel > device.channels:
            raise ConfigError(f"the microphone {device.name} has no channel {channel}, only {device.channels}")
        return microphone.Microphone(device, self.rate, max(channel, 1 if self.no_egg else min(device.channels, 2)))


class Levels(Struct, frozen=True):
    calibrate: bool
    spl_offset: float | None
    weighting: Weighting | None
    distance: float | None

    def calibration(self, tone: tuple[str, float] | None, channel: int | None) -> Calibration | None:
        """`tone` is the recorded calibration, unless that step was skipped."""
        if tone is None and self.spl_offset is None:
            return None
        return calibration_from(tone, self.spl_offset, self.weighting, self.distance, channel)


def _list_devices(context: click.Context, _parameter: click.Parameter, is_asked: bool) -> None:
    if is_asked:
        for each in microphone.input_devices():
            about = f"channels: {each.channels}, {each.usual_rate} Hz{', the default' * each.is_default}"
            click.echo(f"{each.number:3}  {printable(each.name)}; {about}")
        context.exit()


@click.command("record", cls=GroupedHelp)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--protocol",
    default=BASE,
    metavar="NAME|FILE",
    help="Choose what is recorded: short (the default), full, or your own YAML file.",
)
@click.option(
    "--also", multiple=True, metavar="TASK,...", help=f"Add a take of each of these: {', '.join(FURTHER_TASKS)}."
)
@click.option(
    "--list-devices",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_list_devices,
    help="List the microphones, and exit.",
)
@click.option("--device", metavar="N|NAME", help="Record from this microphone, and not the system's default.")
@click.option(
    "--rate",
    type=click.IntRange(8000, 192000),
    default=44100,
    metavar="HZ",
    help="Set the sample rate; the default is 44100.",
)
@click.option(
    "--channel", type=click.IntRange(1), metavar="N", help="Say which channel is the microphone, counting from 1."
)
@click.option("--no-egg", is_flag=True, help="Keep no second channel. By default it is kept, as it may be an EGG.")
@shared.gathered("source", Input)
@click.option("--calibrate", is_flag=True, help="Begin with a steady sound whose level you read from a meter.")
@shared.level_options
@shared.gathered("levels", Levels)
@click.option("--pipeline", default="default", metavar="NAME|FILE", help="Measure the visit by this pipeline.")
@against
@click.option(
    "--before",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False),
    metavar="REPORT",
    help="Show the change since the visits in this table.",
)
@shared.language
@no_sound
@click.option("--measure-only", is_flag=True, help="Ask for no further take, and measure those that are there.")
def command(
    folder: Path,
    protocol: str,
    also: tuple[str, ...],
    source: Input,
    levels: Levels,
    pipeline: str,
    against: Against,
    before: tuple[str, ...],
    language: str | None,
    no_sound: bool,
    measure_only: bool,
) -> None:
    """Record a visit, with a check of each take.

    It asks for each task in turn, and saves the takes in FOLDER. It ends with the visit's table, and writes visit.csv,
    visit.pdf and visit.html there. Run it again to go on where you stopped; no recording is ever replaced.

    \b
    Example:
      voicereport record P01/2026-03-02 --norms adults --sex f
      voicereport record P01/2026-05-04 --protocol full --calibrate
    """
    tasks = [task.strip() for each in also for task in each.split(",")] + [CALIBRATION] * levels.calibrate
    takes = read_protocol(protocol, tasks)
    chosen = load_pipeline(pipeline)
    place = Folder(folder, chosen.settings(TaskSettings))
    # What would stop the measuring is found before the patient has spoken.
    require_microphone_methods(chosen)
    ranges, sheet_language = against.ranges(), against.language()
    for table in before:
        EarlierTable(table)
    has_tone = any(take.task == CALIBRATION for take in takes) or (folder.is_dir() and place.calibration())
    if has_tone and levels.spl_offset is not None:
        raise ConfigError("this visit has a recorded calibration, so it takes no --spl-offset")
    calibration_from(None, ANY_OFFSET_DB if has_tone else levels.spl_offset, levels.weighting, levels.distance, None)

    if measure_only and not folder.is_dir():
        raise ConfigError(f"{folder}: no such folder")
    if not measure_only and not (folder.is_dir() and all(map(place.file_of, takes))):
        _record(takes, place, source, chosen)
    if not any(place.file_of(take) for take in takes if take.task not in (QUIET, CALIBRATION)):
        raise VoiceReportError("no take was kept, so there is nothing to measure")

    click.echo("\nMeasuring the visit.\n", err=True)
    tone = place.calibration()
    calibration = levels.calibration(tone and (str(tone[0]), tone[1]), source.channel)
    selection = Selection(channel=source.channel, no_egg=source.no_egg, calibration=calibration)
    assessor = VisitAssessor(
        chosen, selection, protocol=Protocol(calibration_file=tone and str(tone[0])), language=language
    )
    subject = f"./{folder}" if str(folder).startswith("-") else str(folder)
    job = plan_visits(assessor, [Case(subject)], ranges, People(), before, tell).job
    sheets = [Targets(folder / name, {subject: ""}, "", several=False) for name in (PAGE, SHEET)]
    job = replace(job, sheet_files=SheetFiles(sheets, against.title, not no_sound), language=sheet_language)
    check_writable(folder / ROW, before)
    if code := run(job, [writer_for(job, Destination(path=folder / ROW)), writer_for(job, Destination())]):
        click.get_current_context().exit(code)
    click.echo(f"\nIn {printable(str(folder))}, {SHEET} is the sheet and {ROW} its row.", err=True)
    click.echo(f"Open {PAGE} to hear what was measured, and to correct it.", err=True)
    click.echo("After a correction, run this command again with --measure-only.", err=True)


def _record(takes: list[Step], place: Folder, source: Input, pipeline: Pipeline) -> None:
    with closing(source.opened()) as opened:
        if not (sys.stdin.isatty() and sys.stderr.isatty()):
            raise ConfigError("record needs a terminal, since keys start and stop each take")
        place.prepare()
        console = Console(stderr=True, highlight=False, markup=False, emoji=False)
        console.print(printable(f"Recording from {opened.name} at {opened.rate} Hz into {place.path}"))
        if done := sum(bool(place.file_of(take)) for take in takes):
            console.print(f"Takes that are there already: {done} of {len(takes)}.")
        guide = Guide(takes, place, opened, pipeline, source.selection, console, keyboard.pressed)
        try:
            with keyboard.single_keys():
                guide.run()
        except (KeyboardInterrupt, VoiceReportError) as stop:
            is_interrupt = isinstance(stop, KeyboardInterrupt)
            console.print("\nInterrupted." if is_interrupt else f"\nError: {printable(str(stop))}.")
            if guide.unfinished and guide.unfinished.exists():
                console.print(f"The take that was under way is in {guide.unfinished.name}, and is not measured.")
            console.print("Every earlier take is saved. Run the same command again to go on.")
            click.get_current_context().exit(INTERRUPTED if is_interrupt else FAILED)
