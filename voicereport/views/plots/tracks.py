"""The plots of `cycles`, `gci`, `pitch` and `sff`. Each takes an analysis and its result, and returns a figure."""

import numpy as np
from matplotlib.figure import Figure

from voicereport.analysis.analysis import Analysis, attempt
from voicereport.analyzers.closures.loma import LomaSettings
from voicereport.analyzers.closures.sff import SffSettings
from voicereport.analyzers.cycles.salience import SalienceSettings
from voicereport.columns import Result
from voicereport.model import Span
from voicereport.views.plots import drawing, pictures
from voicereport.views.plots.drawing import FAINT, INK
from voicereport.views.plots.formants import draw_flow, draw_formants
from voicereport.views.plots.parts import draw_parts
from voicereport.views.wording import subject_in

TIME = "Time (s)"


def draw_cycles(analysis: Analysis, result: Result) -> Figure:
    recording = analysis.recording
    cycles = analysis.cycles
    near = pictures.close_up(analysis.recording)
    saliences = attempt(lambda: pictures.peak_saliences(analysis.voice, analysis.settings(SalienceSettings)))
    title = f"{subject_in(result.row)}: {analysis.pipeline.methods['cycles']} cycles"
    figure, (wave, *middle, contour) = drawing.stacked(title, [1, 1, 1.2] if saliences else [1, 1.2])
    drawing.waveform(wave, recording, near)
    drawing.marks(wave, recording, cycles.times, near)
    if saliences:
        (axes,) = middle
        times, lengths = (values[near.holds(saliences[0])] for values in saliences)
        axes.vlines(recording.start_s + times, 0, lengths, color=INK)
        axes.axhline(0, color=FAINT, linewidth=0.5)
        axes.set_ylabel("Salience (ms)\nvalleys, peaks")
        drawing.limit_time(axes, recording, near)
    contour.plot(recording.start_s + cycles.times, 1 / cycles.periods, ".-", color=INK, markersize=2, linewidth=0.5)
    contour.axvspan(*(recording.start_s + edge for edge in near), color="0.88", zorder=0)
    contour.set(xlabel=f"{TIME}; the shaded part is shown above", ylabel="F0 of each cycle (Hz)")
    drawing.limit_time(contour, recording, Span(0, recording.length_s))
    return figure


def draw_gci(analysis: Analysis, result: Result) -> Figure:
    recording = analysis.recording
    closures = analysis.closures
    near = pictures.close_up(analysis.recording)
    scalogram = attempt(
        lambda: pictures.scalogram(analysis.excitation, analysis.pitch, near, analysis.settings(LomaSettings))
    )
    slope = attempt(lambda: pictures.egg_slope(analysis.contacts, near))
    title = f"{subject_in(result.row)}: {analysis.pipeline.methods['gci']} closures (dashed)"
    figure, panels = drawing.stacked(title, [1] + [1.8] * bool(scalogram) + [1] * bool(slope))
    drawing.waveform(panels[0], recording, near)
    if scalogram:
        drawing.image(panels[1], recording, scalogram.image, 0, 1.6)
        for times, frequencies in scalogram.lines:
            panels[1].plot(recording.start_s + times, frequencies, ".-", color=INK)
        drawing.log_frequency(panels[1], scalogram.image.frequencies[-1], scalogram.image.frequencies[0])
        panels[1].set_ylabel("Scale (Hz), with the lines\nof maximum amplitude")
    if slope:
        panels[-1].plot(recording.start_s + slope[0], slope[1], color=INK, linewidth=0.7)
        panels[-1].set_ylabel("dEGG")
    for axes in panels:
        drawing.marks(axes, recording, closures.times, near)
        drawing.limit_time(axes, recording, near)
    panels[-1].set_xlabel(f"{TIME}; choose another part with --start and --end")
    return figure


def draw_pitch(analysis: Analysis, result: Result) -> Figure:
    recording, pitch = analysis.recording, analysis.pitch
    figure, (wave, axes) = drawing.stacked(
        f"{subject_in(result.row)}: {analysis.pipeline.methods['pitch']} pitch", [0.6, 2]
    )
    whole = Span(0, recording.length_s)
    drawing.waveform(wave, recording, whole)
    if spectrogram := attempt(lambda: pictures.spectrogram(analysis.narrow)):
        drawing.image(axes, recording, spectrogram, -70, 20)
    for colour, size in (("white", 6), (INK, 3)):
        axes.plot(recording.start_s + pitch.times, pitch.f0_hz, ".", color=colour, markersize=size, rasterized=True)
    axes.set(xlabel=TIME, ylabel="Frequency (Hz)", ylim=(0, 2.5 * np.nanmax(np.append(pitch.f0_hz, 200))))
    drawing.limit_time(axes, recording, whole)
    return figure


def draw_sff(analysis: Analysis, result: Result) -> Figure:
    recording, pitch = analysis.recording, analysis.perceived_pitch
    saliency, spectrogram = pictures.impulse_images(analysis.impulse_sequence, analysis.settings(SffSettings))
    figure, panels = drawing.stacked(f"{subject_in(result.row)}: single frequency filtering", [0.6, 1.5, 1.5])
    drawing.waveform(panels[0], recording, Span(0, recording.length_s))
    drawing.image(panels[1], recording, saliency, 0, 1)
    panels[1].plot(recording.start_s + pitch.times, pitch.f0_hz, ".", color=INK, markersize=2, rasterized=True)
    drawing.log_frequency(panels[1], pitch.floor_hz, pitch.ceiling_hz)
    panels[1].set_ylabel("Saliency, with the\nperceived pitch (Hz)")
    drawing.image(panels[2], recording, spectrogram, -30, 0)
    panels[2].set(xlabel=TIME, ylabel="Spectrogram of the\nimpulse sequence (Hz)")
    for axes in panels:
        drawing.limit_time(axes, recording, Span(0, recording.length_s))
    return figure


PLOTS = {
    "parts": draw_parts,
    "cycles": draw_cycles,
    "gci": draw_gci,
    "pitch": draw_pitch,
    "sff": draw_sff,
    "impulses": draw_sff,
    "formants": draw_formants,
    "flow": draw_flow,
}
