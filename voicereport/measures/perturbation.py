"""What jitter and shimmer share: which terms count, by Praat's definitions.

A pair of neighbouring periods is valid if both are in range and their ratio is within a limit;
so is a pair of amplitudes. A term counts only if every pair in its window is valid. With no such
term the measure is undefined. Where the method knows its noise, that is taken out.
"""

import math
from functools import cache
from typing import Annotated, ClassVar

import numpy as np

from voicereport.dsp.frames import runs
from voicereport.findings.finding import Finding, finding
from voicereport.model import Cycles, Floats, Mask, PitchTrack, Span
from voicereport.settings import Settings, between

SHORTEST_PERIOD = 0.8  # over the pitch ceiling (Praat's)
LONGEST_PERIOD = 1.25  # over the pitch floor (Praat's)


class PerturbationSettings(Settings, frozen=True):
    """Which periods and amplitudes count for jitter and shimmer."""

    section: ClassVar[str] = "perturbation"
    max_period_factor: Annotated[float, between(1, 100, "Largest ratio of neighbouring periods")] = 1.3
    max_amplitude_factor: Annotated[float, between(1, 100, "Largest ratio of neighbouring amplitudes")] = 1.6
    period_floor_s: Annotated[float, between(0, 0.05, "Shortest period; 0 for 0.8 / pitch ceiling")] = 0
    period_ceiling_s: Annotated[float, between(0, 0.2, "Longest period; 0 for 1.25 / pitch floor")] = 0

    def __post_init__(self) -> None:
        if self.period_ceiling_s:
            self.require_order("period_floor_s", "period_ceiling_s")

    def period_range(self, pitch: PitchTrack) -> Span:
        return Span(
            self.period_floor_s or SHORTEST_PERIOD / pitch.ceiling_hz,
            self.period_ceiling_s or LONGEST_PERIOD / pitch.floor_hz,
        )


@cache
def from_mean(points: int) -> Floats:
    """Return the weights that give a value's distance from the mean of `points` values around it."""
    return np.eye(points)[points // 2] - 1 / points


def terms(values: Floats, valid: Mask, weights: Floats) -> Floats:
    """Return the weighted sum over each window whose pairs are all valid; valid[i] joins values i and i + 1."""
    if values.size < weights.size:
        return np.zeros(0)
    usable = np.correlate(valid, np.ones(weights.size - 1)) == weights.size - 1
    return np.correlate(values, weights)[usable]


def check_count(cycles: Cycles, needs: list[tuple[str, float, int]], *, has_trust: bool) -> Finding | None:
    """`needs` has each column's name, value and fewest cycles. If all are empty, `trust` gives the reason."""
    longest = int(np.diff(runs(np.isfinite(cycles.periods))).max(initial=0))
    empty = [(name, needed) for name, value, needed in needs if math.isnan(value)]
    if has_trust and len(empty) == len(needs):
        return None
    for name, needed in empty:
        if 0 < longest < needed:
            return finding("few_cycles", "one", column=name, needed=needed, count=longest)
    return None


def ratios(values: Floats) -> Floats:
    """The larger over the smaller of each pair of neighbours."""
    return np.maximum(values[:-1], values[1:]) / np.maximum(np.minimum(values[:-1], values[1:]), 1e-300)
