from pathlib import Path
from typing import Any

import click

from voicereport.cli import options as shared
from voicereport.cli.destination import check_writable, writer_from, writing
from voicereport.columns import Group
from voicereport.errors import ConfigError
from voicereport.output import wave
from voicereport.output.writer import Layout
from voicereport.simulation.registry import SIMULATORS


@click.command("simulate")
@click.argument("sound", required=False, type=click.Path(dir_okay=False, path_type=Path), metavar="[OUT.wav]")
@click.option("--method", type=click.Choice(list(SIMULATORS)), default=next(iter(SIMULATORS)), show_default=True)
@click.option("--with-egg", is_flag=True, help="Add fold contact, like an EGG, as a second channel.")
@shared.pipeline
@shared.output()
def command(sound: Path | None, method: str, **options: Any) -> None:
    """Make a synthetic voice whose truth is known.

    \b
    Example:
      voicereport simulate rough.wav --method vowel --set vowel.jitter_pct=3
    """
    pipeline, simulator = shared.pipeline_from(options), SIMULATORS[method]
    if sound and sound.suffix.lower() not in wave.SUFFIXES:
        raise ConfigError(f"{sound}: the sound's name must end in {' or '.join(wave.SUFFIXES)}")
    check_writable(sound, audio=True)
    check_writable(options["output"], pipeline.files)
    made = simulator.run(pipeline.sections[method])
    if sound:
        contact = [made.contact] if options["with_egg"] and made.contact is not None else []
        wave.write_sound(sound, [made.sound, *contact], made.rate, f"Synthetic: voicereport simulate --method {method}")
    with writing(writer_from(options, Layout([Group(f"Synthetic {method}", simulator.summary)]), "grouped")) as writer:
        writer.write_rows([made.summary])
