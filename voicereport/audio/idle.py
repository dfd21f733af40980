"""Telling an input with nothing plugged in from one that holds a voice. The rule and constants are ours.

An idle input has an even level. Once the mains and their harmonics are taken out, what is left of
it neither repeats, as a voice does, nor has formants, as a whisper does.
"""

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.filters import butterworth
from voicereport.dsp.frames import block_power, decibels, frames_at
from voicereport.model import Signal

RUMBLE_HZ = 80  # removed, since it makes any level uneven
LEVEL_BLOCK_S = 0.1  # holds whole periods of the mains
EVEN_DB = 4  # from the quietest tenth of the blocks to the loudest
MAINS_PERIOD_S = 0.1  # holds whole periods of both 50 and 60 Hz
BUZZ_DB = -15  # what is left of a buzz after subtracting it from itself that much later, given the mains' drift
FRAME = 512  # samples, at 8 kHz
MOST_FRAMES = 60  # enough for a smooth spectrum
BAND_BINS = 16  # 250 Hz
FORMANT_DB = 5  # a band this far above a lower and a higher one is a formant
SHORTEST_LAG = 7  # samples: 1100 Hz, the highest voice
LONGEST_LAG = 200  # samples: 40 Hz, the lowest
REPEATS = 0.6  # the correlation climbs this far from a dip


def is_idle(narrow: Signal) -> bool:
    samples = butterworth(narrow, RUMBLE_HZ, high=True).samples
    lag = round(MAINS_PERIOD_S * narrow.rate)
    if samples.size < 3 * lag:
        return False
    levels = decibels(block_power(samples, round(LEVEL_BLOCK_S * narrow.rate)))
    if stats.quantile(levels, 0.95) - stats.quantile(levels, 0.1) > EVEN_DB:
        return False
    rest = samples[lag:] - samples[:-lag]
    if stats.power(rest) < 2 * stats.power(samples) * 10 ** (BUZZ_DB / 10):
        return True
    starts = np.linspace(0, rest.size - FRAME, min(MOST_FRAMES, rest.size // FRAME)).astype(np.intp)
    power = (np.abs(np.fft.rfft(frames_at(rest, starts, FRAME) * np.hanning(FRAME))) ** 2).mean(0)
    bands = decibels(power[1:].reshape(-1, BAND_BINS).mean(1))
    sides = np.maximum(np.minimum.accumulate(bands), np.minimum.accumulate(bands[::-1])[::-1])
    correlation = np.fft.irfft(power)[:LONGEST_LAG]
    climb = (correlation - np.maximum(np.minimum.accumulate(correlation), 0))[SHORTEST_LAG:].max()
    return bool((bands - sides).max() < FORMANT_DB and climb < REPEATS * correlation[0])
