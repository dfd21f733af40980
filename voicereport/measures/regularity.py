"""How regular a voice's cycles are: the evidence that `trust` judges by. The rules are ours.

The constants were chosen on synthetic and Saarbrücken vowels.
"""

import math
from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.span import SOUNDING_DB, STEP_S
from voicereport.analyzers.working import RATE_HZ, Excitation
from voicereport.dsp import stats
from voicereport.dsp.frames import frames_at
from voicereport.model import Cycles, Floats, Indices, PitchTrack, Span

NOISE_COVER = 0.3  # of the sounding time: with cycles in less of it, the sound is mostly noise
CLEAR_CORRELATION = 0.85  # neighbouring cycles that correlate this well can be followed,
LEAST_CORRELATION = 0.7  # and so can these,
LEAST_STRENGTH = 0.62  # if the pitch track's correlation is this strong too
FEWEST_CYCLES = 10  # fewer give no stable mean
DOUBLING = 0.05  # of correlation: a frame that repeats this much better after two or three periods is doubled


class Regularity(NamedTuple):
    cycles: int
    cover: float  # of the sounding time, by cycles
    correlation: float  # of neighbouring cycles: the lower quartile
    strength: float  # of the pitch track
    jitter_pct: float  # with every pair counted, and the noise left in
    alternation: float  # the change between neighbouring periods, over that between next-but-one
    doubled: float  # a share of the frames
    twins: float  # see `twin_correlation`

    @property
    def are_alike(self) -> bool:
        return self.correlation >= CLEAR_CORRELATION or (
            self.correlation >= LEAST_CORRELATION and self.strength >= LEAST_STRENGTH
        )

    @property
    def can_follow(self) -> bool:
        return self.are_alike and self.cycles >= FEWEST_CYCLES

    @property
    def is_too_brief(self) -> bool:
        """The cycles are good, and only too few: no fault of the voice."""
        return self.are_alike and self.cycles < FEWEST_CYCLES and self.cover >= NOISE_COVER


def regularity_of(
    cycles: Cycles,
    correlation: Floats,
    twins: float,
    auto_pitch: PitchTrack,
    doubling: Floats,
    levels: Floats,
    span: Span,
) -> Regularity:
    """`cycles` and their `correlation` are those within the span."""
    frames = span.holds(auto_pitch.times) & auto_pitch.voiced
    levels = levels[span.holds((np.arange(levels.size) + 0.5) * STEP_S)]
    sounding_s = STEP_S * (levels > stats.quantile(levels, 0.9) - SOUNDING_DB).sum()
    periods = cycles.periods
    linked = np.isfinite(cycles.periods)
    change = stats.mean(np.abs(np.diff(periods)))
    lost_s = 0 if cycles.lost is None else np.diff(cycles.times)[cycles.lost[:-1]].sum()
    return Regularity(
        cycles=int(linked.sum()),
        cover=float(periods[linked].sum() + lost_s) / max(sounding_s, STEP_S),
        correlation=stats.quantile(correlation[linked], 0.25),
        strength=stats.median(auto_pitch.strength[frames]),
        jitter_pct=100 * change / stats.mean(periods),
        alternation=change / max(stats.mean(np.abs(periods[2:] - periods[:-2])), 1e-12),
        # Irregular cycles repeat now better, now worse after two periods; only the balance is a pattern.
        doubled=stats.mean(np.sign(doubling[frames]) * (np.abs(doubling[frames]) > DOUBLING)),
        twins=twins,
    )


def correlation_of(excitation: Excitation, cycles: Cycles) -> Floats:
    """Return the correlation of each cycle with the next; NaN before a break."""
    result = np.full(cycles.times.size, np.nan, np.float32)
    (marks, lengths) = _in_samples(cycles)
    # The blend is the more robust to noise, and the residual to a formant that rings on into the next cycle.
    alike = (
        kernels.periodicity.near_periods(view, marks - lengths // 5, lengths * 7 // 10, lengths, 1)
        for view in (excitation.blend, excitation.residual)
    )
    result[np.isfinite(cycles.periods)] = np.fmax(*alike)[:, 0]
    return result


def _in_samples(cycles: Cycles) -> list[Indices]:
    """The marks that have a period, and those periods."""
    linked = np.isfinite(cycles.periods)
    return [np.rint(values[linked] * RATE_HZ).astype(np.intp) for values in (cycles.times, cycles.periods)]


def twin_correlation(excitation: Excitation, cycles: Cycles) -> float:
    """Return how like each closure the best match in mid-cycle is.

    If high, a pair of pulses was taken for one cycle.
    """
    marks, lengths = _in_samples(cycles)
    if not marks.size:
        return math.nan
    period = int(stats.median(lengths.astype(float)))
    some = slice(None, None, max(1, marks.size // 100))
    sharp = np.diff(frames_at(excitation.residual, marks[some] - period // 8, period + 2), axis=1)
    own = sharp[:, : period // 4 + 1]
    later = np.lib.stride_tricks.sliding_window_view(sharp, period // 4 + 1, axis=1)
    later = later[:, int(0.38 * period) : int(0.62 * period) + 1]
    energies = np.einsum("ij,ij->i", own, own)[:, None] + np.einsum("ikj,ikj->ik", later, later)
    return stats.median((2 * np.einsum("ij,ikj->ik", own, later) / (energies + 1e-20)).max(1))
