"""How well cycles agree with their neighbours, frequency by frequency. The method and its constants are ours.

A window around each mark is transformed. A cycle's template is the mean of its neighbours, without the cycle itself.
Its residual is what is left once the template has been fitted to it. Powers are pooled over groups of cycles: each
array of an `Agreement` has a row for each group, and a column for each frequency.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.closures.chaining import Chain
from voicereport.model import Floats, Indices, Samples

TAPER = 0.9  # of each side of the window
TEMPLATE_HALF_WIDTH = 5  # cycles
GROUP = 8  # cycles
POOL_HALF_WIDTH = 3  # groups
SIGNIFICANCE = 3  # a frequency counts once its template has this many times the power that noise would give it
LEAST_SIGNAL_SHARE = np.float32(1e-4)  # so that some frequency always counts
TINY = np.float32(1e-18)


def farthest_influence() -> int:
    """Return the distance, in cycles, beyond which no cycle bears on another's agreement."""
    return TEMPLATE_HALF_WIDTH + GROUP * (POOL_HALF_WIDTH + 1) + 2


class Window(NamedTuple):
    """The periods that a window covers on each side of its mark."""

    before: float
    after: float


class CycleSpectra(NamedTuple):
    """A row of `own` or `templates` is one cycle's spectrum: its real parts, and then its imaginary ones."""

    chain: Chain
    groups: Indices  # of each cycle
    own: Samples
    templates: Samples
    neighbours: Samples  # the number of cycles in each template
    window_shares: Samples  # the share of the transform that each window takes up


class Agreement(NamedTuple):
    power: Floats  # of the templates
    signal_share: Floats  # the share of that power which is no accident of noise
    residual: Floats  # the power of the residuals
    noise: Floats  # the part of that power which is new in each cycle
    # These three have one column.
    gain_variance: Floats  # of the amplitudes from cycle to cycle, noise included, and so a limit to it
    position_variance: Floats  # the same of the marks, in squared samples
    window_share: Floats
    residual_shares: Floats  # for each cycle, the residual's share of its weighted power

    @property
    def omega_squared(self) -> Floats:
        """The squared angular frequencies. A delay of one sample turns this share of the power into residual."""
        return _omega_squared(self.power.shape[1])

    def fit_variance(self, weights: Floats, noise: Floats, sensitivity: Floats | float) -> Floats:
        """Return the variance that `noise` causes in a weighted least-squares fit of the template.

        `sensitivity` is `omega_squared` for the fit of a delay, and 1 for that of a gain.
        """
        leverage = weights * self.power * sensitivity
        spread = np.einsum("ij,ij,ij->i", leverage, weights, noise)[:, None] / (2 * self.window_share)
        curvature = np.einsum("ij,ij->i", leverage, self.signal_share)[:, None]
        return spread / (curvature**2 + TINY)


def groups_of(chain: Chain) -> Indices:
    """Return each mark's group, counting from 0. No group spans a break."""
    number_in_run = np.arange(chain.runs.size) - np.searchsorted(chain.runs, chain.runs)
    return np.cumsum(number_in_run % GROUP == 0) - 1


def first_of_each(groups: Indices) -> Indices:
    return np.searchsorted(groups, np.arange(groups[-1] + 1))


def spectra_of(samples: Samples, chain: Chain, groups: Indices, window: Window, size: int) -> CycleSpectra:
    """Transform each cycle, and make its template. `size` is a power of two that holds any window."""
    own, window_shares = kernels.alignment.cycle_spectra(
        samples, chain.positions, chain.periods, size, window.before, window.after, TAPER
    )
    templates, neighbours = kernels.alignment.neighbour_means(own, chain.runs, TEMPLATE_HALF_WIDTH, False)
    return CycleSpectra(chain, groups, own, templates, neighbours, window_shares)


def agreement_of(spectra: CycleSpectra, weights: Floats, *, fit_delay: bool) -> Agreement:
    """Fit each template to its cycle under the weights, by a gain and perhaps a small delay, and pool the powers."""
    runs = spectra.chain.runs
    gains, residual_shares, power_sums = kernels.alignment.residuals(
        spectra.own, spectra.templates, runs, spectra.groups, weights, fit_delay
    )
    cycle_sums = kernels.alignment.cycle_sums(
        gains, spectra.chain.positions, spectra.window_shares, spectra.neighbours, runs, spectra.groups
    )
    group_runs = runs[first_of_each(spectra.groups)]
    gain_variance, position_variance, window_share, template_count, count = _pooled(cycle_sums, group_runs).T[
        :, :, None
    ]
    powers = _pooled(power_sums.reshape(group_runs.size, -1), group_runs) / count
    power, residual, noise = np.maximum(powers, TINY).reshape(power_sums.shape).swapaxes(0, 1)
    residual, noise = _smoothed(residual), _smoothed(noise)
    noise_in_template = residual * (count / template_count)
    return Agreement(
        power=power,
        signal_share=np.maximum(1 - SIGNIFICANCE * noise_in_template / power, LEAST_SIGNAL_SHARE),
        residual=residual,
        noise=noise,
        gain_variance=gain_variance / count,
        position_variance=position_variance / count,
        window_share=window_share / count,
        residual_shares=residual_shares,
    )


def _pooled(group_sums: Samples, group_runs: Indices) -> Samples:
    """Return the mean of each group's row and its neighbours' in the same run."""
    return kernels.alignment.neighbour_means(group_sums, group_runs, POOL_HALF_WIDTH, True)[0]


def _smoothed(spectra: Floats) -> Floats:
    """Average each frequency with its two neighbours, since a few dozen cycles give a ragged spectrum."""
    result = spectra.copy()
    result[:, 1:-1] = 0.5 * spectra[:, 1:-1] + 0.25 * (spectra[:, :-2] + spectra[:, 2:])
    return result


@cache
def _omega_squared(bins: int) -> Floats:
    return np.linspace(0, np.pi, bins, dtype=np.float32) ** 2
