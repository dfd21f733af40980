"""The options that commands share, and the typed objects that they arrive in."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import wraps
from pathlib import Path

import click
from msgspec import Struct

from voicereport.analysis.analysis import METHODS
from voicereport.audio.load import Selection
from voicereport.catalogue import load_pipeline
from voicereport.cli.destination import Destination
from voicereport.errors import ConfigError
from voicereport.judging.cut_offs import LANGUAGES, language_code
from voicereport.model import Weighting
from voicereport.pipeline.config import BASE, shipped
from voicereport.pipeline.pipeline import Pipeline
from voicereport.text import as_typed

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

FORMATS = ("table", "csv", "tsv", "json", "xlsx")
PATH = click.Path(readable=False)  # unchecked here: a bad input gets its row


class PipelineChoice(Struct, frozen=True):
    pipeline: str
    overrides: tuple[str, ...]

    def load(self, *, under: Mapping[str, object] | None = None, over: Mapping[str, object] | None = None) -> Pipeline:
        """Load the pipeline with further overrides, under and over those of --set."""
        given = split_pairs(self.overrides, "--set", "section.key=value")
        return load_pipeline(self.pipeline, {**(under or {}), **given, **(over or {})})


class Calibrating(Struct, frozen=True):
    calibrate: str | None = None
    spl_offset: float | None = None
    weighting: Weighting | None = None
    distance: float | None = None

    @property
    def tone(self) -> tuple[str, float] | None:
        if self.calibrate is None:
            return None
        path, _, level = self.calibrate.rpartition("=")
        with suppress(ValueError):
            if path:
                return os.path.expanduser(path), float(level)  # noqa: PTH111 (keeps the spelling)
        raise ConfigError(f"--calibrate needs the form tone.wav=94, not {self.calibrate}")


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Command) -> Command:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def gathered(name: str, kind: type[Struct]) -> Decorator:
    """Pass the options above that are fields of `kind` as one parameter."""

    def apply(function: Command) -> Command:
        @wraps(function)
        def with_object(**given: object) -> None:
            own = {field: given.pop(field) for field in kind.__struct_fields__ if field in given}
            function(**given, **{name: kind(**own)})

        return with_object

    return apply


def complete_pipeline(_context: object, _parameter: object, typed: str) -> list[str]:
    return [name for name in (*shipped(), *map(str, Path().glob("*.y*ml"))) if name.startswith(typed)]


def method(kind: str, *, without: str = "") -> Decorator:
    """The help leaves out a method that the command refuses; the refusal says what to do instead."""
    return click.option(
        "--method",
        type=click.Choice(list(METHODS[kind])),
        metavar=f"[{'|'.join(name for name in METHODS[kind] if name != without)}]",
        help="Use this method in place of the pipeline's.",
    )


def output(*more_formats: str) -> Decorator:
    return together(
        click.option(
            "--format",
            "named_format",
            type=click.Choice(FORMATS + more_formats, case_sensitive=False),
            help="Choose the format. By default it follows the suffix of -o, or is a table.",
        ),
        click.option(
            "-o",
            "--output",
            "path",
            type=click.Path(dir_okay=bool(more_formats), readable=False, path_type=Path),
            help="Write the result to this file.",
        ),
        click.option(
            "--decimal-comma",
            is_flag=True,
            help="Write decimal commas, with semicolons between the cells of a CSV file.",
        ),
        gathered("destination", Destination),
    )


inputs = click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="INPUT...")
plot = click.option(
    "--plot",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Draw a plot to this PNG, SVG or PDF file. A name with no suffix is a folder of plots. You can give several.",
)
sheet = click.option(
    "--plot",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Draw the sheet to this PDF, PNG or SVG, or make an HTML page that plays the sound. A name with no suffix is a"
    " folder of sheets. You can give several.",
)
jobs = click.option(
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Use this many processes. The default is one for each core.",
)
overrides = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="SECTION.KEY=VALUE",
    help="Change one setting. You can give this several times.",
)
pipeline = together(
    click.option(
        "--pipeline",
        default=BASE,
        metavar="NAME|FILE",
        shell_complete=complete_pipeline,
        help="Use this shipped pipeline, or your own YAML file.",
    ),
    overrides,
    gathered("choice", PipelineChoice),
)
_channels = together(
    click.option(
        "--channel", type=click.IntRange(1), metavar="N", help="Say which channel is the microphone, counting from 1."
    ),
    click.option(
        "--egg-channel", type=click.IntRange(1), metavar="N", help="Say which channel is the electroglottograph (EGG)."
    ),
)
_no_egg = click.option("--no-egg", is_flag=True, help="Ignore any EGG signal.")
_textgrids = click.option(
    "--textgrids",
    type=click.Path(exists=True, file_okay=False),
    help="Look for TextGrids in this folder, and not beside the recordings.",
)
selection = together(
    _channels,
    click.option(
        "--egg", type=click.Path(exists=True, dir_okay=False), help="Read the EGG of a single input from this file."
    ),
    _no_egg,
    click.option("--start", type=float, metavar="S", help="Start the analysis at this time, in seconds."),
    click.option("--end", type=float, metavar="S", help="End the analysis at this time, in seconds."),
    click.option(
        "--tier",
        type=as_typed,
        metavar="NAME|N",
        help="Analyse each labelled interval in this tier of the recording's TextGrid.",
    ),
    click.option(
        "--label",
        type=as_typed,
        metavar="TEXT",
        multiple=True,
        help="Analyse only the intervals with this label. You can give several.",
    ),
    _textgrids,
    gathered("selection", Selection),
    jobs,
)
visit_selection = together(
    _channels,
    _no_egg,
    click.option("--tier", type=as_typed, metavar="NAME|N", help="Read tasks from this TextGrid tier only."),
    _textgrids,
    gathered("selection", Selection),
    jobs,
)
level_options = together(
    click.option(
        "--spl-offset",
        type=float,
        metavar="DB",
        help="In place of --calibrate, give the sound level at which the RMS is full scale.",
    ),
    click.option(
        "--weighting",
        type=click.Choice(["C", "A", "Z"], False),
        help="Set the frequency weighting of sound levels. The default is C.",
    ),
    click.option(
        "--distance",
        type=float,
        metavar="CM",
        help="Give the distance from the mouth to the meter. The Dysphonia Severity Index allows for it.",
    ),
)
calibration = together(
    click.option(
        "--calibrate",
        metavar="FILE=DB",
        help="Give a recording of a steady sound, and the level that a meter read for it.",
    ),
    level_options,
    gathered("calibrating", Calibrating),
)
encoding = click.option(
    "--encoding", metavar="NAME", help="Name the code page of a table that is not Unicode, such as cp1252."
)
language = click.option(
    "--language",
    type=language_code,
    metavar="CODE",
    help=f"Give the patient's language. Published cut-offs are known for {', '.join(LANGUAGES)}.",
)


def split_pairs(pairs: Iterable[str], option: str, example: str) -> dict[str, str]:
    found = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals or not key.strip():
            raise ConfigError(f"{option} needs the form {example}, not {pair}")
        found[key.strip()] = value.strip()
    return found
