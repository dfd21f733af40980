"""Timing each cycle, and measuring its amplitude, against its neighbours. It extends Liljencrants' appendix.

1. Each frequency is weighted by how well the cycles agree there (`agreement`). Only the residual that is new in each
   cycle counts as noise: a room's echoes change slowly, and add little to jitter.
2. The delay that best fits the weighted template moves the mark. Both steps are done three times.
3. Each cycle's amplitude is compared with the next one's, over all the frequencies that are clear.
4. The residual says how far noise would move each mark and each amplitude, and whether there are echoes.

Positions are in samples. The constants are ours; see docs/methods/matched.md.
"""

from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.closures.chaining import Chain
from voicereport.analyzers.cycles.agreement import (
    TINY,
    Agreement,
    CycleSpectra,
    Window,
    agreement_of,
    farthest_influence,
    first_of_each,
    groups_of,
    spectra_of,
)
from voicereport.dsp.frames import blocks, next_power_of_two
from voicereport.dsp.lpc import Whitened
from voicereport.model import Floats, Indices, Samples

CLOSURE_WINDOW = Window(0.14, 0.58)
# For each pass, the most that any frequency's signal-to-noise ratio counts as. At first, bad marks pass for noise.
BEST_SNRS = (10, 10_000, 10_000)
LARGEST_MOVE = 0.15  # periods, of a mark in one pass
TIMING_NOISE_SHARE = 0.8  # of the formula's standard error; the rest is the window, and the closure itself moving

AMPLITUDE_BEST_SNR = 40  # so that the first harmonic, where a room is loudest, cannot rule the amplitude
LEAKAGE = 5e-4  # of the strongest frequency's power: what is weaker may be the window's edges, and not the cycle
CLOSED_PHASE = 0.4  # periods after the mark, the folds are closed and the vocal tract has rung down
CLOSED_WINDOW = Window(0.2, 0.3)
RIPPLE = 1.3  # a measured noise lies this far above its own dips, in time or in frequency
BASS_CUT = 0.025  # of the band, or 200 Hz: a microphone may lose what lies below

ECHO_BEST_SNR = 1000  # a smaller residual is no evidence of a room
MOST_ECHOES = 3  # over twice those of a distant microphone
ECHO_DISCOUNT = 0.28  # for each unit of echoes, so much less of the timing noise is believed: they also hide jitter
ECHO_SHARE = 0.3  # and so much of the noise in the formants is the room's


class Alignment(NamedTuple):
    """One element for each mark."""

    positions: Floats
    position_sd: Floats  # the standard error that noise causes
    amplitude_ratios: Floats  # of the next cycle to this one
    amplitude_sd: Floats  # the standard error that the recording's noise causes, as a share of the amplitude
    echoes: Floats  # the residual that lasts from cycle to cycle, over that which is new in each
    residual_shares: Floats  # the share of each cycle's power that its template does not explain

    def take(self, which: Indices) -> "Alignment":
        return Alignment(*(values[which] for values in self))


def align(whitened: Whitened, chain: Chain, *, is_sustained: bool) -> Alignment:
    """Align all marks. Echoes are sought only in a sustained sound, since speech changes its cycles as they would."""
    result = np.empty((len(Alignment._fields), chain.positions.size))
    size = max(32, next_power_of_two(int(sum(CLOSURE_WINDOW) * chain.periods.max(initial=0)) + 6))
    groups = groups_of(chain)
    margin = (len(BEST_SNRS) + 1) * farthest_influence()
    for block in blocks(chain.positions.size, 64):
        wider = slice(max(block.start - margin, 0), block.stop + margin)
        found = _aligned(whitened, chain.take(wider), groups[wider] - groups[wider.start], size, is_sustained)
        result[:, block] = np.array(found)[:, block.start - wider.start : block.stop - wider.start]
    return Alignment(*result)


