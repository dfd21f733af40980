"""What noise and echoes add to jitter and shimmer, where the method that found the cycles knows. The rules are ours.

Pair i joins periods i and i + 1, and so has mark i + 1 in its middle. The constants were tuned on
synthetic vowels, and against the EGG of Saarbrücken vowels in three rooms and in noise.
"""

import math

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.filters import moving_max, moving_mean
from voicereport.model import Cycles, Floats, Mask

DIFFERENCE = np.array([1.0, -1.0])
MEAN_OF_NORMAL = math.sqrt(2 / math.pi)  # the mean size of a standard normal value
LARGEST_NOISE_SHARE = 0.88  # of the raw value
LARGEST_JITTER_FLOOR_PCT = 1.0  # beyond this, cycles differ because the voice does, and no more is taken out
LARGEST_SHIMMER_FLOOR_PCT = 8  # the same
WORST_MARK = 4  # no mark counts as noisier than this many times the median
CALMEST = 0.1  # a share of the cycles
SOME_ECHOES = 0.5  # about as in an office at 30 cm; 9 in 10 vowels in a booth have less
UNSURE_CHANGE = 4  # times the median change of period
UNSURE_MISFIT = 2  # times the median misfit,
LEAST_UNSURE_MISFIT = 0.15  # and this share of the cycle's power
DROWNED_NOISE = 1.3  # times the median timing noise,
DROWNED_SHARE = 0.4  # and this share of the changes of period around it,
MOST_DROWNED = 0.04  # unless those are over this share of the period, which takes an irregular voice
MOST_UNSURE = 0.35  # so does a larger share of unsure pairs
NEAR = 12  # pairs on each side


def timing_floor(cycles: Cycles, counted: Mask, weights: Floats) -> float:
    """The mean size that a term of jitter would have from timing noise alone; NaN if that is unknown."""
    if cycles.timing_sd_s is None:
        return math.nan
    noise = cycles.timing_sd_s[1:][counted]
    return _gain(np.convolve(weights, DIFFERENCE)) * stats.mean(np.minimum(noise, WORST_MARK * stats.median(noise)))


def size_floor(cycles: Cycles, weights: Floats) -> float:
    """The same for shimmer, as a share of the amplitude. A recording's noise is still there at the calmest moments."""
    return math.nan if cycles.size_sd is None else _gain(weights) * stats.quantile(cycles.size_sd, CALMEST)


def _gain(weights: Floats) -> float:
    """The mean size of a weighted sum of independent standard normal values."""
    return MEAN_OF_NORMAL * math.sqrt(weights @ weights)


def believed(floor_pct: float, largest_pct: float) -> float:
    """The share of a floor that is taken out."""
    return largest_pct / floor_pct if floor_pct > largest_pct else 1


def without_noise(size: float, noise: float) -> float:
    """The two add in power. Near the floor the difference says little, so only so much is taken out."""
    return size * math.sqrt(1 - min(noise / size, LARGEST_NOISE_SHARE) ** 2) if noise > 0 and size > 0 else size


def echoes_in(cycles: Cycles) -> float:
    return stats.median(cycles.echoes) if cycles.echoes is not None and cycles.echoes.size else 0.0


def unsure_pairs(cycles: Cycles) -> Mask:
    """Neighbouring periods that differ far more than usual, at a cycle that is unlike those around it."""
    changes = np.abs(np.diff(cycles.periods))
    if cycles.misfits is None:
        return np.zeros(changes.size, bool)
    odd = moving_max(cycles.misfits, 1)[1:] > max(UNSURE_MISFIT * stats.median(cycles.misfits), LEAST_UNSURE_MISFIT)
    return odd & (changes > UNSURE_CHANGE * stats.median(changes))


def counted_pairs(cycles: Cycles, valid: Mask) -> Mask:
    """The valid pairs, less those that a burst of noise has drowned.

    Among echoes a lone unsure mark is left out too. Elsewhere it counts: it is more often the voice's own slip.
    """
    counted = valid.copy()
    if cycles.timing_sd_s is not None:
        noise, changes = cycles.timing_sd_s[1:][valid], np.abs(np.diff(cycles.periods))[valid]
        floors = _gain(np.convolve(DIFFERENCE, DIFFERENCE)) * noise
        is_burst = noise > DROWNED_NOISE * stats.median(noise)
        usual = moving_mean(changes, NEAR)
        is_noise = (floors > DROWNED_SHARE * usual) & (usual < MOST_DROWNED * cycles.periods[1:][valid])
        counted[valid] = ~(is_burst & is_noise)
    if echoes_in(cycles) >= SOME_ECHOES:
        unsure = unsure_pairs(cycles)
        counted &= ~unsure | (moving_mean(unsure.astype(float), NEAR) > MOST_UNSURE)
    return counted
