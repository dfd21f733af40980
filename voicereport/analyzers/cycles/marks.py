"""From marks to `Cycles`, the same way for every method."""

from dataclasses import replace

import numpy as np

from voicereport import kernels
from voicereport.analyzers.dropouts import Dropouts
from voicereport.dsp import stats
from voicereport.dsp.filters import moving_max
from voicereport.dsp.frames import runs
from voicereport.model import Cycles, Floats, Mask, PitchTrack, Signal, Span

AMPLITUDE_WIDTH = 0.2  # of the period on each side of a mark (Praat's)


def periods_of(stretches: list[Floats]) -> tuple[Floats, Floats]:
    """The marks of unbroken stretches, joined, and the time from each to the next (NaN at a break)."""
    stretches = [marks for marks in stretches if marks.size] or [np.zeros(0)]
    return np.concatenate(stretches), np.concatenate([np.diff(marks, append=np.nan) for marks in stretches])


def cycles_at(signal: Signal, times: Floats, periods: Floats) -> Cycles:
    """Each amplitude is the RMS under a Hann window around the mark, so it needs a period on both sides."""
    right = AMPLITUDE_WIDTH * signal.rate * periods
    amplitudes = kernels.pulses.windowed_rms(signal.samples, times * signal.rate, np.roll(right, 1), right)
    return Cycles(times, periods, amplitudes)


def around(dropouts: Dropouts, cycles: Cycles) -> Cycles:
    """Return the cycles without the marks within a period of a dropout, and with no period across one."""
    if not dropouts.starts.size:
        return cycles
    period = np.nan_to_num(stats.median(cycles.periods))
    kept = cycles.take(~dropouts.between(cycles.times - period, cycles.times + period))
    lost = dropouts.between(kept.times, np.append(kept.times[1:], 0)[: kept.times.size])
    return replace(kept, periods=np.where(lost, np.nan, kept.periods), lost=lost)


def voiced_spans(pitch: PitchTrack) -> list[Span]:
    half = pitch.step_s / 2
    return [Span(pitch.times[start] - half, pitch.times[stop - 1] + half) for start, stop in runs(pitch.voiced)]


def voiced_at(pitch: PitchTrack, times: Floats, *, margin_s: float) -> Mask:
    """Tell whether each time is in a voiced frame, or within the margin of one."""
    if not pitch.times.size:
        return np.zeros(times.size, bool)
    near = moving_max(pitch.voiced.astype(np.float32), round(margin_s / pitch.step_s))
    return np.interp(times, pitch.times, near) >= 0.5
