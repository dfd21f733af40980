"""The plot of `parts`."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from voicereport.analysis.analysis import Analysis
from voicereport.columns import Result, Row, number
from voicereport.model import EXAMINER, Span
from voicereport.views.plots import drawing, pictures
from voicereport.views.plots.drawing import INK
from voicereport.views.wording import subject_in

LANES = ("other", "speech", "glide", "vowel")


def draw_parts(analysis: Analysis, result: Result) -> Figure:
    recording = analysis.recording
    whole = Span(0, analysis.recording.length_s)
    figure, (wave, spectrum, lanes) = drawing.stacked(f"{subject_in(result.row)}: parts", [0.5, 1.2, 0.6])
    drawing.waveform(wave, recording, whole)
    drawing.image(spectrum, recording, pictures.spectrogram(analysis.narrow), -70, 0)
    spectrum.set(ylabel="Frequency (Hz)", ylim=(0, 3800))
    if result.series is not None and result.series.size:
        spectrum.plot(result.series[:, 0], [3650] * len(result.series), "v", color=INK, markersize=3.5)
        spectrum.set_title("▼ a syllable that a visit counts", size=8, loc="right", pad=2)
    part_lanes(lanes, result.items or [])
    lanes.set_xlabel(
        "Time (s). The report measures the black; E: the examiner; ?: a pause that may be a break or a new take"
    )
    for axes in (spectrum, lanes):
        drawing.limit_time(axes, recording, whole)
    return figure


def part_lanes(axes: Axes, parts: list[Row]) -> None:
    for part in parts:
        start_s = number(part["start_s"])
        end_s = number(part["end_s"])
        lane = LANES.index(str(part["kind"]))
        fill, letters = (INK, "white") if part["measured"] else ("0.85", INK)
        axes.barh(lane, end_s - start_s, 0.8, start_s, color=fill, edgecolor=INK, linewidth=0.5)
        name = f"{part['vowel'] or ''}{'?' if part['unsure'] else ''}{' E' if part['speaker'] == EXAMINER else ''}"
        axes.text((start_s + end_s) / 2, lane, name, color=letters, ha="center", va="center", size=9)
    axes.set_yticks(range(len(LANES)), LANES)
    axes.set_ylim(-0.6, len(LANES) - 0.4)
