"""The options that commands share."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import click

from voicereport.analyzers.registry import METHODS
from voicereport.audio.load import Selection
from voicereport.errors import ConfigError
from voicereport.output.praat_files import SUFFIXES
from voicereport.pipeline.config import BASE, Pipeline, load_pipeline, shipped
from voicereport.text import as_typed

F = TypeVar("F", bound=Callable[..., Any])
Options = dict[str, Any]

FORMATS = ("table", "csv", "tsv", "json", "xlsx")
PRAAT_FORMATS = tuple(SUFFIXES)
PATH = click.Path(readable=False)  # unchecked here: a bad input gets its row


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def complete_pipeline(_context: object, _parameter: object, typed: str) -> list[str]:
    return [name for name in (*shipped(), *map(str, Path().glob("*.y*ml"))) if name.startswith(typed)]


def method(kind: str) -> Callable[[F], F]:
    return click.option(
        "--method", type=click.Choice(list(METHODS[kind])), help="The analyzer; by default the pipeline's."
    )


def output(*more_formats: str) -> Callable[[F], F]:
    return together(
        click.option(
            "--format",
            type=click.Choice(FORMATS + more_formats, case_sensitive=False),
            help="By default table, or from the suffix of -o.",
        ),
        click.option(
            "-o",
            "--output",
            type=click.Path(dir_okay=bool(more_formats), readable=False, path_type=Path),
            help="Write the result to this file.",
        ),
        click.option(
            "--decimal-comma", is_flag=True, help="Decimal commas, and in CSV semicolons, for such spreadsheets."
        ),
    )


inputs = click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="INPUT...")
plot = click.option(
    "--plot", type=click.Path(path_type=Path), help="Draw to this PNG, SVG or PDF; a folder for several inputs."
)
jobs = click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="N", help="Worker processes; by default one to a core."
)
overrides = click.option(
    "--set", "overrides", multiple=True, metavar="SECTION.KEY=VALUE", help="Override a setting; repeatable."
)
pipeline = together(
    click.option(
        "--pipeline",
        default=BASE,
        metavar="NAME|FILE",
        shell_complete=complete_pipeline,
        help="A shipped pipeline, or your YAML.",
    ),
    overrides,
)
selection = together(
    click.option("--channel", type=click.IntRange(1), metavar="N", help="The microphone's channel, from 1."),
    click.option("--egg-channel", type=click.IntRange(1), metavar="N", help="The EGG's channel, from 1."),
    click.option("--egg", type=click.Path(exists=True, dir_okay=False), help="The EGG file of a single input."),
    click.option("--no-egg", is_flag=True, help="Use no EGG."),
    click.option("--start", type=float, metavar="S", help="Analyse from this second."),
    click.option("--end", type=float, metavar="S", help="Analyse up to this second."),
    click.option(
        "--tier",
        type=as_typed,
        metavar="NAME|N",
        help="Analyse each labelled interval of this tier of the TextGrid beside the file.",
    ),
    click.option(
        "--label", type=as_typed, metavar="TEXT", multiple=True, help="Only the intervals with this label; repeatable."
    ),
    click.option(
        "--textgrids",
        type=click.Path(exists=True, file_okay=False),
        help="The folder of the TextGrids, if not beside the files.",
    ),
    jobs,
)


def series(kind: str) -> Callable[[F], F]:
    """Everything that `cycles`, `gci` and `pitch` take."""
    return together(inputs, pipeline, method(kind), output(*PRAAT_FORMATS), plot, selection)


def split_pairs(pairs: Iterable[str], option: str, example: str) -> dict[str, str]:
    found = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals or not key.strip():
            raise ConfigError(f"{option} needs the form {example}, not {pair}")
        found[key.strip()] = value.strip()
    return found


def overrides_from(options: Options) -> dict[str, object]:
    return dict(split_pairs(options["overrides"], "--set", "section.key=value"))


def pipeline_from(options: Options, kind: str = "") -> Pipeline:
    """`kind` is what --method chooses."""
    chosen = {f"methods.{kind}": options["method"]} if kind and options.get("method") else {}
    return load_pipeline(options["pipeline"], overrides_from(options) | chosen)


def selection_from(options: Options) -> Selection:
    return Selection(**{field.name: options[field.name] for field in fields(Selection)})
