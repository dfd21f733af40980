"""Pulses by waveform matching, with Praat's numbers.

From the largest extremum in the middle of each voiced run, a walk to each side marks the window
about one period on that is most like the current one. The marks keep their phase in the cycle;
they are not glottal closures.
"""

import numpy as np

from voicereport import kernels
from voicereport.analyzers.cycles.marks import cycles_at
from voicereport.dsp.frames import runs
from voicereport.model import Cycles, PitchTrack, Signal

LONGEST_PERIOD = 1.25  # over the pitch floor; a longer interval is a voice break (Praat's)


def find_cycles(voice: Signal, praat_pitch: PitchTrack) -> Cycles:
    times = np.zeros(0)
    if praat_pitch.voiced.any():
        periods = np.maximum(voice.rate / praat_pitch.f0_hz, 2)
        first = praat_pitch.times[0] * voice.rate
        step = praat_pitch.step_s * voice.rate
        times = np.sort(kernels.pulses.walk(voice.samples, periods, first, step, runs(praat_pitch.voiced))) / voice.rate
        times = times[np.diff(times, prepend=-np.inf) > 0]
    intervals = np.diff(times, append=np.nan)
    return cycles_at(voice, times, np.where(intervals <= LONGEST_PERIOD / praat_pitch.floor_hz, intervals, np.nan))
