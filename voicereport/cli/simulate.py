from contextlib import closing
from pathlib import Path
from typing import Any

import click
import numpy as np

from voicereport.cli import options as shared
from voicereport.cli.destination import check_writable, writer_from, writing
from voicereport.cli.options import Options
from voicereport.cli.plotting import check_plot_file
from voicereport.cli.progress import Progress
from voicereport.columns import Group, Result
from voicereport.errors import ConfigError
from voicereport.output import wave
from voicereport.output.delimited import CsvWriter
from voicereport.output.sink import Sink, write_whole
from voicereport.output.writer import Layout
from voicereport.pipeline import sweeps
from voicereport.pipeline.config import PRESETS_FOLDER, load_pipeline, preset_overrides, shipped
from voicereport.settings import Settings
from voicereport.simulation.registry import SIMULATORS

FILE = click.Path(dir_okay=False, readable=False, path_type=Path)
ONE_RUN = ("sound", "truth", "traces", "with_egg")


@click.command("simulate")
@click.argument("sound", required=False, type=FILE, metavar="[OUT.wav]")
@click.option("--method", type=click.Choice(list(SIMULATORS)), default=next(iter(SIMULATORS)), show_default=True)
@click.option(
    "--preset", type=click.Choice(list(shipped(PRESETS_FOLDER))), help="Named model settings; --set goes on top."
)
@click.option("--with-egg", is_flag=True, help="Add fold contact, like an EGG, as a second channel.")
@click.option("--truth", type=FILE, help="Write the exact closures; as OUT.pm, `score` finds them.")
@click.option("--traces", type=FILE, help="Write the folds' gap, flow and pressures as CSV.")
@click.option("--sweep", multiple=True, metavar="NAME=FROM:TO:STEPS", help="One row for each value; once or twice.")
@click.option("--plot", type=FILE, help="Draw the waveforms, or the sweep, to this PNG, SVG or PDF.")
@shared.pipeline
@shared.output()
@shared.jobs
def command(method: str, **options: Any) -> None:
    """Make a synthetic voice whose truth is known.

    Each method has its own settings: see `voicereport pipelines default`. vowel.jitter_pct is
    local jitter, not a standard deviation.

    \b
    Example:
      voicereport simulate folds.wav --set folds.lung_pressure_pa=800
      voicereport simulate rough.wav --method vowel --set vowel.jitter_pct=3
      voicereport simulate --sweep skew=0.7:1.4:21 --plot skew.png
    """
    preset = preset_overrides(options["preset"], method) if options["preset"] else {}
    pipeline = load_pipeline(options["pipeline"], preset | shared.overrides_from(options))
    _check_targets(options, list(pipeline.files))
    (_sweep if options["sweep"] else _run_once)(pipeline.sections[method], options)


def _check_targets(options: Options, others: list[str | Path | None]) -> None:
    sound = options["sound"]
    if options["sweep"] and any(options[name] for name in ONE_RUN):
        raise ConfigError("--sweep gives rows and a plot; it takes no OUT.wav, --truth, --traces or --with-egg")
    if sound and sound.suffix.lower() not in wave.SUFFIXES:
        raise ConfigError(f"{sound}: the sound's name must end in {' or '.join(wave.SUFFIXES)}")
    targets = [options[name] for name in ("sound", "truth", "traces", "output") if options[name]]
    if len({path.resolve() for path in targets}) < len(targets):
        raise ConfigError("two outputs have the same name")
    for path in targets:
        check_writable(path, others, audio=path is sound)
    if options["plot"]:
        check_plot_file(options["plot"], others + targets)


def _run_once(settings: Settings, options: Options) -> None:
    method, simulator = settings.section, SIMULATORS[settings.section]
    if options["traces"] and not simulator.traces:
        raise ConfigError(f"--method {method} has no traces")
    made = simulator.run(settings)
    if options["with_egg"] and made.contact is None:
        raise ConfigError(f"--method {method} has no fold contact for --with-egg")
    if options["sound"]:
        contact = [made.contact()] if options["with_egg"] and made.contact else []
        wave.write_sound(
            options["sound"], [made.sound, *contact], made.rate, f"Synthetic: voicereport simulate --method {method}"
        )
    if options["truth"]:
        write_whole(options["truth"], "".join(f"{time:.9f}\n" for time in made.closures).encode())
    if options["traces"]:
        with writing(CsvWriter(Sink(options["traces"]), Layout([], simulator.traces))) as writer:
            writer.write([Result({}, np.column_stack([made.traces[column.name] for column in simulator.traces]))])
    if options["plot"]:
        from voicereport.output import drawing, simulation_plots

        drawing.save(simulation_plots.draw_waveforms(f"Synthetic {method}", made, simulator.traces), options["plot"])
    with writing(writer_from(options, Layout([Group(f"Synthetic {method}", simulator.summary)]), "grouped")) as writer:
        writer.write_rows([made.summary])


def _sweep(settings: Settings, options: Options) -> None:
    axes, summary = sweeps.parse_axes(options["sweep"], settings), SIMULATORS[settings.section].summary
    points, rows = sweeps.grid(settings, axes), []
    layout = Layout([Group("Sweep", (*(axis.column for axis in axes), *summary, sweeps.MESSAGE))])
    with (
        writing(writer_from(options, layout, "plain")) as writer,
        Progress(len(points)) as progress,
        closing(sweeps.sweep(points, axes, options["jobs"])) as results,
    ):
        for row in results:
            with progress.step():
                writer.write_rows([row])
            rows.append(row)
    if options["plot"]:
        from voicereport.output import drawing, simulation_plots

        drawing.save(simulation_plots.draw_sweep(f"Synthetic {settings.section}", axes, rows, summary), options["plot"])
    if failed := [row["message"] for row in rows if row.get("message")]:
        raise click.ClickException(f"{len(failed)} of {len(rows)} points failed; at the first, {failed[0]}")
