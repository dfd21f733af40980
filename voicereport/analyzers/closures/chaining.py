"""From candidate marks to one mark per cycle, at the same point of each. The method and constants are ours.

Positions and periods are in samples.
"""

from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.dsp.frames import blocks, excerpt
from voicereport.dsp.peaks import row_peaks
from voicereport.model import Floats, Indices, Mask, Samples

COMPARED = (0.3, 0.6)  # periods before and after two candidates
CORRELATION_GAIN = 1.0  # for a correlation of 1, as much as the best candidate earns
BREAK_COST = 1.0  # as much as one good cycle earns
LEAST_SCORE = 0.3  # a weaker candidate has to be paid for by its correlation
SLIP_WINDOW = (0.5, 0.8)  # its lead and its length, in periods
SLIP_HALF_WIDTH = 24  # a slip is sought within this many samples,
SLIP_SHARE = 0.3  # and this share of the period
SLIP_STIFFNESS = 0.1  # times the square of two cycles' signal-to-noise ratio


class Candidates(NamedTuple):
    """Possible marks in one voiced stretch, in rising order."""

    positions: Indices
    scores: Floats  # 1 for the best of a period
    periods: Floats  # as the pitch track expects them


class Chain(NamedTuple):
    positions: Floats
    periods: Floats  # as expected
    runs: Indices  # equal for marks with no break between them

    def take(self, which: Indices | Mask | slice) -> "Chain":
        return Chain(self.positions[which], self.periods[which], self.runs[which])


def best_chain(guide: Samples, stretches: list[Candidates], *, period_cost: float) -> Chain:
    """Return the candidates that are strong, about a period apart, and alike in the `guide` around them."""
    positions: list[Floats] = [np.zeros(0)]
    periods = list(positions)
    ends = [np.zeros(0, bool)]
    for stretch in stretches:
        if stretch.positions.size:
            margin = 2 * int(stretch.periods.max()) + 2
            start = int(stretch.positions[0]) - margin
            part = excerpt(guide, start, int(stretch.positions[-1]) + margin)
            chosen, breaks = kernels.chain.best_chain(
                part,
                stretch.positions - start,
                stretch.scores - LEAST_SCORE,
                stretch.periods,
                *COMPARED,
                CORRELATION_GAIN,
                period_cost,
                BREAK_COST,
            )
            positions.append(stretch.positions[chosen].astype(float))
            periods.append(stretch.periods[chosen])
            ends.append(breaks)
    broken = np.concatenate(ends)
    return Chain(np.concatenate(positions), np.concatenate(periods), np.cumsum(broken) - broken)


def keep_phase(guide: Samples, chain: Chain) -> Chain:
    """Undo hops between rival peaks of the cycle.

    Correlating neighbouring cycles shows how far each mark slipped from the one before. The marks
    move to cancel the slips, firmly where cycles are alike and hardly at all where they are not.
    """
    if chain.positions.size < 2:
        return chain
    whole = np.rint(chain.positions).astype(np.intp)
    periods = chain.periods[:-1]
    starts = whole[:-1] - (SLIP_WINDOW[0] * periods).astype(np.intp)
    windows = (SLIP_WINDOW[1] * periods).astype(np.intp)
    first_lags = np.diff(whole) - SLIP_HALF_WIDTH
    offsets = np.arange(-SLIP_HALF_WIDTH, SLIP_HALF_WIDTH + 1)
    slips, correlation = np.empty((2, periods.size))
    for block in blocks(periods.size, offsets.size):
        found = kernels.periodicity.near_periods(guide, starts[block], windows[block], first_lags[block], offsets.size)
        found = np.fmax(found, 0) * (
            np.abs(offsets, dtype=np.float32) <= SLIP_SHARE * periods[block, None].astype(np.float32)
        )
        slips[block], correlation[block] = row_peaks(found, 1, offsets.size - 1)
    correlation = np.clip(correlation, 0, 0.995) * (np.diff(chain.runs) == 0)
    moves = kernels.chain.reconcile(slips - SLIP_HALF_WIDTH, SLIP_STIFFNESS * (correlation / (1 - correlation)) ** 2)
    return chain._replace(positions=chain.positions + moves)


def in_order(chain: Chain, size: int) -> Indices:
    """The marks that are inside the signal, and clearly after all before them."""
    latest = np.maximum.accumulate(np.append(-np.inf, chain.positions[:-1]))
    return np.flatnonzero(
        (chain.positions > latest + 0.25 * chain.periods) & (chain.positions >= 0) & (chain.positions <= size - 1)
    )
