from contextlib import closing
from pathlib import Path

import click
import numpy as np
from msgspec import Struct

from voicereport.cli import options as shared
from voicereport.cli.destination import Destination, check_writable
from voicereport.cli.options import PipelineChoice
from voicereport.cli.plotting import check_plot_file
from voicereport.cli.progress import Progress
from voicereport.columns import Group, Result
from voicereport.errors import ConfigError
from voicereport.output import wave
from voicereport.output.delimited import CsvWriter
from voicereport.output.formats import writing
from voicereport.output.sink import Sink, write_whole
from voicereport.output.writer import TableShape
from voicereport.pipeline.config import PRESETS_FOLDER, preset_overrides, shipped
from voicereport.settings import Settings
from voicereport.simulation import sweeps
from voicereport.simulation.registry import SIMULATORS

FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


class Wanted(Struct, frozen=True):
    """What is to be made, and where it goes."""

    sound: Path | None
    with_egg: bool
    truth: Path | None
    traces: Path | None
    sweep: tuple[str, ...]
    plot: tuple[Path, ...]
    destination: Destination
    jobs: int | None


@click.command("simulate")
@click.argument("sound", required=False, type=FILE, metavar="[OUT.wav]")
@click.option(
    "--method",
    type=click.Choice(list(SIMULATORS)),
    default=next(iter(SIMULATORS)),
    show_default=True,
    help="Choose the kind of sound.",
)
@click.option(
    "--preset",
    type=click.Choice(list(shipped(PRESETS_FOLDER))),
    help="Start from these named settings, which --set can change.",
)
@click.option("--with-egg", is_flag=True, help="Add fold contact, like an EGG, as a second channel.")
@click.option(
    "--truth", type=FILE, help="Write the exact closures to this file. Name it OUT.pm for `score` to find it."
)
@click.option("--traces", type=FILE, help="Write the folds' gap, flow and pressures as CSV.")
@click.option(
    "--sweep",
    multiple=True,
    metavar="NAME=FROM:TO:STEPS",
    help="Vary a setting, with a row for each value. You can vary two at once.",
)
@click.option("--plot", multiple=True, type=FILE, help="Draw the waveforms, or the sweep, to this PNG, SVG or PDF.")
@shared.pipeline
@shared.output()
@shared.jobs
@shared.gathered("wanted", Wanted)
def command(method: str, preset: str | None, choice: PipelineChoice, wanted: Wanted) -> None:
    """Make a synthetic voice whose true values are known.

    Each method has its own settings, which `voicereport pipelines default` lists. The setting vowel.jitter_pct is local
    jitter, and not a standard deviation.

    \b
    Example:
      voicereport simulate folds.wav --set folds.lung_pressure_pa=800
      voicereport simulate rough.wav --method vowel --set vowel.jitter_pct=3
      voicereport simulate --sweep skew=0.7:1.4:21 --plot skew.png
    """
    pipeline = choice.load(under=preset_overrides(preset, method) if preset else {})
    _check_targets(wanted, list(pipeline.files))
    (_sweep if wanted.sweep else _run_once)(pipeline.settings(SIMULATORS[method].settings), wanted)


def _check_targets(wanted: Wanted, others: list[str | Path | None]) -> None:
    sound = wanted.sound
    if wanted.sweep and (sound or wanted.truth or wanted.traces or wanted.with_egg):
        raise ConfigError("--sweep gives rows and a plot; it takes no OUT.wav, --truth, --traces or --with-egg")
    if sound and sound.suffix.lower() not in wave.SUFFIXES:
        raise ConfigError(f"{sound}: the sound's name must end in {' or '.join(wave.SUFFIXES)}")
    targets = [path for path in (sound, wanted.truth, wanted.traces, wanted.destination.path) if path]
    if len({path.resolve() for path in targets}) < len(targets):
        raise ConfigError("two outputs have the same name")
    for path in targets:
        check_writable(path, others, audio=path is sound)
    for plot in wanted.plot:
        check_plot_file(plot, [*others, *targets])


def _run_once(settings: Settings, wanted: Wanted) -> None:
    method = settings.section
    simulator = SIMULATORS[settings.section]
    if wanted.traces and not simulator.traces:
        raise ConfigError(f"--method {method} has no traces")
    made = simulator.run(settings)
    if wanted.with_egg and made.contact is None:
        raise ConfigError(f"--method {method} has no fold contact for --with-egg")
    if wanted.sound:
        contact = [made.contact()] if wanted.with_egg and made.contact else []
        wave.write_sound(wanted.sound, [made.sound, *contact], made.rate, wave.synthetic_comment(method))
    if wanted.truth:
        write_whole(wanted.truth, "".join(f"{time:.9f}\n" for time in made.closures).encode())
    if wanted.traces:
        with writing(CsvWriter(Sink(wanted.traces), TableShape([], simulator.traces))) as writer:
            writer.write([Result({}, np.column_stack([made.traces[column.name] for column in simulator.traces]))])
    for plot in wanted.plot:
        from voicereport.views.plots import drawing, simulation

        figure = simulation.draw_waveforms(f"Synthetic {method}", made, simulator.traces)
        write_whole(plot, drawing.as_bytes(figure, plot.suffix))
    with writing(
        wanted.destination.writer(TableShape([Group(f"Synthetic {method}", simulator.summary)]), "values")
    ) as writer:
        writer.write_rows([made.summary])


def _sweep(settings: Settings, wanted: Wanted) -> None:
    axes = sweeps.parse_axes(wanted.sweep, settings)
    summary = SIMULATORS[settings.section].summary
    points = sweeps.grid(settings, axes)
    rows = []
    shape = TableShape([Group("Sweep", (*(axis.column for axis in axes), *summary, sweeps.MESSAGE))])
    with (
        writing(wanted.destination.writer(shape, "plain")) as writer,
        Progress(len(points)) as progress,
        closing(sweeps.sweep(points, axes, wanted.jobs)) as results,
    ):
        for row in results:
            with progress.aside():
                writer.write_rows([row])
            progress.step()
            rows.append(row)
    for plot in wanted.plot:
        from voicereport.views.plots import drawing, simulation

        figure = simulation.draw_sweep(f"Synthetic {settings.section}", axes, rows, summary)
        write_whole(plot, drawing.as_bytes(figure, plot.suffix))
    if failed := [row["message"] for row in rows if row.get("message")]:
        raise click.ClickException(f"{len(failed)} of {len(rows)} points failed; at the first, {failed[0]}")
