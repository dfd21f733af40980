"""The signal of AVQI and ABI: the voiced parts of running speech, then the last three seconds of a sustained /a/.

Every constant is that of Maryn's recipe.
"""

import math
from typing import NamedTuple

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.fourier import spectrum_of
from voicereport.dsp.frames import blocks, decibels, frames_at, nearest_index, next_power_of_two, runs
from voicereport.dsp.resample import doubled_like_praat, resample
from voicereport.errors import InputError
from voicereport.model import Floats, Mask, Samples, Signal

RUMBLE_HZ = 34  # all below is removed
INTENSITY_WINDOW_S = 6.4 / 50  # Praat's, for a pitch floor of 50 Hz
INTENSITY_STEP_S = 0.003
SILENCE_DB = 25  # under the loudest frame
SHORTEST_RUN_S = 0.1  # of sound or of silence
BLOCK_S = 0.03  # speech is kept or dropped in such blocks
BLOCK_EDGE_S = 0.0025  # at each end, where crossings are not counted
LEAST_POWER = 0.3  # of the speech's mean power, for a voiced block
MOST_CROSSINGS_HZ = 3000  # more is a fricative
VOWEL_S = 3  # from its end
BIN_S = 0.0003  # ours: squares are summed over this time before the intensity's window is laid on them


class Halves(NamedTuple):
    """Both without rumble, at one rate."""

    speech: Signal
    sounding_s: Floats  # the start and end of each stretch of the speech between pauses, one to a row
    vowel: Signal

    def joined(self, rate: int) -> Signal:
        speech = _at(self.speech, rate)
        lead = np.zeros(rate // 1000, np.float32)
        pieces = [speech[start:stop] for start, stop in np.rint(self.sounding_s * rate).astype(int).tolist()]
        voiced = voiced_blocks(Signal(np.concatenate([lead[:0], *pieces]), rate))
        return Signal(np.concatenate([lead, voiced, _at(self.vowel, rate)[-VOWEL_S * rate :]]), rate)


def halves_of(speech: Signal, vowel: Signal) -> Halves:
    """Pauses are found on the intensity from 80 Hz to 8 kHz."""
    spectrum, frequencies = _spectrum_without_rumble(speech)
    samples = _sound_of(spectrum, speech.samples.size)
    spectrum *= np.sin(np.float32(np.pi / 2) * np.clip(np.minimum(frequencies, 8080 - frequencies) / 160, 0, 1)) ** 2
    sounding = _sounding(_sound_of(spectrum, samples.size) ** 2, speech.rate) / speech.rate
    held = _sound_of(_spectrum_without_rumble(vowel)[0], vowel.samples.size)
    return Halves(Signal(samples, speech.rate), sounding, Signal(held, vowel.rate))


def voiced_blocks(speech: Signal) -> Samples:
    size = round(BLOCK_S * speech.rate)
    rows = frames_at(speech.samples, np.arange(0, speech.samples.size - 2 * size, size), size)
    loud = rows[np.einsum("ij,ij->i", rows, rows) > LEAST_POWER * size * stats.power(speech.samples)]
    kept = loud[_have_few_crossings(loud, speech.rate)]
    if not kept.size:
        raise InputError("the speech has no voiced part")
    return kept.ravel()


def _at(signal: Signal, rate: int) -> Samples:
    """The top of the band decides some blocks' zero crossings, and one block can move an index by 0.4."""
    return (doubled_like_praat(signal) if rate == 2 * signal.rate else resample(signal, rate)).samples


def _have_few_crossings(rows: Samples, rate: int) -> Mask:
    """Counted from the zero crossing nearest to the first edge, to the first one at or after the last edge."""
    owners, before = np.divmod(np.flatnonzero(np.diff(rows >= 0)), rows.shape[1] - 1)
    if not owners.size:
        return np.zeros(len(rows), bool)
    low = rows[owners, before]
    high = rows[owners, before + 1]
    each = np.arange(len(rows))
    times = owners + (before + 0.5 + low / (low - high)) / rate  # each block has a second to itself
    first = nearest_index(each + BLOCK_EDGE_S, times)
    last = np.minimum(np.searchsorted(times, each + BLOCK_S - BLOCK_EDGE_S), times.size - 1)
    has_last = (owners[last] == each) & (times[last] >= each + BLOCK_S - BLOCK_EDGE_S)
    return has_last & (last - first < MOST_CROSSINGS_HZ * (times[last] - times[first]))


def _spectrum_without_rumble(signal: Signal) -> tuple[np.ndarray, Samples]:
    size = next_power_of_two(max(signal.samples.size, 2))
    spectrum = spectrum_of(signal.samples, size)
    spectrum[: math.floor(RUMBLE_HZ * size / signal.rate) + 1] = 0
    return spectrum, np.arange(spectrum.size, dtype=np.float32) * np.float32(signal.rate / size)


def _sound_of(spectrum: np.ndarray, size: int) -> Samples:
    return np.fft.irfft(spectrum)[:size].astype(np.float32, copy=False)


def _sounding(squares: Samples, rate: int) -> Floats:
    size = round(INTENSITY_WINDOW_S * rate)
    step = INTENSITY_STEP_S * rate
    width = max(round(BIN_S * rate), 1)
    count = math.floor((squares.size - size) / step) + 1
    if count < 1:
        raise InputError("the speech is too short")
    centres = (squares.size - (count - 1) * step) / 2 + step * np.arange(count)
    bins = squares[: squares.size // width * width].reshape(-1, width) @ np.ones(width, np.float32)
    taper = np.kaiser(round(size / width), 2 * np.pi**2 + 0.5).astype(np.float32)
    starts = np.rint(centres / width - taper.size / 2).astype(np.intp)
    powers = [frames_at(bins, starts[block], taper.size) @ taper for block in blocks(count, taper.size)]
    levels = decibels(np.concatenate(powers))
    sounding = levels > levels.max() - SILENCE_DB
    edges = np.concatenate([[0], centres[1:], [squares.size]])
    for wanted in (True, False):  # short sounds go first, then short pauses
        for start, stop in runs(sounding == wanted):
            if edges[stop] - edges[start] < SHORTEST_RUN_S * rate:
                sounding[start:stop] = not wanted
    return edges[runs(sounding)]
