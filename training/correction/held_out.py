"""Estimates for each example from a model that saw neither its speaker nor any measured room."""

from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from training.correction.dataset import Dataset
from training.correction.fitting import fitted_networks
from training.correction.rating import fitted_rater, is_rated
from voicereport.correction.estimate import STRONGEST_ECHOES_DB, STRONGEST_NOISE_DB
from voicereport.correction.network import INDICES, SOURCES, SPEECH, VOWEL, Estimates, InputLayout
from voicereport.correction.targets import TARGETS
from voicereport.model import Floats, Indices, Mask

COVERAGE = 0.95


class HeldOut(NamedTuple):
    """A row for each example. The margins are not yet calibrated."""

    whole: Estimates
    alone: Estimates  # from its speech alone, and for the vowel's measures from its vowel alone
    ratings: Floats  # the estimate of severity, and its margin


class Calibration(NamedTuple):
    margin_factors: Floats
    severity_margin: float


def held_out(data: Dataset, layout: InputLayout, folds: Indices, seed: int, pool: Executor) -> HeldOut:
    """Each fold is estimated by a model of the other folds. The rows of a negative fold only serve for fitting."""
    numbers = np.unique(folds[folds >= 0])
    columns = [np.full((folds.size, *shape), np.nan) for shape in [*2 * [*2 * [(len(TARGETS),)], (), (), ()], (2,)]]
    found = pool.map(partial(_estimated, data, layout, seed), [folds == number for number in numbers])
    for number, (whole, alone, ratings) in zip(numbers, found, strict=True):
        for column, own in zip(columns, (*whole, *alone, ratings), strict=True):
            column[folds == number] = own
    return HeldOut(Estimates(*columns[:5]), Estimates(*columns[5:10]), columns[10])


def _estimated(data: Dataset, layout: InputLayout, seed: int, is_unseen: Mask) -> HeldOut:
    seen, table = data.rows(~is_unseen & ~data.is_measured_room), data.table.rows(is_unseen)
    networks = fitted_networks(seen, layout, seed)
    rater = fitted_rater(seen, networks)
    whole, spoken, held = (
        networks.estimates(table.without(*hidden)) for hidden in ((), (VOWEL, INDICES), (SPEECH, INDICES))
    )
    is_spoken = np.isfinite(spoken.shifts)
    alone = held._replace(
        shifts=np.where(is_spoken, spoken.shifts, held.shifts),
        margins=np.where(is_spoken, spoken.margins, held.margins),
    )
    rating, low, high = rater.ratings(networks.standardised(table), whole.shifts).T
    return HeldOut(whole, alone, np.column_stack([rating, np.maximum(rating - low, high - rating)]))


def is_corrected(found: Estimates) -> Mask:
    return (found.direct_db >= STRONGEST_ECHOES_DB) & (found.snr_db >= STRONGEST_NOISE_DB)


def calibrated(data: Dataset, found: HeldOut) -> Calibration:
    """The factors with which 95 % of the intervals hold the truth, in the scenes that are not too poor."""
    is_used = is_corrected(found.whole) & ~data.is_as_recorded
    of_both, of_one = (np.abs(each.shifts - data.shifts) / each.margins for each in (found.whole, found.alone))
    with_both = np.nanquantile(of_both[is_used & data.table.has.all(1)], COVERAGE, 0)
    needs_one = np.array(SOURCES) != INDICES
    with_one = with_both.copy()
    with_one[needs_one] = np.nanquantile(of_one[is_used][:, needs_one], COVERAGE, 0)
    of_severity = np.abs(found.ratings[:, 0] - data.severity) / found.ratings[:, 1]
    margin = np.nanquantile(of_severity[is_rated(data) & is_corrected(found.whole)], COVERAGE)
    return Calibration(np.array([with_one, with_both]), float(margin))
