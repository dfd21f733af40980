"""A track's own numbers over time, where its sound is not at hand."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from voicereport.model import Floats
from voicereport.views.plots.drawing import INK, stacked

FORMANTS = ("f1_hz", "f2_hz", "f3_hz", "f4_hz")
LABELS = {"f0_hz": "F0 (Hz)", "period_ms": "Period (ms)", "amplitude": "Amplitude", "strength": "Strength"}
MARKERS = "os^D"  # for several lines in one panel


def draw_contours(arrays: Mapping[str, Floats]) -> Figure:
    """`arrays` are by column name, and one is `time_s`."""
    times = arrays["time_s"]
    panels = {label: {name: arrays[name]} for name, label in LABELS.items() if name in arrays}
    if FORMANTS[0] in arrays:
        panels = {"Formants (Hz)": {f"F{number}": arrays[name] for number, name in enumerate(FORMANTS, 1)}} | panels
    elif not {"f0_hz", "period_ms"} & arrays.keys():
        panels = {"To the next closure (ms)": {"": 1000 * np.diff(times, append=np.nan)[: times.size]}} | panels
    figure, every_axes = stacked("", [1.4, *[0.8] * (len(panels) - 1)])
    for axes, (label, lines) in zip(every_axes, panels.items(), strict=True):
        for (name, values), marker in zip(lines.items(), MARKERS, strict=False):
            axes.plot(times, values, marker, color=INK, markersize=2, label=name, rasterized=True)
        axes.set_ylabel(label)
        if axes is not every_axes[0]:
            axes.sharex(every_axes[0])
        if len(lines) > 1:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), reverse=True, frameon=False, markerscale=2)
    every_axes[-1].set_xlabel("Time (s)")
    return figure
