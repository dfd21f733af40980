"""The --plot option: where each picture goes. matplotlib is imported only when something is drawn."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from voicereport.analysis.analysis import Analysis
from voicereport.audio.sources import Source
from voicereport.cli.batch import Batch
from voicereport.cli.destination import check_writable
from voicereport.columns import Result
from voicereport.errors import ConfigError
from voicereport.output.naming import FIGURE_SUFFIXES, PAGE_SUFFIXES, Targets, stems_of

if TYPE_CHECKING:
    from voicereport.workflow.sheet_files import Index, SheetFiles

no_sound = click.option("--no-sound", is_flag=True, help="Leave the patient's voice out of an HTML page.")


def check_plot_file(
    path: Path, others: Sequence[str | Path | None], option: str = "--plot", suffixes: tuple[str, ...] = FIGURE_SUFFIXES
) -> None:
    if path.suffix.lower() not in suffixes:
        more = "; only the --plot of report and visit can be a page" if is_page(path) else ""
        raise ConfigError(f"{option} {path}: the name must end in {', '.join(suffixes)}{more}")
    if any(other and Path(other).resolve() == path.resolve() for other in others):
        raise ConfigError(f"{option} {path}: that file is already an input or an output")
    check_writable(path, others)


def is_page(path: Path) -> bool:
    return path.suffix.lower() in PAGE_SUFFIXES and not os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on odd names)


def with_plots(
    tabulate: Callable[[Analysis], Result], name: str, batch: Batch, sources: list[Source]
) -> Callable[[Analysis], Result]:
    """Return a function that also draws the plot of this `name`, if one is asked for."""
    if not batch.plots:
        return tabulate
    stems = stems_of(source.path for source in sources)
    several = len(sources) > 1 or batch.selection.is_segmented
    targets = [
        figure_targets(path, stems, ".png", files_in_use(batch, sources), several=several) for path in batch.plots
    ]
    from voicereport.views.plots.tracks import PLOTS
    from voicereport.workflow.sheet_files import Plotted

    return Plotted(tabulate, PLOTS[name], targets)


def sheet_files(
    batch: Batch,
    stems: Mapping[str, str],
    sources: list[Source],
    title: str | None,
    *,
    several: bool,
    is_tree: bool = False,
) -> "tuple[SheetFiles | None, list[Index]]":
    """Return where the sheets go. A batch's pages get an index of the given name, and lie in a folder beside it."""
    if not batch.plots:
        return None, []
    from voicereport.workflow.sheet_files import Index, SheetFiles

    every, indexes = [], []
    for path in batch.plots:
        if not is_page(path):
            every.append(figure_targets(path, stems, ".pdf", files_in_use(batch, sources), several=several))
            continue
        check_plot_file(path, files_in_use(batch, sources), suffixes=PAGE_SUFFIXES)
        # A tree that has one visit today may have two tomorrow, and its pages must then stay where they are.
        if several or is_tree:
            pages = Targets(path.with_name(f"{path.stem}_pages"), stems, ".html", several=True)
            pages.prepare()
            indexes.append(Index(path, pages, title))
        else:
            pages = Targets(path, stems, path.suffix, several=False)
        every.append(pages)
    return SheetFiles(every, title, not batch.no_sound, batch.selection.textgrids), indexes


def check_sheet_options(batch: Batch, title: str | None) -> None:
    if title and not batch.plots:
        raise ConfigError("--title heads a sheet; give --plot too")
    if batch.no_sound and not any(map(is_page, batch.plots)):
        raise ConfigError("--no-sound is for a page; give --plot page.html too")


def figure_targets(
    path: Path,
    stems: Mapping[str, str],
    suffix: str,
    taken: Sequence[str | Path | None],
    *,
    several: bool,
    option: str = "--plot",
) -> Targets:
    """`suffix` is that of the files in a folder. `taken` are the inputs and the other outputs."""
    names_a_folder = not path.suffix[1:].strip("0123456789")  # it has no suffix, or only the end of a date
    targets = Targets(path, stems, suffix, several=several or names_a_folder)
    if not targets.is_folder:
        check_plot_file(path, taken, option)
    elif path.suffix.lower() in FIGURE_SUFFIXES + PAGE_SUFFIXES and not path.is_dir():
        raise ConfigError(f"{option} {path}: with several inputs or segments, name a folder")
    targets.prepare()
    return targets


def files_in_use(batch: Batch, sources: list[Source]) -> list[str | Path | None]:
    return [*(file for source in sources for file in source), batch.destination.path]
