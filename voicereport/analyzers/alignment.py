"""Timing cycles against their neighbours. The method and constants are ours; it extends Liljencrants' appendix.

1. A window around each mark is transformed.
2. The template is the mean of the neighbouring cycles, without the cycle itself.
3. Each frequency is weighted by how well the cycles agree there.
4. The delay that best fits the weighted template moves the mark, and the steps are repeated.

The weights also say how far noise alone would move each mark. Places are in samples.
"""

from typing import NamedTuple

import numpy as np

from voicereport.analyzers.chaining import Chain
from voicereport.dsp.frames import blocks, frames_at
from voicereport.dsp.peaks import row_peaks
from voicereport.model import Floats, Indices, Samples, Spectra

BEFORE, AFTER = 0.17, 0.5  # periods of window on each side of the mark
TAPER = 0.9  # of each side
TEMPLATE_REACH = 5  # cycles on each side
NOISE_REACH = 40
PASSES = 3
SHIMMER_LEAK = 4.0  # a change of size moves the phase too, through the ringing of the cycle before
LARGEST_MOVE = 0.3  # periods, in one pass
SIGNIFICANCE = 2  # a frequency counts once the template has this many times the power that noise would give it
BEST_SNR, FIRST_BEST_SNR = 10000, 10  # no frequency counts as cleaner; in the first pass, bad marks pass for noise
NOISE_SHARE = 0.8  # of the disagreement between cycles, the part that moves marks as independent noise would


class Alignment(NamedTuple):
    places: Floats
    deviations: Floats  # the standard error of each place
    sizes: Floats  # of each cycle along its template


def align(samples: Samples, chain: Chain) -> Alignment:
    result = np.empty((3, chain.places.size))
    if not chain.places.size:
        return Alignment(*result)
    longest, margin = float(chain.periods.max()), PASSES * (TEMPLATE_REACH + NOISE_REACH)
    for block in blocks(chain.places.size, 64):
        start = max(block.start - margin, 0)
        part = chain.take(slice(start, block.stop + margin))
        for done in range(PASSES):
            found = _one_pass(samples, part, longest, BEST_SNR if done else FIRST_BEST_SNR)
            part = part._replace(places=found.places)
        result[:, block] = np.array(found)[:, block.start - start : block.stop - start]
    return Alignment(*result)


def _one_pass(samples: Samples, chain: Chain, longest: float, best_snr: float) -> Alignment:
    spectra, omega, filled = _cycle_spectra(samples, chain, longest)
    bounds = np.searchsorted(chain.runs, chain.runs), np.searchsorted(chain.runs, chain.runs, "right")
    total, count = _summed_around(spectra, bounds, TEMPLATE_REACH)
    template = (total - spectra) / np.maximum(count - 1, 1)
    power = _power(template)
    cross = spectra * template.conj()
    gains = (cross.real.sum(1) / (power.sum(1) + np.float32(1e-20)))[:, None]
    sums, pooled = _summed_around(
        np.hstack([power, _power(spectra - gains * template), (gains - 1) ** 2]), bounds, NOISE_REACH
    )
    signal, noise, shimmer = np.hsplit(sums / pooled, [omega.size, 2 * omega.size])
    noise[:, 1:-1] = 0.5 * noise[:, 1:-1] + 0.25 * (noise[:, 2:] + noise[:, :-2])
    real = np.maximum(signal - SIGNIFICANCE * noise / count, 0) / (signal + np.float32(1e-20))
    weights = real / (noise + signal * (SHIMMER_LEAK * shimmer + 1 / best_snr) + np.float32(1e-20))

    delays = _delays(cross * weights, omega, LARGEST_MOVE * chain.periods)
    weighted = weights * power
    curvature = np.maximum((weighted * real) @ omega**2, 1e-20).astype(float)
    variance = (weights * (noise + SHIMMER_LEAK * shimmer * signal) * weighted) @ omega**2 / (2 * filled * curvature**2)
    moved = chain.places + delays * (1 - 1 / count[:, 0])  # the neighbours move too
    return Alignment(moved, NOISE_SHARE * np.sqrt(variance), gains[:, 0] * np.sqrt(power.sum(1)))


def _cycle_spectra(samples: Samples, chain: Chain, longest: float) -> tuple[Spectra, Samples, Floats]:
    """With each mark at time 0; the bins in radians per sample; and the share of the transform that is filled."""
    lead = int(BEFORE * longest) + 2
    width = lead + int(AFTER * longest) + 3
    size = max(32, 1 << int(1.1 * width).bit_length())
    whole = np.rint(chain.places).astype(np.intp)
    fractions = (chain.places - whole).astype(np.float32)[:, None]
    phase = (np.arange(-lead, width - lead, dtype=np.float32) - fractions) / chain.periods.astype(np.float32)[:, None]
    ramp = np.clip((1 - np.maximum(-phase / BEFORE, phase / AFTER)) / TAPER, 0, 1)
    windows = ramp * ramp * (3 - 2 * ramp)
    omega = np.arange(size // 2 + 1, dtype=np.float32) * np.float32(2 * np.pi / size)
    spectra = np.fft.rfft(frames_at(samples, whole - lead, width) * windows, size)
    return spectra * _turn(omega * fractions), omega, (windows * windows).sum(1) / size


def _summed_around(values: Spectra | Samples, bounds: tuple[Indices, Indices], reach: int) -> tuple[Samples, Samples]:
    """The sum of each row and its neighbours in the same run, and how many rows that is."""
    index = np.arange(len(values))
    low, high = np.maximum(index - reach, bounds[0]), np.minimum(index + reach + 1, bounds[1])
    sums = np.zeros((len(values) + 1, values.view(np.float32).shape[1]))
    np.cumsum(values.view(np.float32), 0, float, sums[1:])
    return (sums[high] - sums[low]).astype(np.float32).view(values.dtype), (high - low).astype(np.float32)[:, None]


def _delays(cross: Spectra, omega: Samples, reach: Floats) -> Floats:
    """The peak of each weighted cross-correlation, finished by a step along the phase slope."""
    most = min(omega.size - 3, int(reach.max()) + 2)
    lags = np.arange(-most - 1, most + 2)
    correlations = np.fft.irfft(cross)[:, lags]
    correlations[np.abs(lags) > reach[:, None] + 1] = 0
    places, heights = row_peaks(correlations, 1, lags.size - 1)
    rough = np.where(heights > 0, places + lags[0], 0)
    turned = cross * _turn(omega * rough.astype(np.float32)[:, None])
    newton = (turned.imag @ omega) / np.maximum(turned.real @ omega**2, 1e-20)
    return rough - np.clip(newton, -0.5, 0.5)


def _turn(angles: Samples) -> Spectra:
    result = np.empty(angles.shape, np.complex64)
    result.real, result.imag = np.cos(angles), np.sin(angles)
    return result


def _power(spectra: Spectra) -> Floats:
    return spectra.real**2 + spectra.imag**2
