"""The numbers behind the plots that no table needs. Each is of bounded size, however long the recording."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.closures import loma, sff
from voicereport.analyzers.cycles import salience
from voicereport.analyzers.egg.contacts import Contacts
from voicereport.analyzers.working import RATE_HZ, Excitation
from voicereport.dsp import stats
from voicereport.dsp.frames import block_power, decibels, excerpt, frames_at
from voicereport.model import Calibration, Cycles, Floats, PitchTrack, Recording, Signal, Span
from voicereport.phrases import Phrase, phrase

if TYPE_CHECKING:
    from voicereport.tasks.visit import Visit

MOST_FRAMES = 1500  # about the pixels across a plot
CLOSE_UP_S = 0.06  # a few cycles
MEAN_CYCLE_SPAN = (-0.2, 1.2)  # periods from the closing
NARROW_BAND_S = 0.05  # resolves the harmonics of a low voice
SCALES_PER_OCTAVE = 6  # drawn between the LoMA's own
MIDI_OF_220_HZ = 57
OCTAVES_HZ = (55, 110, 220, 440, 880)
CHART_ORDER = "ieaou"  # round the vowel space


class Image(NamedTuple):
    times: Floats
    frequencies: Floats
    values: Floats  # a row to a frequency


class Scalogram(NamedTuple):
    image: Image
    lines: list[tuple[Floats, Floats]]  # times and frequencies


class RangeProfile(NamedTuple):
    note_edges: Floats  # MIDI numbers, a semitone apart
    level_edges: Floats  # a decibel apart
    counts: Floats  # of frames; a row to a level
    level_label: Phrase


class VowelSpace(NamedTuple):
    names: list[str]  # in order round the space
    first_hz: Floats
    second_hz: Floats
    limits_hz: tuple[tuple[float, float], ...]  # of F1 and F2; they fall, so that the vowels lie as the tongue does


def midi_of(f0_hz: Floats | float) -> Floats:
    return MIDI_OF_220_HZ + 12 * np.log2(np.asarray(f0_hz) / 220)


def range_profile_of(visit: "Visit") -> RangeProfile | None:
    """Return how long the voice was at each pitch and level in the tasks of its extremes; None if there are none."""
    attempts = visit.attempts("soft", "loud", "glide", "low", "high")
    profiles = [attempt.profile(visit.calibration or Calibration(0)) for attempt in attempts]
    f0_hz, levels = np.concatenate([np.zeros((2, 0)), *profiles], 1)
    if not (is_voiced := f0_hz > 0).any():
        return None
    notes, levels = midi_of(f0_hz[is_voiced]), levels[is_voiced]
    edges = [np.arange(round(each.min()) - pad - 0.5, each.max() + pad) for each, pad in ((notes, 4), (levels, 8))]
    return RangeProfile(edges[0], edges[1], np.histogram2d(notes, levels, edges)[0].T, _level_label(visit.calibration))


def _level_label(calibration: Calibration | None) -> Phrase:
    if calibration is None:
        return phrase("Level, dB, uncalibrated")
    return phrase("Level, dB({weighting})", weighting=calibration.weighting)


def vowel_space(points: dict[str, tuple[float, float]]) -> VowelSpace:
    """`points` holds F1 and F2 of each vowel."""
    names = [name for name in CHART_ORDER if name in points]
    first_hz, second_hz = np.array([points[name] for name in names]).T
    limits_hz = (max(1000, 1.1 * first_hz.max()), 150), (max(3000, 1.1 * second_hz.max()), 450)
    return VowelSpace(names, first_hz, second_hz, limits_hz)


def close_up(recording: Recording) -> Span:
    """Return a few cycles where the signal is loudest; all of a short part."""
    signal = recording.leading
    if signal.duration_s <= 4 * CLOSE_UP_S:
        return Span(0, recording.length_s)
    size = round(CLOSE_UP_S * signal.rate)
    start_s = block_power(np.diff(signal.samples), size).argmax() * size / signal.rate
    return Span(float(start_s), float(start_s) + CLOSE_UP_S)


def spectrogram(signal: Signal, window_s: float = NARROW_BAND_S) -> Image:
    """Return the levels in dB under their peak."""
    times = _frame_times(signal)
    size = round(window_s * signal.rate)
    frames = frames_at(signal.samples, np.rint(times * signal.rate).astype(np.intp) - size // 2, size)
    levels = decibels(np.abs(np.fft.rfft(frames * np.hanning(size), 1024)) ** 2).T
    return Image(times, np.arange(513) * (signal.rate / 1024), levels - levels.max())


def peak_saliences(voice: Signal, settings: salience.SalienceSettings) -> tuple[Floats, Floats]:
    """Return the times of the salient peaks and valleys, and their saliences in ms: negative for valleys."""
    integrated = salience.preprocess(voice, settings)[1]
    (peaks, above), (valleys, below) = (salience.salient_peaks(sign * integrated, settings) for sign in (1, -1))
    return np.append(peaks, valleys) / salience.RATE_HZ, np.append(above, -below) * 1000 / salience.RATE_HZ


def scalogram(excitation: Excitation, pitch: PitchTrack, close_up: Span, settings: loma.LomaSettings) -> Scalogram:
    f0 = stats.median(pitch.within(close_up).f0_hz)
    centres = loma.scales_for(f0 if f0 > 0 else 100)
    signal = loma.prefiltered(excitation, settings)
    start = round(close_up.start_s * RATE_HZ)
    stop = round(close_up.end_s * RATE_HZ) + 3
    fine = np.geomspace(centres[0], centres[-1], SCALES_PER_OCTAVE * (centres.size - 1) + 1)
    values = loma.transform(signal, start, stop, fine)
    scales = values[::SCALES_PER_OCTAVE].copy()
    positions, _, _, origins, begins = kernels.loma.build_lines(scales, RATE_HZ / centres, settings.stiffness)
    paths = kernels.loma.full_lines(scales, centres, positions, origins, begins)[1]
    lines = [((start + path[path >= 0]) / RATE_HZ, centres[path >= 0]) for path in paths]
    shown = np.maximum(values, 0) / (np.abs(values).max(1, keepdims=True) + 1e-12)
    return Scalogram(Image(np.arange(start, stop) / RATE_HZ, fine, shown), lines if f0 > 0 else [])


def egg_slope(contacts: Contacts, close_up: Span) -> tuple[Floats, Floats]:
    rate = contacts.conditioned.rate
    start = round(close_up.start_s * rate)
    stop = round(close_up.end_s * rate) + 2
    return np.arange(start, stop) / rate, np.gradient(excerpt(contacts.conditioned.samples, start, stop))


def impulse_images(sequence: Signal, settings: sff.SffSettings) -> tuple[Image, Image]:
    """Return the saliency plot, and the impulse sequence's spectrogram in dB under each frame's peak."""
    times = _frame_times(sequence)
    power = np.concatenate([part for _, part in sff.spectra(sequence, times, settings, padded=1024)])
    lags = np.arange(int(sff.LAG_RATE_HZ / settings.ceiling_hz), int(sff.LAG_RATE_HZ / settings.floor_hz) + 1)
    band = power[:, : 1024 * sff.BAND_HZ // sff.BAND_RATE_HZ + 1]
    levels = decibels(band / (band.max(1, keepdims=True) + 1e-30)).T
    return Image(times, sff.LAG_RATE_HZ / lags, sff.saliency(power, settings)[:, lags].T), Image(
        times, np.linspace(0, sff.BAND_HZ, len(levels)), levels
    )


def contours(pitch: PitchTrack, cycles: Cycles) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
    """F0 in Hz by frame, and the period in ms by cycle."""
    return (pitch.times, pitch.f0_hz), (cycles.times, 1000 * cycles.periods)


def mean_egg_cycle(contacts: Contacts, span: Span) -> Floats | None:
    """Rows of the mean less one standard deviation, the mean, and the mean plus one, over MEAN_CYCLE_SPAN."""
    used = np.flatnonzero(span.holds(contacts.closings) & np.isfinite(contacts.cycles.periods))[:MOST_FRAMES]
    if not used.size:
        return None
    times = contacts.closings[used, None] + contacts.cycles.periods[used, None] * np.linspace(*MEAN_CYCLE_SPAN, 100)
    shapes = contacts.conditioned.samples.take(np.rint(times * contacts.conditioned.rate).astype(np.intp), mode="clip")
    shapes -= shapes.mean(1, keepdims=True)
    return shapes.mean(0) + np.array([[-1], [0], [1]]) * shapes.std(0)


def _frame_times(signal: Signal) -> Floats:
    return np.linspace(0, max(signal.duration_s, 0.001), int(np.clip(signal.duration_s / 0.004, 2, MOST_FRAMES)))