def _aligned(whitened: Whitened, chain: Chain, groups: Indices, size: int, is_sustained: bool) -> Alignment:
    even_weights: Floats = np.ones((groups[-1] + 1, size // 2 + 1), np.float32)
    weights = even_weights
    for passes_done, best_snr in enumerate(BEST_SNRS):
        spectra = spectra_of(whitened.samples, chain, groups, CLOSURE_WINDOW, size)
        agreement = agreement_of(spectra, weights, fit_delay=passes_done > 0)
        timing_noise = _with_absorbed_noise(agreement, 1 / best_snr, has_delay=passes_done > 0)
        weights = _weights(agreement, timing_noise, 1 / best_snr)
        delays = kernels.alignment.best_delays(
            spectra.own, spectra.templates, groups, weights, LARGEST_MOVE * chain.periods
        )
        # The neighbours move too, so a mark goes only part of the way.
        chain = chain._replace(positions=chain.positions + delays * spectra.neighbours / (spectra.neighbours + 1))

    echoes = is_sustained * _echoes(agreement, weights)
    timing_variance = TIMING_NOISE_SHARE**2 * agreement.fit_variance(weights, timing_noise, agreement.omega_squared)
    amplitude_weights = _weights(agreement, agreement.noise, agreement.gain_variance + 1 / AMPLITUDE_BEST_SNR)
    noise = _amplitude_noise(spectra, amplitude_weights, timing_variance)
    # Only the recording's noise is taken out of shimmer, or a hoarse voice would read as a clear one.
    background = np.minimum(
        _falling_noise(noise, whitened.gains(chain.positions[first_of_each(groups)], size)),
        _closed_phase_noise(whitened.samples, spectra, agreement, even_weights, size),
    )
    background += np.minimum(ECHO_SHARE * echoes, 1) * (noise - background)
    return Alignment(
        positions=chain.positions,
        position_sd=(np.sqrt(timing_variance) / (1 + ECHO_DISCOUNT * echoes))[groups, 0],
        amplitude_ratios=kernels.alignment.amplitude_ratios(
            spectra.own, spectra.templates, spectra.neighbours, groups, amplitude_weights
        ),
        amplitude_sd=np.sqrt(agreement.fit_variance(amplitude_weights, background, 1))[groups, 0],
        echoes=echoes[groups, 0],
        residual_shares=agreement.residual_shares,
    )


def _echoes(agreement: Agreement, weights: Floats) -> Floats:
    """Return 0 for noise or for a voice's jitter, and about 1.3 for echoes that are as loud as the voice."""
    leverage = weights * weights * agreement.power * agreement.omega_squared
    residual, noise, power = (
        np.einsum("ij,ij->i", leverage, each) for each in (agreement.residual, agreement.noise, agreement.power)
    )
    return np.clip((residual - noise) / (noise + power / ECHO_BEST_SNR + TINY), 0, MOST_ECHOES)[:, None]


def _weights(agreement: Agreement, noise: Floats, least_noise_share: Floats | float) -> Floats:
    """Weigh each frequency by the inverse of its noise, which is at least this share of its power."""
    leakage = LEAKAGE * agreement.power.max(1, keepdims=True)
    return agreement.signal_share / (noise + least_noise_share * agreement.power + leakage)


def _with_absorbed_noise(agreement: Agreement, least_noise_share: float, *, has_delay: bool) -> Floats:
    """Return the noise with that which fitting a gain and a delay has absorbed: all of it, where one harmonic rules."""
    weights = _weights(agreement, agreement.noise, least_noise_share)
    absorbed = np.minimum(agreement.fit_variance(weights, agreement.noise, 1), agreement.gain_variance)
    if has_delay:
        delay_variance = agreement.fit_variance(weights, agreement.noise, agreement.omega_squared)
        absorbed = absorbed + agreement.omega_squared * np.minimum(delay_variance, agreement.position_variance)
    return agreement.noise + absorbed * agreement.power


def _amplitude_noise(spectra: CycleSpectra, weights: Floats, timing_variance: Floats) -> Floats:
    """Return the noise that no gain explains, with that which timing the marks has absorbed."""
    fitted = agreement_of(spectra, weights, fit_delay=False)
    return fitted.noise + fitted.power * fitted.omega_squared * np.minimum(timing_variance, fitted.position_variance)


def _closed_phase_noise(
    samples: Samples, spectra: CycleSpectra, at_closures: Agreement, even_weights: Floats, size: int
) -> Floats:
    """Return the noise between the pulses. A recording's noise goes on there, and so can be no more than this."""
    chain = spectra.chain._replace(positions=spectra.chain.positions + CLOSED_PHASE * spectra.chain.periods)
    closed = agreement_of(
        spectra_of(samples, chain, spectra.groups, CLOSED_WINDOW, size), even_weights, fit_delay=False
    )
    return RIPPLE * closed.noise * at_closures.window_share / closed.window_share


def _falling_noise(noise: Floats, whitening_gains: Floats) -> Floats:
    """Return the part of the noise that never rises with frequency before whitening, as a voice's own noise does."""
    unwhitened = noise / (whitening_gains + TINY)
    bass = round(BASS_CUT * (noise.shape[1] - 1))
    unwhitened[:, :bass] = np.maximum(unwhitened[:, :bass], unwhitened[:, bass, None])
    return np.minimum(RIPPLE * np.minimum.accumulate(unwhitened, 1) * whitening_gains, noise)
