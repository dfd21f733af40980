"""What noise and echoes add to jitter and shimmer, where the method that found the cycles knows. The rules are ours.

Pair i joins periods i and i + 1, and so has mark i + 1 in its middle. See docs/methods/matched.md.
"""

import math

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.filters import moving_max, moving_mean
from voicereport.model import Cycles, Floats, Mask

DIFFERENCE = np.array([1.0, -1.0])
MEAN_OF_NORMAL = math.sqrt(2 / math.pi)  # the mean size of a standard normal value
LARGEST_NOISE_SHARE = 0.88  # of the raw value
LARGEST_SHIMMER_FLOOR_PCT = 8  # beyond this, cycles differ because the voice does, and no more is taken out
CALMEST = 0.1  # the share of the cycles whose noise is taken for the recording's
SOME_ECHOES = 0.5  # about as in an office at 30 cm; 9 in 10 vowels in a booth have less
UNSURE_CHANGE = 4  # times the median change of period
UNSURE_RESIDUAL = 2  # times the median residual,
LEAST_UNSURE_RESIDUAL = 0.15  # and this share of the cycle's power
MOST_LONE = 0.35  # an unsure pair is lone if no more than this share of the pairs are unsure
NEAR_PAIRS = 12  # on each side of it
BURST = 1.3  # a pair is drowned if it has this many times the median timing noise,
DROWNED_SHARE = 0.4  # if that explains this share of the changes of period near it,
MOST_DROWNED = 0.04  # and if those are under this share of the period


def timing_floor(cycles: Cycles, valid: Mask, weights: Floats) -> float:
    """Return the mean size that a term of jitter would have from timing noise alone, or NaN if that is unknown."""
    if cycles.timing_sd_s is None:
        return math.nan
    return _mean_size_of_sum(np.convolve(weights, DIFFERENCE)) * stats.mean(cycles.timing_sd_s[1:][valid])


def amplitude_floor(cycles: Cycles, weights: Floats) -> float:
    """Return the same for shimmer, as a share of the amplitude. A recording's noise is there at the calmest moments."""
    if cycles.amplitude_sd is None:
        return math.nan
    return _mean_size_of_sum(weights) * stats.quantile(cycles.amplitude_sd, CALMEST)


def _mean_size_of_sum(weights: Floats) -> float:
    """Return the mean size of a weighted sum of independent standard normal values."""
    return MEAN_OF_NORMAL * math.sqrt(weights @ weights)


def without_noise(measured: float, floor: float) -> float:
    """Subtract the floor in power. Near the floor the difference says little, so only so much is taken out."""
    if not (floor > 0 and measured > 0):
        return measured
    return measured * math.sqrt(1 - min(floor / measured, LARGEST_NOISE_SHARE) ** 2)


def echoes_in(cycles: Cycles) -> float:
    return stats.median(cycles.echoes) if cycles.echoes is not None and cycles.echoes.size else 0.0


def unsure_pairs(cycles: Cycles) -> Mask:
    """Mark the neighbouring periods that differ far more than usual, at a cycle that is unlike those around it."""
    changes = np.abs(np.diff(cycles.periods))
    if cycles.residual_shares is None:
        return np.zeros(changes.size, bool)
    largest_usual = max(UNSURE_RESIDUAL * stats.median(cycles.residual_shares), LEAST_UNSURE_RESIDUAL)
    is_unlike = moving_max(cycles.residual_shares, 1)[1:] > largest_usual
    return is_unlike & (changes > UNSURE_CHANGE * stats.median(changes))


def counted_pairs(cycles: Cycles, valid: Mask) -> Mask:
    """Return the valid pairs, less those that a burst of noise or an echo has moved."""
    counted = valid & ~_drowned_pairs(cycles, valid)
    if echoes_in(cycles) < SOME_ECHOES:  # then an unsure pair is more often the voice's own slip
        return counted
    unsure = unsure_pairs(cycles)
    is_irregular_stretch = moving_mean(unsure.astype(float), NEAR_PAIRS) > MOST_LONE
    return counted & (~unsure | is_irregular_stretch)


def _drowned_pairs(cycles: Cycles, valid: Mask) -> Mask:
    """Mark the pairs of a regular stretch whose timing noise is above the usual, and explains much of their change."""
    drowned = np.zeros_like(valid)
    if cycles.timing_sd_s is not None:
        noise = cycles.timing_sd_s[1:][valid]
        floors = _mean_size_of_sum(np.convolve(DIFFERENCE, DIFFERENCE)) * noise
        changes = moving_mean(np.abs(np.diff(cycles.periods))[valid], NEAR_PAIRS)
        is_regular = changes < MOST_DROWNED * cycles.periods[1:][valid]
        drowned[valid] = is_regular & (noise > BURST * stats.median(noise)) & (floors > DROWNED_SHARE * changes)
    return drowned
