"""How well cycles agree with their neighbours, frequency by frequency. The method is ours.

A window around each mark is transformed. A cycle's template is the mean of its neighbours, without
the cycle itself, and its misfit is what is left once the template is fitted to it. Powers are
pooled over groups of cycles, and given one group to a row.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.chaining import Chain
from voicereport.model import Floats, Indices, Samples

TAPER = 0.9  # of each side of the window
TEMPLATE_REACH = 5  # cycles on each side
GROUP = 8  # cycles
POOL_REACH = 3  # groups on each side
SIGNIFICANCE = 3  # a frequency counts once the template has this many times the power that noise would give it
LEAST_REAL = np.float32(1e-4)  # so that some frequency always counts
TINY = np.float32(1e-18)
REACH = TEMPLATE_REACH + GROUP * (POOL_REACH + 1) + 2  # no cycle further away bears on a cycle's agreement


class Window(NamedTuple):
    """In periods."""

    before: float
    after: float


class Spectra(NamedTuple):
    """One cycle to a row: real parts, then imaginary ones."""

    chain: Chain
    groups: Indices
    own: Samples
    templates: Samples
    neighbours: Samples  # in each template
    filled: Samples  # the share of the transform that each window takes up


class Agreement(NamedTuple):
    power: Floats  # of the templates
    real: Floats  # the share of that which is no accident of noise
    misfit: Floats
    noise: Floats  # the misfit that is new in each cycle
    size_variance: Floats  # from cycle to cycle, noise included, and so a limit to it
    place_variance: Floats  # the same, in squared samples
    filled: Floats
    misfit_shares: Floats  # of each cycle's power

    @property
    def turns(self) -> Floats:
        """The share of a template's power that a small delay turns into misfit, per squared sample."""
        return _squared_frequencies(self.power.shape[1])

    def variance(self, weights: Floats, noise: Floats, sensitivity: Floats | float) -> Floats:
        """That `noise` gives a weighted fit. `sensitivity` is `turns` for a delay, and 1 for a size."""
        heard = weights * self.power * sensitivity
        spread = np.einsum("ij,ij,ij->i", heard, weights, noise)[:, None] / (2 * self.filled)
        return spread / (np.einsum("ij,ij->i", heard, self.real)[:, None] ** 2 + TINY)


def groups_of(chain: Chain) -> Indices:
    """Each mark's group, counting from 0. No group spans a break."""
    in_run = np.arange(chain.runs.size) - np.searchsorted(chain.runs, chain.runs)
    return np.cumsum(in_run % GROUP == 0) - 1


def first_of_each(groups: Indices) -> Indices:
    return np.searchsorted(groups, np.arange(groups[-1] + 1))


def spectra_of(samples: Samples, chain: Chain, groups: Indices, window: Window, size: int) -> Spectra:
    """`size` is a power of two that holds any window."""
    own, filled = kernels.alignment.cycle_spectra(samples, chain.places, chain.periods, size, *window, TAPER)
    templates, neighbours = kernels.alignment.neighbour_means(own, chain.runs, TEMPLATE_REACH, False)
    return Spectra(chain, groups, own, templates, neighbours, filled)


def agreement_of(spectra: Spectra, weights: Floats, *, fit_delay: bool) -> Agreement:
    """The template is fitted in size, and perhaps by a small delay, under the weights."""
    runs, bins, starts = spectra.chain.runs, weights.shape[1], first_of_each(spectra.groups)
    gains, shares, powers = kernels.alignment.misfits(
        spectra.own, spectra.templates, runs, spectra.groups, weights, fit_delay
    )
    singles, courses = np.zeros((runs.size, 5), np.float32), np.column_stack([gains, spectra.chain.places])
    singles[1:-1, :2] = (courses[2:] - 2 * courses[1:-1] + courses[:-2]) ** 2 * ((runs[2:] == runs[:-2]) / 6)[:, None]
    singles[:, 2], singles[:, 3], singles[:, 4] = spectra.filled, spectra.neighbours + 1, 1
    sums = np.concatenate([powers.reshape(starts.size, -1), np.add.reduceat(singles, starts)], 1)
    means = kernels.alignment.neighbour_means(sums, runs[starts], POOL_REACH, True)[0]
    means = np.maximum(means / means[:, -1:], TINY)
    power, (misfit, noise) = means[:, :bins], _smooth(means[:, bins : 3 * bins].reshape(-1, 2, bins).swapaxes(0, 1))
    size_variance, place_variance, filled, pooled = means[:, 3 * bins : -1].T[:, :, None]
    real = np.maximum(1 - SIGNIFICANCE / pooled * misfit / power, LEAST_REAL)
    return Agreement(power, real, misfit, noise, size_variance, place_variance, filled, shares)


def _smooth(spectra: Floats) -> Floats:
    result = spectra.copy()
    result[..., 1:-1] = 0.5 * spectra[..., 1:-1] + 0.25 * (spectra[..., :-2] + spectra[..., 2:])
    return result


@cache
def _squared_frequencies(bins: int) -> Floats:
    return np.linspace(0, np.pi, bins, dtype=np.float32) ** 2
