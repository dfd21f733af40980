"""Matched cycles: jitter from a microphone that is meant to equal an EGG's. The method and constants are ours.

1. Candidates come from the lines of maximum amplitude and from sample saliences, neither of which
   assumes regular cycles. Dynamic programming picks one to a cycle (`chaining`).
2. The signal is whitened for its own aperiodic part, which takes out the ringing of the formants
   where that matters and does not amplify noise where it does not.
3. Each cycle is timed against its neighbours (`alignment`).
"""

from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np

from voicereport import kernels
from voicereport.analyzers.alignment import align
from voicereport.analyzers.chaining import Candidates, Chain, best_chain, in_order, keep_phase
from voicereport.analyzers.loma import Lines
from voicereport.analyzers.marks import cycles_at
from voicereport.analyzers.working import RATE_HZ, Excitation
from voicereport.dsp import lpc
from voicereport.dsp.filters import moving_max, moving_mean, moving_median
from voicereport.dsp.peaks import largest_between, local_maxima
from voicereport.dsp.stats import median
from voicereport.model import Cycles, Floats, PitchTrack, Samples, Signal
from voicereport.settings import Settings, between, means

SALIENT_MERIT = 0.5  # of a valley that is the lowest for a period; LoMA's best line has 1
LONGEST_GAP = 3  # periods
EXPECTATION_REACH_S = 0.06
IRREGULAR = 0.018  # the median change of period
NEAR = 0.15  # periods
THINNING = 4  # the low band needs only every fourth sample
ECHO, ECHO_REACH = 0.3, 8  # of the strongest excitation within this many cycles
WHITENING_HOP, WHITENING_POOL, WHITENING_ORDER, WHITENING_FLOOR = 160, 15, 14, 1e-4
SCALE_REACH = 6  # cycles on each side
PERIOD_REACH = 15  # cycles on each side, for the period that the whitening removes


class MatchedSettings(Settings, frozen=True):
    """The default cycles."""

    section: ClassVar[str] = "matched"
    period_cost: Annotated[float, between(0.5, 50, "How firmly the marks follow the pitch track")] = 3
    amplitude: Annotated[Literal["excitation", "waveform"], means("Of the whitened cycle, or Praat's RMS")] = (
        "excitation"
    )
    noise_floor: Annotated[bool, means("Estimate each mark's timing noise, and take it out of the jitter")] = True


def find_cycles(
    voice: Signal, excitation: Excitation, lines: Lines, pitch: PitchTrack, settings: MatchedSettings
) -> Cycles:
    candidates = [_with_salient_valleys(stretch, excitation) for stretch in _bridged(lines.candidates, pitch)]
    chain = _without_hops(best_chain(excitation.blend, candidates, period_cost=settings.period_cost), excitation)
    chain = _without_echoes(chain, excitation.residual)
    found = align(_whitened(excitation.waveform, chain), chain)
    keep = in_order(chain._replace(places=found.places), excitation.blend.size)
    times = found.places[keep] / RATE_HZ
    linked = (np.diff(chain.runs[keep], append=-1) == 0) & (np.diff(keep, append=-1) == 1)
    cycles = cycles_at(voice, times, np.where(linked, np.diff(times, append=np.nan), np.nan))
    deviations = found.deviations[keep] / RATE_HZ if settings.noise_floor else None
    amplitudes = (
        _amplitudes(found.sizes[keep], cycles.amplitudes) if settings.amplitude == "excitation" else cycles.amplitudes
    )
    return replace(cycles, amplitudes=amplitudes, timing_sd_s=deviations)


def _amplitudes(sizes: Floats, levels: Floats) -> Floats:
    """The sizes of the whitened cycles, on the scale of the waveform's RMS `levels`."""
    known = (sizes > 0) & (levels > 0)
    result = np.full(sizes.size, np.nan)
    result[known] = sizes[known] * moving_mean(levels[known], SCALE_REACH) / moving_mean(sizes[known], SCALE_REACH)
    return result


