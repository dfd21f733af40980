"""The background of a recording: its level, and mains hum. The rules are ours, unless they name a source."""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport import kernels
from voicereport.analyzers.span import STEP_S, Phonation, f0_by_level
from voicereport.audio.on_disk import LONG_S, loaded
from voicereport.columns import Shown
from voicereport.dsp import stats
from voicereport.dsp.frames import decibels, next_power_of_two
from voicereport.dsp.resample import resample
from voicereport.findings.finding import Finding, finding
from voicereport.measures.measure import Measure
from voicereport.model import Floats, Mask, PitchTrack, Samples, Signal

LEAST_SNR_DB = 30  # Deliyski and others (2005)
SHORTEST_PAUSE_S = 0.1  # a background is this long,
STEADY_DB = 3  # and this even
DIGITAL_SILENCE_DB = -100  # under the peak: below any microphone's noise
BEFORE_VOICE_S = 0.03  # are no pause,
AFTER_VOICE_S = 0.1  # nor this much after it, when the room still rings
FAINT_WINDOW_S = 0.04  # holds a period of the lowest voice
FAINT_TOLERANCE = 0.06  # of the period of the nearest voice
FAINT_CORRELATION = 0.6  # a sound that repeats this well at that period is the voice, however faint
FAINT_STRIDE = 3  # frames

MAINS_LINES_HZ = (50, 60, 100, 120, 150, 180)  # the first three harmonics of each grid
MAINS_TOLERANCE_HZ = 0.4  # the grid's drift, at the third of them
HUM_PROMINENCE_DB = 18  # over the spectrum around it
HUM_AROUND_HZ = 5  # on each side of a line
HUM_LEVEL_DB = -35  # beside the voice
PAUSE_DB = -12  # beside the voice; a hum can pass for a voice, so voicing cannot say where a pause is
HUM_RATE_HZ = 1000  # holds those harmonics
HUM_SHORTEST_S = 0.4  # a shorter spectrum cannot tell 50 Hz from 60
HUM_EXAMINED_S = 30  # from the start, which bounds the time
VOICE_SPREAD = 0.03  # of a harmonic's frequency, beyond the range of the pitch track
SERIES_DB = 12  # by which a subharmonic may be weaker than the one below it
STEADIEST_VOICE_HZ = 0.3  # a pitch with a smaller range is a machine's: the hum itself, or an electrolarynx


class Background(Measure, frozen=True):
    name: ClassVar[str] = "recording"
    title: ClassVar[str] = "Noise"
    snr_db: Annotated[
        float,
        Shown("Voice over background", "The voice's level over that of the pauses; empty with no pause of 0.1 s.", 1),
    ] = math.nan


def pauses(narrow: Signal, levels: Floats, phonation: Phonation, auto_pitch: PitchTrack) -> Mask:
    """Tell, for each of the levels, whether there is sound but no voice, not even a faint one."""
    f0 = f0_by_level(auto_pitch, levels)
    frames = np.arange(levels.size)
    voiced = np.flatnonzero(np.isfinite(f0))
    free = (levels > DIGITAL_SILENCE_DB) & (phonation.is_speech | ~phonation.span.holds((frames + 0.5) * STEP_S))
    if not voiced.size:
        return free
    following = np.searchsorted(voiced, frames - round(AFTER_VOICE_S / STEP_S))
    free &= following == np.searchsorted(voiced, frames + round(BEFORE_VOICE_S / STEP_S), "right")
    examined = np.flatnonzero(free)
    if examined.size and not phonation.is_speech:
        some = examined[::FAINT_STRIDE]
        faint = _faint_voice(narrow, (some + 0.5) * STEP_S, np.interp(some, voiced, f0[voiced]))
        free[examined] = ~np.repeat(faint, FAINT_STRIDE)[: examined.size]
    return free


def _faint_voice(narrow: Signal, times: Floats, f0_hz: Floats) -> Mask:
    """A long recording is read a piece at a time."""
    found = np.zeros(times.size, bool)
    pieces = times // LONG_S
    for piece in set(pieces.tolist()):
        own = pieces == piece
        start_s = max(int(piece) * LONG_S - 1, 0)
        part = loaded(narrow.part(start_s * narrow.rate, (start_s + LONG_S + 2) * narrow.rate))
        found[own] = _repeats(part, times[own] - start_s, f0_hz[own])
    return found


def _repeats(narrow: Signal, times: Floats, f0_hz: Floats) -> Mask:
    """Tell whether the sound repeats near this period, and does so better than a rumble, which is alike at any lag."""
    periods = narrow.rate / f0_hz
    window = round(FAINT_WINDOW_S * narrow.rate)
    half_width = int(FAINT_TOLERANCE * periods.max()) + 1
    windows = np.full(times.size, window, np.intp)
    latest = narrow.samples.size - window - periods - half_width - 2
    starts = np.maximum(np.minimum(times * narrow.rate - window / 2, latest), 0).astype(np.intp)
    near = kernels.periodicity.near_periods
    whole = near(narrow.samples, starts, windows, periods.astype(np.intp) - half_width, 2 * half_width + 1)
    half = near(narrow.samples, starts, windows, (periods / 2).astype(np.intp), 1)[:, 0]
    quarter = near(narrow.samples, starts, windows, (periods / 4).astype(np.intp), 1)[:, 0]
    return np.fmax(whole, 0).max(1) - np.fmax(np.minimum(half, quarter), 0) > FAINT_CORRELATION


