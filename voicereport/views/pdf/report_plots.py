"""The plots on the sheet of `report`."""

import numpy as np
from matplotlib.axes import Axes

from voicereport.analysis.analysis import Analysis, attempt
from voicereport.model import Floats, Span
from voicereport.views.pdf.paper import Paper
from voicereport.views.plots import drawing, pictures
from voicereport.views.plots.drawing import FAINT, INK
from voicereport.views.plots.fonts import lettered
from voicereport.views.sheet_pictures import Pictures

SPECTROGRAM_TOP_HZ = 3000  # as far as a healthy voice's harmonics stand out
SPECTROGRAM_DB = 65  # from white to black


def spectrogram(paper: Paper, axes: Axes, analysis: Analysis) -> None:
    if picture := attempt(lambda: pictures.spectrogram(analysis.narrow)):
        drawing.image(axes, analysis.recording, picture, -SPECTROGRAM_DB, 0)
    axes.set(ylabel=paper.say("Spectrogram (Hz)"), ylim=(0, SPECTROGRAM_TOP_HZ))
    drawing.limit_time(axes, analysis.recording, Span(0, analysis.recording.length_s))


def egg_cycle(paper: Paper, axes: Axes, mean_cycle: Floats) -> None:
    phase = np.linspace(*pictures.MEAN_CYCLE_SPAN, mean_cycle.shape[1])
    axes.fill_between(phase, mean_cycle[0], mean_cycle[2], color="0.8", linewidth=0)
    axes.plot(phase, mean_cycle[1], color=INK, linewidth=1)
    axes.axvline(0, color=FAINT, linewidth=0.5)
    axes.set(xlabel=paper.say("Periods from closing"), ylabel=paper.say("Contact"), yticks=[], xticks=[0, 0.5, 1])
    paper.caption(axes, paper.say("Mean EGG cycle, ± SD"))


def draw_report_plots(paper: Paper, shown: Pictures) -> None:
    say = paper.say
    analysis, caption = shown.sound
    recording = analysis.recording
    span = analysis.span
    mean_cycle = shown.mean_egg_cycle
    grid = paper.grid(4, 2, hspace=0.18, wspace=0.12, height_ratios=[2.4, 1, 1, 1], width_ratios=[4, 1])
    spectrum, wave, f0, periods = (
        paper.figure.add_subplot(grid[at, :] if mean_cycle is None else grid[at, 0]) for at in range(4)
    )
    whole = Span(0, recording.length_s)
    spectrogram(paper, spectrum, analysis)
    paper.caption(spectrum, say(caption))
    drawing.waveform(wave, recording, whole)
    wave.set_ylabel(say("Microphone") if recording.voice else say("EGG"))
    contours = attempt(lambda: pictures.contours(analysis.pitch, analysis.cycles))
    columns = ("f0_median_hz", "jitter_local_pct")
    for at, (axes, label) in enumerate(((f0, say("F0 (Hz)")), (periods, say("Period (ms)")))):
        axes.set_ylabel(label)
        if contours and not shown.is_withheld(columns[at]):
            _contour(axes, recording.start_s + contours[at][0], contours[at][1], span.holds(contours[at][0]))
        else:
            text = axes.text(0.5, 0.5, "", transform=axes.transAxes, ha="center", va="center", size=8)
            text.set(**lettered(say("Could not be measured")))
            axes.set_yticks([])
    for axes in (spectrum, wave, f0, periods):
        drawing.limit_time(axes, recording, whole)
        axes.tick_params(labelbottom=axes is periods)
        for edge, end in zip(span, whole, strict=True):
            axes.axvline(recording.start_s + edge, color=INK, linestyle="--", linewidth=0.8)
            if axes is not spectrum:
                axes.axvspan(recording.start_s + edge, recording.start_s + end, color="0.88", zorder=0)
    periods.set_xlabel(say("Time (s)"))
    if mean_cycle is not None:
        side = grid[:, 1].subgridspec(2, 1, hspace=0.35)
        upper, lower = (paper.figure.add_subplot(side[at]) for at in range(2))
        egg_cycle(paper, upper, mean_cycle)
        quotients = analysis.contacts.oq[span.holds(analysis.contacts.closings)]
        lower.hist(quotients[np.isfinite(quotients)], 40, range=(0, 1), color="0.3")
        lower.set(xlabel=say("EGG open quotient"), ylabel=say("Cycles"), yticks=[], xticks=[0, 0.5, 1])


def _contour(axes: Axes, times: np.ndarray, values: np.ndarray, inside: np.ndarray) -> None:
    """The scale spans at least a fifth of the value, so that a steady voice looks steady."""
    axes.plot(times, values, ".", color=INK, markersize=1.5, rasterized=times.size > 5000)
    known = values[inside & np.isfinite(values)]
    if known.size:
        middle = (known.max() + known.min()) / 2
        reach = max(0.55 * float(np.ptp(known)), 0.1 * float(known.mean()))
        axes.set_ylim(middle - reach, middle + reach)
