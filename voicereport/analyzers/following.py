"""Marks that keep their place in the cycle, in a room too. The method is ours.

Marks picked from peaks hop between rival peaks, and each hop would count as jitter. So a rival
chain is made, and the better of the two is kept:

1. A walk steps from each cycle to where its waveform repeats. It never hops, but it may start
   anywhere in the cycle, and it drifts.
2. The closure is the one edge that stays in place while F0 moves the echoes about. Its phase is
   tracked through the take, and the walk is moved onto it, too slowly to add jitter.
3. Where the two chains part, the one whose cycles match better is kept. A very irregular voice
   keeps its picked marks, since a walk would smooth it.

Places and periods are in samples. The constants were tuned as those of `alignment` were.
"""

from functools import cache
from itertools import pairwise

import numpy as np

from voicereport import kernels
from voicereport.analyzers.chaining import Chain
from voicereport.dsp.filters import moving_mean
from voicereport.dsp.frames import excerpt, nearest_index
from voicereport.dsp.peaks import row_peaks
from voicereport.dsp.stats import median
from voicereport.model import Floats, Samples

FEWEST_MARKS = 8  # in a run that is worth a walk
LEAD = 0.3  # periods of the walk's window before the mark
LENGTH = 0.9  # periods in that window
SHORTEST = 0.6  # step, in expected periods
LONGEST = 1.5
SOFTNESS = 0.02  # no match counts as closer than this share of the power
LEEWAY = 0.03  # of the period: a step that is further from the expected needs a better match
STEADINESS = 0.5  # how much better
PHASES = 48
GROUP = 8  # cycles that are summed to bring out the closure
BLUR = 0.03  # periods
PHASE_STEP_COST = 0.8  # where an even profile earns 1 for each group
SHIFT_REACH = 12  # cycles on each side over which a change of phase is spread
IRREGULAR = 0.018  # the median change of period
AGREED = 0.1  # periods between two marks of the same closure
JUDGED_LEAD = 0.2  # periods of window before the mark, when the chains are compared
JUDGED_LENGTH = 0.7
JUDGED_STEADINESS = 0.3
MARGIN = 1.0  # by which the picked marks must win


def followed(whitened: Samples, residual: Samples, picked: Chain) -> Chain:
    edges = np.flatnonzero(np.diff(picked.runs, prepend=-1, append=-1)).tolist()
    parts = [picked.take(slice(0))]
    for run in (picked.take(slice(start, stop)) for start, stop in pairwise(edges)):
        if run.places.size < FEWEST_MARKS:
            parts.append(run)
            continue
        margin = 5 * int(run.periods.max())
        start, stop = int(run.places[0]) - margin, int(run.places[-1]) + margin
        local = run._replace(places=run.places - start)
        places = start + _best_marks(excerpt(whitened, start, stop), excerpt(residual, start, stop), local)
        parts.append(Chain(places, np.interp(places, *run[:2]), np.full(places.size, run.runs[0])))
    return Chain(*map(np.concatenate, zip(*parts, strict=True)))


def _best_marks(whitened: Samples, residual: Samples, picked: Chain) -> Floats:
    recipe = {
        "lead": LEAD,
        "length": LENGTH,
        "shortest": SHORTEST,
        "longest": LONGEST,
        "softness": SOFTNESS,
        "leeway": LEEWAY,
        "steadiness": STEADINESS,
    }
    walked = kernels.following.walk(whitened, picked.places, picked.periods, recipe)
    if walked.size < FEWEST_MARKS or median(np.abs(np.diff(walked, 2))) > IRREGULAR * picked.periods.mean():
        return picked.places
    return _better_of(whitened, _on_closures(residual, walked, picked), picked)


def _on_closures(residual: Samples, walked: Floats, picked: Chain) -> Floats:
    periods = np.interp(walked, picked.places, picked.periods)
    edges = kernels.following.edge_profiles(residual, walked, periods, GROUP, PHASES).astype(float)
    merits = edges / (edges.mean(1, keepdims=True) + 1e-30)
    path = kernels.following.steady_path(merits @ _blur(), PHASE_STEP_COST)
    steps = np.repeat(path / PHASES - 0.5, GROUP)[: walked.size]
    shifts = moving_mean(moving_mean(steps, SHIFT_REACH), SHIFT_REACH // 2)
    # A shift by whole periods would give each mark the jitter of another cycle.
    whole = np.rint(shifts).astype(np.intp)
    moved = walked + (shifts - whole) * moving_mean(periods, SHIFT_REACH)
    return _mended(moved, periods)


def _mended(places: Floats, periods: Floats) -> Floats:
    """Where the shift wraps round, a mark is doubled or missing."""
    steps = np.diff(places) / periods[1:]
    missing = places[:-1][steps > LONGEST] + np.diff(places)[steps > LONGEST] / 2
    return np.sort(np.append(places[np.append(True, steps > SHORTEST / 2)], missing))


@cache
def _blur() -> Floats:
    distance = (np.arange(PHASES)[:, None] - np.arange(PHASES) + PHASES // 2) % PHASES - PHASES // 2
    bell = np.exp(-0.5 * (distance / (BLUR * PHASES)) ** 2)
    return bell / bell.sum(0)


def _better_of(whitened: Samples, walked: Floats, picked: Chain) -> Floats:
    """Between each two places where the chains agree, the marks of the better one."""
    near = nearest_index(picked.places, walked)
    agreed = np.flatnonzero(np.abs(walked[near] - picked.places) < AGREED * picked.periods)
    in_picked, in_walked = np.r_[0, agreed, picked.places.size - 1], np.r_[0, near[agreed], walked.size - 1]
    gains = np.diff(_merit_so_far(whitened, picked.places, picked)[in_picked])
    wins = gains - np.diff(_merit_so_far(whitened, walked, picked)[in_walked]) > MARGIN
    from_picked = wins[np.searchsorted(agreed, np.arange(picked.places.size))]
    from_walked = ~wins[np.searchsorted(near[agreed], np.arange(walked.size))]
    from_picked[agreed], from_walked[near[agreed]] = False, True
    return np.sort(np.append(picked.places[from_picked], walked[from_walked]))


def _merit_so_far(whitened: Samples, places: Floats, expected: Chain) -> Floats:
    """Each link earns by how well its two cycles match, and pays for its distance from the expected period."""
    whole, periods = np.rint(places).astype(np.intp), np.interp(places[:-1], expected.places, expected.periods)
    starts, windows = whole[:-1] - (JUDGED_LEAD * periods).astype(np.intp), (JUDGED_LENGTH * periods).astype(np.intp)
    found = kernels.periodicity.near_periods(whitened, starts, windows, np.diff(whole) - 3, 7)
    likeness, shares = np.clip(row_peaks(np.fmax(found, 0), 1, 6)[1], 0, 1), np.diff(places) / periods
    merits = -np.log(1 + SOFTNESS - likeness**2) * np.minimum(shares, 1)
    return np.append(0, np.cumsum(merits - JUDGED_STEADINESS * np.log1p(((shares - 1) / LEEWAY) ** 2)))
