"""Intervals for local jitter and shimmer, and the warnings that follow from them. The rules are ours.

An interval allows for the number of cycles, the method's own error, doubt about the noise floor,
a room's echoes, and marks that are unsure. The constants were tuned against the EGG of seven
Saarbrücken speakers in three rooms, and on synthetic vowels.
"""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from voicereport.dsp import stats
from voicereport.findings.finding import Finding, finding
from voicereport.measures import noise_floor
from voicereport.measures.background import LEAST_SNR_DB, Background
from voicereport.measures.jitter import Periods
from voicereport.measures.noise_floor import SOME_ECHOES
from voicereport.measures.shimmer import Amplitudes
from voicereport.model import Cycles, Floats, Mask

TERMS_PER_VALUE = 1.5  # neighbouring changes share a cycle, so this many make an independent value
METHOD_ERROR = 0.12  # of the value
ECHO_ERROR = 0.17  # and this much more for each unit of echoes
FLOOR_ERROR = 0.35  # of the floor: where noise hides the closure, ringing adds an error
LEAST_FLOOR = 0.4  # the true floor lies between this many times the estimate,
LARGEST_FLOOR = 1.15  # and this many
# The folds are more irregular than their sound shows. These three widen jitter's upper end just so far that
# 95 % of the intervals of those speakers hold the EGG's value.
HIDDEN_JITTER_PCT = 0.3  # adds in power
HIDDEN_FACTOR = 1.1  # in a nearly periodic voice,
HIDDEN_FACTOR_IF_IRREGULAR = 1.8  # and in one with subharmonics or irregular cycles
STRONG_ECHOES = 0.9  # worth a warning whatever the intervals; few vowels in a booth reach it
UNSUPPORTED = 2  # a value is in doubt if its interval reaches this factor away from it,
LEAST_WIDTH_PCT = {"jitter": 0.65, "shimmer": 6}  # and is at least this wide


class ConfidenceInterval(NamedTuple):
    low: float
    high: float


class Perturbation(NamedTuple):
    """Local jitter or shimmer in percent, with its interval."""

    name: Literal["jitter", "shimmer"]
    low: float
    value: float
    high: float
    is_irregular: bool = False  # then the voice has widened the interval, which is no doubt about the recording

    @property
    def is_unsupported(self) -> bool:
        high = self.high * (HIDDEN_FACTOR / HIDDEN_FACTOR_IF_IRREGULAR if self.is_irregular else 1)
        is_far = UNSUPPORTED * self.low < self.value or high > UNSUPPORTED * self.value
        return is_far and high - self.low > LEAST_WIDTH_PCT[self.name]


def intervals(
    periods: Periods, amplitudes: Amplitudes, *, is_irregular: bool
) -> tuple[ConfidenceInterval, ConfidenceInterval]:
    """Return the confidence intervals for jitter and for shimmer."""
    sure = ~noise_floor.unsure_pairs(periods.cycles)
    echoes = noise_floor.echoes_in(periods.cycles)
    low, high = _of_jitter(periods, sure, echoes)
    high = math.hypot(high * (HIDDEN_FACTOR_IF_IRREGULAR if is_irregular else HIDDEN_FACTOR), HIDDEN_JITTER_PCT)
    return ConfidenceInterval(low, high), _of_shimmer(amplitudes, sure, echoes)


def _of_jitter(periods: Periods, sure: Mask, echoes: float) -> ConfidenceInterval:
    changes = periods.percent * np.abs(np.diff(periods.cycles.periods))
    return _interval(changes[periods.valid], sure[periods.valid], periods.floor_pct, echoes)


def _of_shimmer(amplitudes: Amplitudes, sure: Mask, echoes: float) -> ConfidenceInterval:
    changes = amplitudes.percent * np.abs(np.diff(amplitudes.values))
    are_both_sure = sure[amplitudes.marks[:-1] - 1] & sure[amplitudes.marks[1:] - 1]
    return _interval(changes[amplitudes.valid], are_both_sure[amplitudes.valid], amplitudes.floor_pct, echoes)


def _interval(changes: Floats, sure: Mask, floor: float, echoes: float) -> ConfidenceInterval:
    """Return a 95 % interval for the mean change, which holds whether or not the unsure changes are the voice's."""
    floor = 0.0 if math.isnan(floor) else floor
    ends = []
    for counted in [changes] if sure.all() or not sure.any() else [changes, changes[sure]]:
        mean = stats.mean(counted)
        sampling_error = 1.96 * stats.deviation(counted) * math.sqrt(TERMS_PER_VALUE / max(counted.size, 1))
        error = math.hypot(sampling_error, (METHOD_ERROR + ECHO_ERROR * echoes) * mean, FLOOR_ERROR * floor)
        ends += [mean - error, mean + error] if math.isfinite(error) else []
    if not ends:
        return ConfidenceInterval(math.nan, math.nan)
    low = math.sqrt(max(max(min(ends), 0) ** 2 - (LARGEST_FLOOR * floor) ** 2, 0))
    return ConfidenceInterval(low, noise_floor.without_noise(max(ends), LEAST_FLOOR * floor))


def check_estimates(
    jitter: Perturbation, shimmer: Perturbation, cycles: Cycles, background: Background
) -> Iterator[Finding]:
    unsupported = [each for each in (jitter, shimmer) if each.is_unsupported]
    cause = "cycles"
    # Without an interval the cycles cannot be followed, and their misfit says nothing of the room.
    if math.isfinite(jitter.high) and noise_floor.echoes_in(cycles) >= (SOME_ECHOES if unsupported else STRONG_ECHOES):
        yield finding("room", "cycles")
        cause = "echoes"
    elif background.snr_db < LEAST_SNR_DB:
        cause = "noise"
    for name, low, _, high, _ in unsupported:
        yield finding(f"{name}_floor", cause, low=low, high=high)