def background(narrow: Signal, levels: Floats, phonation: Phonation, auto_pitch: PitchTrack) -> Background:
    """Measure the voice over its background. Only a pause can tell a noisy room from a noisy voice."""
    inside = phonation.span.holds((np.arange(levels.size) + 0.5) * STEP_S)
    quiet = levels[pauses(narrow, levels, phonation, auto_pitch)]
    floor = stats.quantile(quiet, 0.1)
    even = quiet[np.abs(quiet - floor) < STEADY_DB]
    voice = stats.quantile(levels[inside], 0.75 if phonation.is_speech else 0.5)
    known = even.size * STEP_S >= SHORTEST_PAUSE_S and auto_pitch.voiced.any() and voice - floor > 2 * STEADY_DB
    return Background(voice - stats.median(even) if known else math.nan)


def check_noise(found: Background) -> Finding | None:
    return finding("noisy", "level", snr_db=found.snr_db) if found.snr_db < LEAST_SNR_DB else None


def check_hum(narrow: Signal, levels: Floats, phonation: Phonation, auto_pitch: PitchTrack) -> Finding | None:
    """A line at a mains frequency, before the voice or where the voice does not pass through it."""
    low = resample(narrow.part(0, HUM_EXAMINED_S * narrow.rate), HUM_RATE_HZ).samples
    inside = phonation.span.holds((np.arange(levels.size) + 0.5) * STEP_S)
    voice_db = stats.median(levels[inside])
    f0 = auto_pitch.within(phonation.span).f0_hz
    has_pause = STEP_S * int(np.sum(levels < voice_db + PAUSE_DB)) >= SHORTEST_PAUSE_S
    lines = [line for line in _mains_lines(low, voice_db) if not _is_voice(line, low, f0, has_pause=has_pause)]
    if not lines:
        # Only the pause before the voice will do: after it, a fading voice may hold the same line.
        pause_s = STEP_S * int(np.argmax(np.append(levels >= voice_db + PAUSE_DB, True)))
        lines = _mains_lines(low[: round(max(pause_s - BEFORE_VOICE_S, 0) * HUM_RATE_HZ)], voice_db)
    return finding("hum", "line", line_hz=lines[0]) if lines else None


def _spectrum(low: Samples) -> tuple[Floats, Floats]:
    """Frequencies, and the level in dB of a sine at each."""
    taper = np.hanning(low.size)
    size = max(4096, next_power_of_two(low.size + 1))
    power = 2 * np.abs(np.fft.rfft(low * taper, size) / taper.sum()) ** 2
    return np.fft.rfftfreq(size, 1 / HUM_RATE_HZ), decibels(power)


def _mains_lines(low: Samples, voice_db: float) -> list[int]:
    if low.size < HUM_SHORTEST_S * HUM_RATE_HZ:
        return []
    (frequencies, levels) = _spectrum(low)
    resolution = HUM_RATE_HZ / low.size
    lobe = 2 * resolution + MAINS_TOLERANCE_HZ
    found = []
    for line in MAINS_LINES_HZ:
        distance = np.abs(frequencies - line)
        level = levels[distance <= MAINS_TOLERANCE_HZ].max()
        if level > voice_db + HUM_LEVEL_DB and level >= levels[distance < lobe].max():
            around = levels[(distance > lobe) & (distance < lobe + HUM_AROUND_HZ)]
            found += [line] if level > stats.quantile(around, 0.75) + HUM_PROMINENCE_DB else []
    return found


def _is_voice(line: int, low: Samples, f0_hz: Floats, *, has_pause: bool) -> bool:
    lowest, highest = stats.quantile(f0_hz, 0.02), stats.quantile(f0_hz, 0.98)

    def passes(times: float) -> bool:
        return (1 - VOICE_SPREAD) * times * lowest < line < (1 + VOICE_SPREAD) * times * highest

    if any(map(passes, range(1, 5))):
        # The mains never pause, and keep their pitch.
        is_mains_pitch = any(abs(lowest - each) <= MAINS_TOLERANCE_HZ for each in MAINS_LINES_HZ)
        return highest - lowest > STEADIEST_VOICE_HZ or has_pause or not is_mains_pitch
    if not (passes(0.5) or passes(1.5)):
        return False
    # The subharmonics of a period-doubled voice come as a series, of which the lowest is weak.
    frequencies, levels = _spectrum(low)
    above, leeway = (3 * line, 0) if passes(0.5) else (5 / 3 * line, SERIES_DB)
    own, other = (levels[np.abs(frequencies - each) <= 3 * MAINS_TOLERANCE_HZ].max() for each in (line, above))
    return bool(other > own - leeway)