def _bridged(stretches: list[Candidates], pitch: PitchTrack) -> list[Candidates]:
    """The pitch track stumbles on very irregular cycles, so its short gaps are closed and only its trend is kept."""
    groups: list[list[Candidates]] = []
    for stretch in (each for each in stretches if each.places.size):
        if not groups or stretch.places[0] - groups[-1][-1].places[-1] > LONGEST_GAP * stretch.periods[0]:
            groups.append([])
        groups[-1].append(stretch)
    frames, periods, joined = pitch.times[pitch.voiced] * RATE_HZ, RATE_HZ / pitch.f0_hz[pitch.voiced], []
    for group in groups:
        places, merits = (np.concatenate(parts) for parts in zip(*(each[:2] for each in group), strict=True))
        order = np.argsort(places, kind="stable")
        first, last = np.searchsorted(frames, (places.min(), places.max()))
        inside = slice(min(first, frames.size - 1), max(last, first + 1))
        trend = moving_median(periods[inside], round(EXPECTATION_REACH_S / pitch.step_s))
        joined.append(Candidates(places[order], merits[order], np.interp(places[order], frames[inside], trend)))
    return joined


def _with_salient_valleys(stretch: Candidates, excitation: Excitation) -> Candidates:
    """Where no line points near a cycle's deepest valley, that valley is a candidate too."""
    if stretch.places.size < 2:
        return stretch
    start = int(stretch.places[0])
    part = -excitation.smooth[start : stretch.places[-1] : THINNING]
    valleys = local_maxima(part)
    sides = THINNING * kernels.salience.saliences(part, int(stretch.periods.max())).take(valleys, 1).min(0)
    wide = sides > stretch.periods.min() / 2
    valleys, sides = start + THINNING * valleys[wide], sides[wide]
    periods = np.interp(valleys, stretch.places, stretch.periods)
    near = np.searchsorted(stretch.places, [valleys - NEAR * periods, valleys + NEAR * periods])
    new = (sides > periods / 2) & (near[0] == near[1])
    added = valleys[new], np.full(new.sum(), SALIENT_MERIT), periods[new]
    places, merits, periods = (np.append(old, more) for old, more in zip(stretch, added, strict=True))
    order = np.argsort(places, kind="stable")
    return Candidates(places[order], merits[order], periods[order])


def _without_hops(chain: Chain, excitation: Excitation) -> Chain:
    """Only in a regular voice: in an irregular one the low band lags the closures, and would smooth the marks."""
    steadied = keep_phase(excitation.smooth, chain)
    periods = np.where(np.diff(chain.runs) == 0, np.diff(steadied.places), np.nan)
    return chain if median(np.abs(np.diff(periods)) / chain.periods[2:]) > IRREGULAR else steadied


def _without_echoes(chain: Chain, residual: Samples) -> Chain:
    """The tract rings on after the last pulse of a run. Marks in that ringing have no excitation under them."""
    peaks = largest_between(residual, chain.places - chain.periods / 2, chain.places + chain.periods / 2, -1)
    strengths = np.abs(residual[peaks])
    strong = strengths >= ECHO * moving_max(strengths, ECHO_REACH)
    before = np.maximum.accumulate(np.where(strong, chain.runs, -1))
    after = np.minimum.accumulate(np.where(strong, chain.runs, chain.runs.size)[::-1])[::-1]
    return chain.take((before == chain.runs) & (after == chain.runs))


def _whitened(waveform: Samples, chain: Chain) -> Samples:
    centres = (np.arange(-(-waveform.size // WHITENING_HOP)) + 0.5) * WHITENING_HOP
    linked = np.flatnonzero(np.diff(chain.runs) == 0)
    periods: Floats = np.full(chain.places.size + 2, np.nan)
    # A cycle is compared with the one before it, so the first of a run has no period.
    periods[linked + 2] = moving_mean(np.diff(chain.places)[linked], PERIOD_REACH)
    periods[np.flatnonzero(np.diff(chain.runs, append=-1)) + 1] = np.nan
    at_hops = periods[np.searchsorted(chain.places, centres)]
    return lpc.whitened(
        waveform, at_hops, hop=WHITENING_HOP, order=WHITENING_ORDER, pool=WHITENING_POOL, floor=WHITENING_FLOOR
    )
