"""The plots of `simulate`: waveforms of one run, and maps of a sweep."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from voicereport.columns import Column, Row
from voicereport.model import Floats
from voicereport.simulation.sound import Simulation
from voicereport.simulation.sweeps import Axis
from voicereport.views.plots.drawing import FAINT, INK, Drawing

CLOSE_UP_S = 0.025  # a few cycles
PERTURBATION_LEVELS = (0, 0.1, 0.25, 0.5, 1, 2, 5)


def draw_waveforms(title: str, made: Simulation, columns: Sequence[Column]) -> Figure:
    """The whole run on the left, and a few cycles on the right."""
    rows = [(_label(column), made.traces[column.name]) for column in columns if column.heading] + [
        ("Sound", made.sound)
    ]
    times = np.arange(made.sound.size) / made.rate
    middle = times[made.sound.size // 2 + np.abs(made.sound[made.sound.size // 2 :]).argmax()]
    near = np.abs(times - middle) < CLOSE_UP_S / 2
    step = max(1, times.size // 100_000)
    figure = Drawing(figsize=(10, 2 + 1.2 * len(rows)), layout="constrained")
    figure.suptitle(title)
    panels = figure.subplots(len(rows), 2, squeeze=False, sharex="col", sharey="row", width_ratios=[3, 2])
    for (whole, close), (label, values) in zip(panels, rows, strict=True):
        whole.plot(times[::step], values[::step], color=INK, linewidth=0.4, rasterized=True)
        close.plot(times[near], values[near], color=INK, linewidth=0.8)
        close.axhline(0, color=FAINT, linewidth=0.5)
        whole.set_ylabel(label.replace(" ", "\n", 1))
    for axes in panels[-1]:
        axes.set_xlabel("Time (s)")
    return figure


def draw_sweep(title: str, sweep: list[Axis], rows: list[Row], columns: Sequence[Column]) -> Figure:
    shown = [column for column in columns if column.decimals and column.name != "oq"]
    figure = Drawing(figsize=(10, 1 + 3.4 * -(-len(shown) // 2)), layout="constrained")
    figure.suptitle(f"{title}; blank where there is no value")
    for at, column in enumerate(shown):
        axes = figure.add_subplot(-(-len(shown) // 2), min(len(shown), 2), at + 1)
        values = np.array([row.get(column.name) for row in rows], float).reshape([len(axis.values) for axis in sweep])
        if len(sweep) == 1:
            axes.plot(sweep[0].values, values, ".-", color=INK)
        else:
            _contours(figure, axes, sweep, values.T, column)
        axes.set(
            title=_label(column), xlabel=sweep[0].setting, xlim=sorted(sweep[0].values[:: len(sweep[0].values) - 1])
        )
    return figure


def _contours(figure: Figure, axes: Axes, sweep: list[Axis], values: Floats, column: Column) -> None:
    axes.set_ylabel(sweep[1].setting)
    known = values[np.isfinite(values)]
    if not known.size:
        return
    perturbation = column.name.startswith(("jitter", "shimmer"))
    levels = PERTURBATION_LEVELS if perturbation else MaxNLocator(8).tick_values(known.min(), known.max() + 1e-6)
    greys = [str(shade) for shade in np.linspace(0.9, 0.25, len(levels))]
    grid = sweep[0].values, sweep[1].values, np.ma.masked_invalid(values)
    figure.colorbar(axes.contourf(*grid, levels=levels, colors=greys, extend="max" if perturbation else "neither"))
    axes.contour(*grid, levels=levels, colors=INK, linewidths=0.4)


def _label(column: Column) -> str:
    return f"{column.label} ({column.unit})" if column.unit else column.label
