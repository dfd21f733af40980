"""The plots on the sheet of `visit`."""

import numpy as np
from matplotlib.axes import Axes

from voicereport.assessment.account import used_takes
from voicereport.tasks.sounds import Sounds
from voicereport.tasks.visit import Visit
from voicereport.text import printable
from voicereport.views.pdf.paper import Paper
from voicereport.views.pdf.report_plots import egg_cycle, spectrogram
from voicereport.views.plots import pictures
from voicereport.views.plots.drawing import FAINT, INK
from voicereport.views.plots.fonts import lettered
from voicereport.views.sheet_pictures import Pictures

MOST_FILES = 12  # that are drawn
NAME_LETTERS = 22  # of a file's name


def draw_visit_plots(paper: Paper, shown: Pictures, visit: Visit) -> None:
    """The spectrogram takes the room of any plot that the visit has nothing for."""
    add = paper.figure.add_subplot
    profile, points, mean_cycle = shown.range_profile, shown.vowel_points, shown.mean_egg_cycle
    has_profile, has_chart = profile is not None, bool(points)
    lanes = min(len(visit.sounds.recordings), MOST_FILES)
    grid = paper.grid(2, 1, hspace=0.5, height_ratios=[6, 1 + lanes / 2])
    widths = [2, *[1.3] * has_profile, *[1] * has_chart, *[0.8] * (mean_cycle is not None)]
    upper = grid[0].subgridspec(1, len(widths), width_ratios=widths, wspace=0.2 + 0.1 * has_chart)
    analysis, caption = shown.sound
    spectrogram(paper, spectrum := add(upper[0]), analysis)
    paper.caption(spectrum, paper.say(caption))
    spectrum.set_xlabel(paper.say("Time (s)"))
    if profile:
        _range_profile(paper, add(upper[1]), profile)
    if points:
        _vowel_chart(paper, add(upper[1 + has_profile]), points)
    if mean_cycle is not None:
        egg_cycle(paper, add(upper[-1]), mean_cycle)
    _parts_used(paper, add(grid[1]), visit.sounds)


def _range_profile(paper: Paper, axes: Axes, profile: pictures.RangeProfile) -> None:
    """Cells of a semitone by a decibel, darker for the time spent in them."""
    paper.caption(axes, paper.say("Voice range profile"))
    axes.set(xlabel=paper.say("F0 (Hz), in semitone steps"), ylabel=paper.say(profile.level_label))
    axes.set_xticks(pictures.midi_of(np.array(pictures.OCTAVES_HZ)), map(str, pictures.OCTAVES_HZ))
    shades = np.ma.masked_where(profile.counts == 0, np.log1p(profile.counts))
    axes.pcolormesh(profile.note_edges, profile.level_edges, shades, cmap="Greys", vmin=-1.5, vmax=float(shades.max()))
    axes.set_xlim(profile.note_edges[0], profile.note_edges[-1])
    axes.grid(color="0.85", linewidth=0.4)


def _vowel_chart(paper: Paper, axes: Axes, points: dict[str, tuple[float, float]]) -> None:
    names, first_hz, second_hz, (first_limits, second_limits) = pictures.vowel_space(points)
    axes.fill(second_hz, first_hz, facecolor="0.92", edgecolor=FAINT, linewidth=0.6)
    for name, f1_hz, f2_hz in zip(names, first_hz, second_hz, strict=True):
        axes.text(f2_hz, f1_hz, name, size=9, weight="bold", ha="center", va="center")
    axes.set(xlabel="F2 (Hz)", xlim=second_limits, ylabel="F1 (Hz)", ylim=first_limits)
    paper.caption(axes, paper.say("Vowel chart"))
    axes.grid(color="0.85", linewidth=0.4)


def _parts_used(paper: Paper, axes: Axes, sounds: Sounds) -> None:
    recordings = [uncut.whole.recording for uncut in sounds.recordings[:MOST_FILES]]
    longest_s = max(each.length_s for each in recordings)
    for lane, (recording, uncut) in enumerate(zip(recordings, sounds.recordings, strict=False)):
        axes.plot([0, recording.length_s], [lane, lane], color=FAINT, linewidth=0.5, zorder=0)
        bars = [(part.span.start_s, part.span.length_s) for part in uncut.parts]
        axes.broken_barh(bars, (lane - 0.42, 0.84), facecolor="0.85")
        for take, label in used_takes(sounds):
            if (own := take.uncut.whole.recording).file == recording.file:
                bars = [(own.start_s + part.span.start_s, part.span.length_s) for part in take.parts]
                axes.broken_barh(bars, (lane - 0.42, 0.84), facecolor=INK)
                style = {"facecolor": INK, "linewidth": 0, "pad": 0}
                text = axes.text(bars[0][0], lane, "", size=5, color="white", va="center", bbox=style)
                text.set(**lettered(f" {paper.say(label)} "))
        name = printable(recording.file.replace("\\", "/").rpartition("/")[2])[-NAME_LETTERS:]
        axes.text(longest_s, lane, "", size=5.5, va="center").set(**lettered(f"  {name}"))
    axes.set(xlabel=paper.say("Time (s)"), xlim=(0, 1.2 * longest_s), ylim=(len(recordings) - 0.3, -0.7), yticks=[])
    paper.caption(axes, paper.say("The black parts were used"))
