"""What the plots share. Everything is black and grey, so that it survives a printer."""

import io
import textwrap

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import NullFormatter

from voicereport.model import Floats, Recording, Span
from voicereport.views.plots.fonts import lettered
from voicereport.views.plots.pictures import Image

MOST_POINTS = 3000  # across a plot
INK = "black"
FAINT = "0.6"  # a grey, for marks and guides


class Drawing(Figure):
    """A figure that a notebook shows by itself, without pyplot."""

    def _repr_png_(self) -> bytes:
        return as_bytes(self, ".png")


def stacked(title: str, heights: list[float]) -> tuple[Figure, list[Axes]]:
    figure = Drawing(figsize=(10, 1 + 1.9 * sum(heights)), layout="constrained")
    figure.suptitle("").set(**lettered(textwrap.fill(title, 100)))
    return figure, list(figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0])


def waveform(axes: Axes, recording: Recording, span: Span) -> None:
    """The microphone, or else the EGG. A long part is drawn by its outline."""
    signal = recording.leading
    first = round(span.start_s * signal.rate)
    samples = signal.samples[first : round(span.end_s * signal.rate) + 1]
    step = max(1, samples.size // MOST_POINTS)
    rows = samples[: samples.size // step * step].reshape(-1, step)
    times = recording.start_s + (first + step * np.arange(len(rows))) / signal.rate
    if step > 4:
        axes.fill_between(times, rows.min(1), rows.max(1), color="0.25", linewidth=0.3, rasterized=True)
    else:
        axes.plot(
            recording.start_s + (first + np.arange(samples.size)) / signal.rate, samples, color=INK, linewidth=0.7
        )
    axes.set_ylabel("Microphone" if recording.voice else "EGG")
    limit_time(axes, recording, span)


def limit_time(axes: Axes, recording: Recording, span: Span) -> None:
    axes.set_xlim(recording.start_s + span.start_s, recording.start_s + max(span.end_s, span.start_s + 1e-3))


def marks(axes: Axes, recording: Recording, times: Floats, span: Span) -> None:
    for time in times[span.holds(times)]:
        axes.axvline(recording.start_s + time, color=FAINT, linewidth=0.8, linestyle="--", zorder=1.5)


def image(axes: Axes, recording: Recording, picture: Image, low: float, high: float) -> None:
    times = recording.start_s + picture.times
    axes.pcolormesh(
        times,
        picture.frequencies,
        picture.values,
        cmap="Greys",
        vmin=low,
        vmax=high,
        shading="nearest",
        rasterized=True,
    )


def log_frequency(axes: Axes, low: float, high: float) -> None:
    ticks = [tick for tick in (50, 100, 200, 500, 1000, 2000, 4000) if low <= tick <= high]
    axes.set_yscale("log")
    axes.set_yticks(ticks, [str(tick) for tick in ticks])
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.set_ylim(low, high)


def as_bytes(figure: Figure, suffix: str) -> bytes:
    held = io.BytesIO()
    kind = suffix[1:].lower()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
    # A PDF keeps its text as TrueType, which not every font for other scripts is.
    is_mixed = any(len(text.get_fontfamily()) > 1 for text in figure.findobj(Text))
    with rc_context({"svg.hashsalt": "voicereport", "pdf.fonttype": 3 if is_mixed else 42}):
        figure.savefig(held, format=kind, dpi=110 if kind == "png" else 200, metadata=undated)
    return held.getvalue()
