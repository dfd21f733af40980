"""The plots of `formants`: the tracks on a spectrogram, and the glottal flow."""

import numpy as np
from matplotlib.figure import Figure

from voicereport.analysis.analysis import Analysis
from voicereport.analyzers.formants.flow import flow_shapes
from voicereport.columns import Result
from voicereport.dsp.lpc import emphasised
from voicereport.model import Span
from voicereport.views.plots import drawing, pictures
from voicereport.views.plots.drawing import INK
from voicereport.views.wording import subject_in

WIDE_BAND_S = 0.008  # too short to resolve the harmonics, so that the formants show
LEAST_TOP_HZ = 5000
RANGE_DB = 60
MARKERS = "os^D"  # for F1 to F4


def draw_formants(analysis: Analysis, result: Result) -> Figure:
    recording, track = analysis.recording, analysis.formants
    whole = Span(0, recording.length_s)
    figure, (wave, axes, balance) = drawing.stacked(f"{subject_in(result.row)}: formants", [0.5, 2.2, 0.7])
    times = recording.start_s + track.times
    drawing.waveform(wave, recording, whole)
    drawing.image(axes, recording, pictures.spectrogram(emphasised(analysis.wide), WIDE_BAND_S), -RANGE_DB, 15)
    style = {"markersize": 4, "markerfacecolor": "white", "markeredgewidth": 0.8, "rasterized": True}
    for number, (centres_hz, marker) in enumerate(zip(track.centres_hz.T, MARKERS, strict=True), 1):
        axes.plot(times, centres_hz, marker, color=INK, label=f"F{number}", **style)  # type: ignore[arg-type]
    axes.set(ylabel="Frequency (Hz)", ylim=(0, max(LEAST_TOP_HZ, 1.1 * np.nanmax(track.centres_hz, initial=0))))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), reverse=True, frameon=False)
    balance.plot(times, analysis.harmonic_levels.h1c_h2c_db, ".", color=INK, markersize=3, rasterized=True)
    balance.set(xlabel="Time (s)", ylabel="H1*-H2* (dB)")
    for each in (axes, balance):
        drawing.limit_time(each, recording, whole)
    return figure


def draw_flow(analysis: Analysis, result: Result) -> Figure:
    recording, derivative, pulses = analysis.recording, analysis.flow_derivative, analysis.flow_pulses
    near = pictures.close_up(recording)
    title = f"{subject_in(result.row)}: glottal flow by inverse filtering, with the closures (dashed)"
    figure, (wave, flow, slope, course) = drawing.stacked(title, [0.8, 1, 0.8, 0.8])
    drawing.waveform(wave, recording, near)
    for end in np.flatnonzero(near.holds(pulses.times) & np.isfinite(pulses.naq)).tolist():
        edges_s = pulses.times[end - 1 : end + 1]
        (shape,) = flow_shapes(derivative, edges_s * derivative.rate)
        flow.plot(recording.start_s + np.linspace(edges_s[0], edges_s[1], shape.size), shape, color=INK)
    shown = np.arange(round(near.start_s * derivative.rate), min(round(near.end_s * derivative.rate), derivative.size))
    slope.plot(recording.start_s + shown / derivative.rate, derivative.samples[shown], color=INK, linewidth=0.7)
    flow.set(ylabel="Flow", yticks=[])
    slope.set(ylabel="Its derivative", yticks=[])
    for axes in (wave, flow, slope):
        drawing.marks(axes, recording, pulses.times, near)
        drawing.limit_time(axes, recording, near)
    course.plot(recording.start_s + pulses.times, pulses.naq, ".", color=INK, markersize=2, rasterized=True)
    course.axvspan(*(recording.start_s + edge for edge in near), color="0.88", zorder=0)
    course.set(xlabel="Time (s); the shaded part is shown above", ylabel="NAQ")
    drawing.limit_time(course, recording, Span(0, recording.length_s))
    return figure
