"""Matched cycles: jitter from a microphone that is meant to equal an EGG's. The method and its constants are ours.

1. Dynamic programming picks one of LoMA's candidates for each cycle (`chaining`).
2. The signal is whitened for its own aperiodic part. That takes out the ringing of the formants in a clean recording,
   and does not amplify the noise in a noisy one.
3. In a regular voice, the picked marks give way to marks that follow the waveform (`cycle_walk`).
4. Each cycle is timed, and its amplitude is measured, against its neighbours (`alignment`).

docs/methods/matched.md gives the equations, and what each stage earns. benchmarks/tuning.py tunes the constants.
"""

from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np

from voicereport.analyzers.closures.chaining import Candidates, Chain, best_chain, in_order
from voicereport.analyzers.closures.loma import Lines
from voicereport.analyzers.cycles.alignment import align
from voicereport.analyzers.cycles.cycle_walk import walk_along
from voicereport.analyzers.cycles.marks import around, cycles_at
from voicereport.analyzers.dropouts import Dropouts
from voicereport.analyzers.span import Phonation
from voicereport.analyzers.working import RATE_HZ, Excitation
from voicereport.dsp import lpc
from voicereport.dsp.filters import butterworth, moving_max, moving_mean, moving_median
from voicereport.dsp.frames import nearest_index, runs
from voicereport.dsp.peaks import largest_between
from voicereport.model import Cycles, Floats, PitchTrack, Samples, Signal
from voicereport.settings import Settings, between, means

TREND_HALF_WIDTH_S = 0.06  # of the running median that gives the expected period
RINGING_SHARE = 0.3  # a mark is weak if its excitation has less than this share of the strongest
RINGING_HALF_WIDTH = 8  # within this many cycles
WHITENING_HOP = 160  # samples
WHITENING_ORDER = 20  # a pair of poles for each kHz, and four for the source
WHITENING_FLOOR = 1e-3  # of the power: the filter lifts no band by more than about 30 dB
WALK_BAND_HZ = 2500  # above this, a whitened signal is mostly noise
LEVEL_HALF_WIDTH = 6  # cycles, over which the amplitudes follow the waveform's level


class MatchedSettings(Settings, frozen=True):
    """The default cycles."""

    section: ClassVar[str] = "matched"
    period_cost: Annotated[float, between(0.5, 50, "How firmly the marks follow the pitch track")] = 3
    amplitude: Annotated[Literal["excitation", "waveform"], means("Of the whitened cycle, or Praat's RMS")] = (
        "excitation"
    )
    noise_floor: Annotated[
        bool, means("Estimate the noise in each mark and size, and take it out of jitter and shimmer")
    ] = True


def find_cycles(
    voice: Signal,
    excitation: Excitation,
    lines: Lines,
    pitch: PitchTrack,
    dropouts: Dropouts,
    phonation: Phonation,
    settings: MatchedSettings,
) -> Cycles:
    picked = best_chain(excitation.blend, _with_pitch_trend(lines.candidates, pitch), period_cost=settings.period_cost)
    picked = _without_ringing(_cut_at(dropouts, picked), excitation.residual)
    whitened = _whitened(excitation.waveform, picked)
    guide = butterworth(Signal(whitened.samples, RATE_HZ), WALK_BAND_HZ, high=False).samples
    chain = walk_along(guide, excitation.residual, picked)
    aligned = align(whitened, chain, is_sustained=not phonation.is_speech)

    keep = in_order(chain._replace(positions=aligned.positions), excitation.blend.size)
    aligned = aligned.take(keep)
    times = aligned.positions / RATE_HZ
    has_next = (np.diff(chain.runs[keep], append=-1) == 0) & (np.diff(keep, append=-1) == 1)
    cycles = cycles_at(voice, times, np.where(has_next, np.diff(times, append=np.nan), np.nan))
    cycles = replace(cycles, echoes=aligned.echoes, residual_shares=aligned.residual_shares)
    if settings.noise_floor:
        cycles = replace(cycles, timing_sd_s=aligned.position_sd / RATE_HZ)
    if settings.amplitude == "excitation":
        ratios = np.where(has_next, aligned.amplitude_ratios, np.nan)
        amplitude_sd = aligned.amplitude_sd if settings.noise_floor else None
        cycles = replace(cycles, amplitudes=_amplitudes(ratios, cycles.amplitudes), amplitude_sd=amplitude_sd)
    return around(dropouts, cycles)


