"""Marks that keep their phase in the cycle, in a room too. The method and its constants are ours.

Marks that are picked from peaks hop between rival peaks, and each hop would count as jitter. So they are replaced:

1. A walk steps from each cycle to where its waveform repeats. It never hops, but it may start anywhere in the cycle,
   and it drifts.
2. The closure is the one edge that stays in place while F0 moves the echoes about. Its phase is tracked through the
   take, and the walk is moved onto it, too slowly to add jitter.

An irregular voice keeps its picked marks, since a walk would smooth it. Positions and periods are in samples.
"""

from functools import cache
from itertools import pairwise

import numpy as np

from voicereport import kernels
from voicereport.analyzers.closures.chaining import Chain
from voicereport.dsp.filters import moving_mean
from voicereport.dsp.frames import excerpt
from voicereport.dsp.stats import median
from voicereport.model import Floats, Samples

WINDOW_LEAD = 0.3  # periods of the compared window that lie before the mark
WINDOW_LENGTH = 0.9  # periods
SHORTEST_STEP = 0.6  # expected periods
LONGEST_STEP = 1.5  # expected periods
STEADINESS = 0.07  # how much better a step must match, for being far from the expected period
IRREGULAR_CHANGE = 0.018  # of the period: a run whose median change of period is larger is not walked
GROUP = 8  # cycles that are summed to bring out the closure; a shorter run is not walked either
PHASES = 48  # to a cycle, at which the closure is sought
EDGE_BLUR = 0.03  # periods
PHASE_STEP_COST = 0.8  # where an even profile earns 1 for each group
SHIFT_HALF_WIDTH = 12  # cycles, over which a change of phase is spread
MARGIN = 5  # periods of signal on each side of a run; the kernels read three


def walk_along(whitened: Samples, residual: Samples, picked: Chain) -> Chain:
    """Return the chain with the marks of each regular run replaced by those of a walk."""
    edges = np.flatnonzero(np.diff(picked.runs, prepend=-1, append=-1)).tolist()
    runs = [_walked_run(whitened, residual, picked.take(slice(start, stop))) for start, stop in pairwise(edges)]
    if len(runs) == 1:
        return runs[0]
    return Chain(*map(np.concatenate, zip(picked.take(slice(0)), *runs, strict=True)))


def _walked_run(whitened: Samples, residual: Samples, run: Chain) -> Chain:
    if run.positions.size < GROUP:
        return run
    margin = MARGIN * int(run.periods.max())
    start = int(run.positions[0]) - margin
    stop = int(run.positions[-1]) + margin
    picked = run.positions - start
    walked = kernels.cycle_walk.walk(
        excerpt(whitened, start, stop),
        picked,
        run.periods,
        WINDOW_LEAD,
        WINDOW_LENGTH,
        SHORTEST_STEP,
        LONGEST_STEP,
        STEADINESS,
    )
    if walked.size < GROUP or median(np.abs(np.diff(walked, 2))) > IRREGULAR_CHANGE * run.periods.mean():
        return run
    positions = _onto_closures(excerpt(residual, start, stop), walked, np.interp(walked, picked, run.periods))
    return Chain(start + positions, np.interp(positions, picked, run.periods), np.full(positions.size, run.runs[0]))


def _onto_closures(residual: Samples, walked: Floats, periods: Floats) -> Floats:
    """Shift the marks, slowly, to the phase at which the sum of each group of cycles has its sharpest edge."""
    sharpness = kernels.cycle_walk.edge_profiles(residual, walked, periods, GROUP, PHASES) @ _blur(EDGE_BLUR)
    sharpness /= sharpness.mean(1, keepdims=True) + 1e-30
    path = kernels.cycle_walk.steady_path(sharpness, PHASE_STEP_COST)
    closure_phases = np.repeat(path / PHASES - 0.5, GROUP)[: walked.size]
    shifts = moving_mean(moving_mean(closure_phases, SHIFT_HALF_WIDTH), SHIFT_HALF_WIDTH // 2)
    # A shift by whole periods would give each mark the jitter of another cycle.
    whole_periods = np.rint(shifts)
    shifted = walked + (shifts - whole_periods) * moving_mean(periods, SHIFT_HALF_WIDTH)
    return _one_to_a_cycle(shifted, periods) if np.ptp(whole_periods) else shifted


def _one_to_a_cycle(positions: Floats, periods: Floats) -> Floats:
    """Drop the mark that is doubled, and add the one that is missing, where the shift wraps round."""
    gaps = np.diff(positions)
    steps = gaps / periods[1:]
    missing = (positions[:-1] + gaps / 2)[steps > LONGEST_STEP]
    return np.sort(np.append(positions[np.append(True, steps > SHORTEST_STEP / 2)], missing))


@cache
def _blur(width: float) -> Floats:
    """Return the matrix that smooths a profile round the cycle with a Gaussian of this many periods."""
    distance = (np.arange(PHASES)[:, None] - np.arange(PHASES) + PHASES // 2) % PHASES - PHASES // 2
    bell = np.exp(-0.5 * (distance / (width * PHASES)) ** 2)
    return bell / bell.sum(0)
