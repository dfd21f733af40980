"""Pulses by waveform matching, with Praat's numbers.

From the largest extremum in the middle of each voiced run, a walk to each side marks the window
about one period on that is most like the current one. The marks keep their phase in the cycle;
they are not glottal closures.
"""

import math
from collections.abc import Iterator

import numpy as np

from voicereport import kernels
from voicereport.analyzers.cycles.marks import cycles_at
from voicereport.analyzers.pitch.praat_pitch import SECTION_S
from voicereport.audio.on_disk import blocks_of, loaded
from voicereport.dsp.frames import runs
from voicereport.model import Cycles, Floats, Indices, PitchTrack, Signal

LONGEST_PERIOD = 1.25  # over the pitch floor; a longer interval is a voice break (Praat's)
MARGIN = 4  # periods of the pitch floor, beyond a voiced run; the walk reads under two of them


def find_cycles(voice: Signal, praat_pitch: PitchTrack) -> Cycles:
    """A long sound is read in sections that are cut in its pauses, which gives the pulses of the whole."""
    if not praat_pitch.voiced.any():
        return Cycles(np.zeros(0), np.zeros(0), np.zeros(0))
    periods = np.maximum(voice.rate / praat_pitch.f0_hz, 2)
    loudest = max(max(float(block.max()), -float(block.min())) for block in blocks_of(voice))
    margin_s = MARGIN / praat_pitch.floor_hz + praat_pitch.step_s
    times, lengths, amplitudes = [], [], []
    for section in _sections(praat_pitch, 2 * margin_s):
        start = max(math.floor((praat_pitch.times[section[0, 0]] - margin_s) * voice.rate), 0)
        if voice.duration_s <= SECTION_S:
            start = 0  # so that positions round as Praat's do
        stop = math.ceil((praat_pitch.times[section[-1, 1] - 1] + margin_s) * voice.rate)
        cycles = _cycles_in(loaded(voice.part(start, stop)), start, section, praat_pitch, periods, loudest)
        times.append(cycles.times + start / voice.rate)
        lengths.append(cycles.periods)
        amplitudes.append(cycles.amplitudes)
    return Cycles(np.concatenate(times), np.concatenate(lengths), np.concatenate(amplitudes))


def _sections(pitch: PitchTrack, least_pause_s: float) -> Iterator[Indices]:
    """Yield the voiced runs in groups. A group ends at the first pause after it has lasted `SECTION_S`."""
    voiced_runs = runs(pitch.voiced)
    starts_s = voiced_runs[:, 0] * pitch.step_s
    ends_s = voiced_runs[:, 1] * pitch.step_s
    first = 0
    for after_pause in (np.flatnonzero(starts_s[1:] - ends_s[:-1] >= least_pause_s) + 1).tolist():
        if starts_s[after_pause] - starts_s[first] > SECTION_S:
            yield voiced_runs[first:after_pause]
            first = after_pause
    yield voiced_runs[first:]


def _cycles_in(
    part: Signal, start: int, voiced_runs: Indices, pitch: PitchTrack, periods: Floats, loudest: float
) -> Cycles:
    """Return the cycles of these runs, timed from the sample `start` at which the `part` begins."""
    first_frame = pitch.times[0] * part.rate - start
    pulses = kernels.pulses.walk(part.samples, periods, first_frame, pitch.step_s * part.rate, voiced_runs, loudest)
    times = np.sort(pulses) / part.rate
    times = times[np.diff(times, prepend=-np.inf) > 0]
    intervals = np.diff(times, append=np.nan)
    return cycles_at(part, times, np.where(intervals <= LONGEST_PERIOD / pitch.floor_hz, intervals, np.nan))