def _with_pitch_trend(stretches: list[Candidates], pitch: PitchTrack) -> list[Candidates]:
    """Expect the trend of the pitch track in each voiced stretch, since the track itself follows irregular cycles."""
    result = []
    for candidates, (start, stop) in zip(stretches, runs(pitch.voiced).tolist(), strict=True):
        trend = moving_median(RATE_HZ / pitch.f0_hz[start:stop], round(TREND_HALF_WIDTH_S / pitch.step_s))
        periods = np.interp(candidates.positions, RATE_HZ * pitch.times[start:stop], trend)
        result.append(candidates._replace(periods=periods))
    return result


def _cut_at(dropouts: Dropouts, chain: Chain) -> Chain:
    """Break the chain at each dropout, so that no cycle is compared across one, or with the click at its edge."""
    if not dropouts.starts.size:
        return chain
    starts_s = (chain.positions - chain.periods) / RATE_HZ
    ends_s = (chain.positions + chain.periods) / RATE_HZ
    clear = chain.take(~dropouts.between(starts_s, ends_s))
    dropouts_passed = np.searchsorted(dropouts.starts, clear.positions / RATE_HZ)
    return clear._replace(runs=np.cumsum(np.diff(clear.runs + dropouts_passed, prepend=0) != 0))


def _without_ringing(chain: Chain, residual: Samples) -> Chain:
    """Drop the weak marks at each end of a run. The tract rings on after the last pulse, with no excitation."""
    peaks = largest_between(residual, chain.positions - chain.periods / 2, chain.positions + chain.periods / 2, -1)
    strengths = np.abs(residual[peaks])
    is_strong = strengths >= RINGING_SHARE * moving_max(strengths, RINGING_HALF_WIDTH)
    run_of_last_strong = np.maximum.accumulate(np.where(is_strong, chain.runs, -1))
    run_of_next_strong = np.minimum.accumulate(np.where(is_strong, chain.runs, chain.runs.size)[::-1])[::-1]
    return chain.take((run_of_last_strong == chain.runs) & (run_of_next_strong == chain.runs))


def _whitened(waveform: Samples, chain: Chain) -> lpc.Whitened:
    hop_centres = (np.arange(-(-waveform.size // WHITENING_HOP)) + 0.5) * WHITENING_HOP
    # A cycle is compared with the one before it, so the first of a run has no period. Nor has the last, where the
    # voice may stop in mid-cycle. Entry k + 1 is for the cycle that starts at mark k.
    periods: Floats = np.full(chain.positions.size + 2, np.nan)
    linked = np.flatnonzero(np.diff(chain.runs) == 0)
    periods[linked + 2] = chain.periods[linked]
    periods[np.flatnonzero(np.diff(chain.runs, append=-1)) + 1] = np.nan
    hop_periods = periods[np.searchsorted(chain.positions, hop_centres)]
    hop_runs = np.zeros(hop_centres.size, np.intp)
    if chain.positions.size:
        hop_runs = chain.runs[nearest_index(hop_centres, chain.positions)]
    return lpc.whitened(
        waveform, hop_periods, hop_runs, hop=WHITENING_HOP, order=WHITENING_ORDER, floor=WHITENING_FLOOR
    )


def _amplitudes(ratios: Floats, levels: Floats) -> Floats:
    """Return amplitudes that have these `ratios` from each to the next, and the slow course of the RMS `levels`."""
    known = np.flatnonzero((levels > 0) & np.isfinite(np.fmax(ratios, np.roll(ratios, 1))))
    log_levels = np.log(levels[known])
    has_ratio = (np.diff(known) == 1) & (ratios[known[:-1]] > 0)
    log_steps = np.where(has_ratio, np.log(ratios[known[:-1]]), np.diff(log_levels))
    log_amplitudes = np.append(0, np.cumsum(log_steps))[: known.size]
    drift = moving_mean(moving_mean(log_levels - log_amplitudes, LEVEL_HALF_WIDTH), LEVEL_HALF_WIDTH)
    amplitudes = np.full(levels.size, np.nan)
    amplitudes[known] = np.exp(log_amplitudes + drift)
    return amplitudes
