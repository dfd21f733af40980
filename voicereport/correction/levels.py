"""What the levels in eight bands tell of a room and a device.

A voice can stop at once and a room cannot, so the fastest falls show the echoes. The lowest levels show the background.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.correction.evidence import Surroundings
from voicereport.dsp.frames import decibels, frames_at, hann
from voicereport.model import Floats, Mask, Samples, Signal, Span

Features = dict[str, Floats]

WINDOW = 256  # samples at 16 kHz
STEP = 160
STEP_S = 0.01
BAND_BINS = np.array([1, 4, 8, 16, 28, 44, 64, 88, 116])  # of 62.5 Hz each
BANDS = BAND_BINS.size - 1
DEEPEST_DB = -75  # under the task; digital silence tells no more than this does
TAIL_S = 0.3  # after a sound, in which its echoes die away
FALL_STEPS = (2, 4, 8, 16)
DECAYS_DB = (4.0, 1.5, 0.6)  # in a step: those of rooms that reverberate for 0.15, 0.4 and 1 s


class Levels(NamedTuple):
    """One row for each step. The task's own mean level is 0 dB."""

    bands_db: Floats
    bin_powers: Samples
    is_own: Mask
    is_near: Mask  # the task, with its onset and its tail
    is_pause: Mask


def powers_of(signal: Signal) -> Samples:
    frames = frames_at(signal.samples, np.arange(0, signal.size, STEP) - WINDOW // 2, WINDOW)
    frames *= hann(WINDOW)
    return kernels.spectra.powers(frames, WINDOW)[:, : BAND_BINS[-1]]


def levels_of(places: Sequence[Surroundings], powers: dict[Signal, Samples]) -> Levels:
    """Return the levels of several files, end to end. `powers` holds the `powers_of` each signal."""
    each_file = [_levels_in(each, powers[each.signal]) for each in places]
    return Levels(*(np.concatenate(parts) for parts in zip(*each_file, strict=True)))


def _levels_in(place: Surroundings, powers: Samples) -> Levels:
    times = STEP_S * np.arange(len(powers))

    def within(spans: list[Span], before_s: float = 0, after_s: float = 0) -> Mask:
        mask = np.zeros(times.size, bool)
        for start_s, end_s in spans:
            mask |= Span(start_s - before_s, end_s + after_s).holds(times)
        return mask

    is_own = within(place.own)
    bands = np.add.reduceat(powers, BAND_BINS[:-1], 1).astype(float)
    scale = 1 / (bands[is_own].sum() / max(is_own.sum(), 1) + 1e-20)
    is_whole = (times >= STEP_S) & (times <= times[-1] - STEP_S)  # a file's ends are no falls
    return Levels(
        bands_db=10 * np.log10(bands * scale + 10 ** (DEEPEST_DB / 10)),
        bin_powers=powers * np.float32(scale),
        is_own=is_own & is_whole,
        is_near=(is_own | (within(place.own, 0.05, TAIL_S) & ~within(place.others))) & is_whole,
        is_pause=~within(place.own + place.others, 0.03, TAIL_S / 2) & is_whole,
    )


def quantiles(values: Floats, shares: Sequence[float]) -> Floats:
    """Return the quantiles down the first axis, as one row; NaN if there are no values."""
    if not len(values):
        return np.full(len(shares) * math.prod(values.shape[1:]), np.nan)
    return np.sort(values, 0).take([round(share * (len(values) - 1)) for share in shares], 0).ravel()


def mean_of(values: Floats) -> Floats:
    """Return the mean down the first axis; NaN if there are no values."""
    if not len(values):
        return np.full(math.prod(values.shape[1:]), np.nan)
    return np.add.reduce(values, 0).reshape(-1) / len(values)


def background_features(levels: Levels) -> Features:
    """Describe the background beside the task's own spectrum, which is no feature itself: it would tell the model each
    clinic's microphone.
    """
    bands_db = levels.bands_db
    spectrum_db = 10 * np.log10(mean_of(10 ** (bands_db[levels.is_own] / 10)))
    pauses_db = bands_db[levels.is_pause]
    return {
        "floor": quantiles(bands_db[levels.is_near | levels.is_pause] - spectrum_db, [0.02]),
        "pauses": quantiles(pauses_db - spectrum_db, [0.5]),
        "pause_flutter": _halved(mean_of(np.abs(pauses_db[2:] - pauses_db[:-2]))),
        "pause_length": np.log1p([len(pauses_db) / 10]),
    }


def speech_level_features(levels: Levels) -> Features:
    bands_db, is_near = levels.bands_db, levels.is_near
    own_db = bands_db[levels.is_own]
    top_db = quantiles(own_db, [0.95])
    found = background_features(levels) | {"depths": quantiles(own_db - top_db, [0.04, 0.15, 0.35, 0.6])}
    for steps in FALL_STEPS:
        changes = _changes(bands_db, steps)[is_near]
        found[f"falls_{steps}"] = quantiles(changes, [0.01, 0.08])
        found[f"rises_{steps}"] = _halved(quantiles(changes, [0.98]))
    for decay_db in DECAYS_DB:
        under_db = bands_db - _decaying_peak(bands_db, decay_db)
        found[f"tails_{decay_db}"] = quantiles(under_db[is_near], [0.03])
    bends = np.abs(_changes(_changes(bands_db, 1), 1))
    total_db = 10 * np.log10((10 ** (bands_db / 10)).sum(1))
    is_fading = levels.is_own & (_changes(total_db, 4) < -4)
    found["flutter_loud"] = mean_of(bends[levels.is_own & (total_db > 0)])
    found["flutter_fading"] = mean_of(bends[is_fading])
    return found | _bin_falls(levels)


def vowel_level_features(levels: Levels) -> Features:
    """Echoes turn the least waver of pitch into a flutter of level, and draw out the vowel's end."""
    bands_db = levels.bands_db
    own = levels.is_own.nonzero()[0]
    steady_db = bands_db[own[own.size // 8 : own.size - own.size // 8]]
    found = background_features(levels)
    for steps in (2, 8):
        changes = steady_db[steps:] - steady_db[:-steps]
        found[f"flutter_{steps}"] = np.log(mean_of(np.abs(changes)) + 0.02)
        found[f"own_flutter_{steps}"] = _halved(np.log(mean_of(np.abs(changes - changes.mean(1)[:, None])) + 0.02))
    for steps in (4, 12):
        found[f"end_{steps}"] = _halved(quantiles(_changes(bands_db, steps)[levels.is_near], [0]))
    found["onset"] = _halved(quantiles(_changes(bands_db, 4)[levels.is_near], [1]))
    return found


def _bin_falls(levels: Levels) -> Features:
    """A harmonic that glides out of a bin leaves nothing there but its echoes."""
    near_db = decibels(levels.bin_powers[levels.is_near] + np.float32(1e-9))
    is_strong = near_db > quantiles(near_db[::4], [0.85])
    found = {}
    for steps in (3, 8):
        falls = near_db[steps:] - near_db[:-steps]
        counted = is_strong[:-steps]
        counts = np.add.reduceat(counted.sum(0), BAND_BINS[:-1]).clip(1)
        found[f"bin_falls_{steps}"] = np.add.reduceat((falls * counted).sum(0), BAND_BINS[:-1]) / counts
        found[f"deep_bin_falls_{steps}"] = np.add.reduceat(((falls < -20) & counted).sum(0), BAND_BINS[:-1]) / counts
    return found


def _changes(values: Floats, steps: int) -> Floats:
    return values - values[(np.arange(len(values)) - steps).clip(0)]


def _decaying_peak(bands_db: Floats, decay_db: float) -> Floats:
    ramp = decay_db * np.arange(len(bands_db))[:, None]
    return np.maximum.accumulate(bands_db + ramp, 0) - ramp


def _halved(of_bands: Floats) -> Floats:
    """The mean of each two bands."""
    return of_bands.reshape(-1, 2).mean(1)
