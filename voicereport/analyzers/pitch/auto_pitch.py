"""Pitch from 40 to 1100 Hz with no settings to choose. The method and its constants are ours.

1. Three views of the signal are each correlated with themselves: the low band, which is robust to
   noise; the prediction residual, in which a formant cannot pass for the pitch; and the residual's
   envelope, which still repeats when the cycles are irregular.
2. The peaks of their weighted mean are the candidates. One loses score if a whole fraction of its
   period repeats too, so a period-doubled voice reads at the rate of its pulses.
3. A survey with long windows finds where the voice lies, by one Viterbi pass.
4. A second pass, with the range and window fitted to that, gives the track.
5. Each stretch is checked as a whole (`octaves`). If one reads too high, that pass is run again.

The costs and weights were tuned on the Bagshaw sentences, and on Saarbrücken and synthetic vowels.
"""

import math
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.dropouts import Dropouts
from voicereport.analyzers.pitch.octaves import examine
from voicereport.analyzers.working import NARROW_RATE_HZ as RATE_HZ
from voicereport.dsp import lpc, stats
from voicereport.dsp.filters import butterworth, moving_mean, moving_median
from voicereport.dsp.frames import block_power, blocks, decibels, excerpt, nearest_index, runs
from voicereport.dsp.peaks import row_peaks, sinc_table
from voicereport.model import Floats, Mask, PitchTrack, Samples, Signal
from voicereport.settings import Settings, between, means

STEP_S = 0.005  # between frames
HOP = 40  # the same in samples
LOW_BAND_HZ = 1000  # the low view holds the first harmonics, which outlast noise
RESIDUAL_BAND_HZ = 1500  # above this, a residual is mostly noise
ENVELOPE_BAND_HZ = (40, 800)  # the rates at which its envelope can pulse
VIEW_WEIGHTS = (0.32, 0.48, 0.2)  # low band, residual, envelope
SINC_DEPTH = 6  # samples on each side, for a peak between two lags
SINC_PHASES = 4  # steps to a sample, between which a parabola takes over
WEAKEST_CANDIDATE = 0.1  # of correlation
FRACTION_TOLERANCE = 0.2  # on the ratio of two periods
FRACTION_RIVAL = 0.55  # how strong a quarter or less of the period must be to count against it
QUIET_DB = -21  # under the voice's usual level; the threshold of voicing rises steeply from here
QUIET_COST = 0.03  # per dB under that,
LOUD_GAIN = 0.007  # and it falls by this much per dB above
LEEWAY_OCTAVES = 0.3  # a candidate may lie this far from the survey's contour,
STRAY_COST = 0.2  # and pays this per octave beyond
REFUTED_COST = 1.5  # the same, where `octaves` has shown the track to be too high
REFUTED_HALF_WIDTH = 8  # frames on each side of such a stretch
CONTOUR_HALF_WIDTH = 12  # survey frames on each side
RANGE_BELOW = 0.6  # the fitted range runs from this times the contour's lowest,
RANGE_ABOVE = 2.3  # to this times its highest, which leaves room for a leap of an octave
SURVEY_WINDOW_S = 0.04  # holds a period of the lowest floor
WINDOW_PERIODS = 0.9  # the fitted window holds this much of a period
LOW_SHARE = 0.25  # at this quantile of the pitch
SHORTEST_WINDOW_S = 0.005  # a shorter one would leave gaps between the frames
DROPOUT_HALF_WIDTH_S = 0.005  # and a period: frames so near a dropout have it in their window, or in HNR's
HIGH_HZ = 600  # above this, a voice may have a single harmonic in the low band
TONE_CORRELATION = 0.97  # a low band that repeats this well above HIGH_HZ is a lone tone, whose residual is only noise
RINGING_HZ = 300  # above this, a first formant is near enough to the pitch to be taken for it:
RINGING_FRAMES = 6  # in the last frames of a run,
RINGING_LEAP = 0.025  # F0 then changes by this share in one frame, faster than a voice glides,
RINGING_DB = 6  # and the level falls by this much
RANGE_SLACK = 1.03  # so that a voice at the very floor or ceiling is not cut in half


class _Pass(NamedTuple):
    stride: int  # frames
    tile: int  # samples; hops and windows are whole tiles
    candidates: int
    fraction_cost: float  # per unit of correlation at a whole fraction of the period
    octave_gain: float  # for the higher candidate
    threshold: float  # the correlation that counts as voiced
    jump_cost: float  # per octave, from one frame to the next
    voicing_cost: float  # for a change in voicing


SURVEY = _Pass(
    stride=4,
    tile=40,
    candidates=14,
    fraction_cost=1.3,
    octave_gain=0.03,
    threshold=0.40,
    jump_cost=0.16,
    voicing_cost=0.2,
)
TRACK = _Pass(
    stride=1,
    tile=10,
    candidates=8,
    fraction_cost=0.5,
    octave_gain=0.02,
    threshold=0.46,
    jump_cost=1.0,
    voicing_cost=0.5,
)


class Usual(NamedTuple):
    """What is otherwise read off the signal itself, where it is known from more of the recording."""

    loud_db: float  # in the `low_band`
    low_hz: float = math.nan  # the pitch at LOW_SHARE


class AutoSettings(Settings, frozen=True):
    """The default pitch tracker."""

    section: ClassVar[str] = "auto"
    floor_hz: Annotated[float, between(25, 1000, "Lowest pitch")] = 40
    ceiling_hz: Annotated[float, between(50, 1600, "Highest pitch")] = 1100
    fit_range: Annotated[bool, means("Narrow the range to each recording")] = True
    voicing_bias: Annotated[float, between(-0.3, 0.3, "Above 0, more frames count as voiced")] = 0

    def __post_init__(self) -> None:
        self.require_order("floor_hz", "ceiling_hz")


def track_pitch(narrow: Signal, dropouts: Dropouts, settings: AutoSettings, usual: Usual | None = None) -> PitchTrack:
    views = _views(narrow)
    times = np.arange(narrow.samples.size // HOP + 1 if narrow.duration_s >= SURVEY_WINDOW_S else 0) * STEP_S
    levels = decibels(moving_mean(block_power(excerpt(views[0], -HOP // 2, times.size * HOP - HOP // 2), HOP), 1))
    floor = settings.floor_hz
    ceiling = settings.ceiling_hz
    surveyed = slice(None, None, SURVEY.stride)

    usual_db = stats.quantile(levels, 0.97) if usual is None else usual.loud_db
    unvoiced = _unvoiced_score(levels - usual_db, SURVEY, settings)[surveyed]
    middle = np.full(unvoiced.size, math.log2(150))
    f0, _ = _best_track(views, SURVEY, SURVEY_WINDOW_S, (floor, ceiling), unvoiced, middle, stray_cost=0)
    found = np.isfinite(f0)
    if not found.any():
        return PitchTrack(times, times * np.nan, times * np.nan, STEP_S, floor, ceiling)

    contour = moving_median(np.log2(f0[found]), CONTOUR_HALF_WIDTH)
    usual_db = stats.quantile(levels[surveyed][found], 0.9) if usual is None else usual.loud_db
    unvoiced = _unvoiced_score(levels - usual_db, TRACK, settings)
    expected = np.interp(times, times[surveyed][found], contour)
    (floor, ceiling), window_s = _fitted(contour, settings, usual)
    f0, strength = _best_track(views, TRACK, window_s, (floor, ceiling), unvoiced, expected, stray_cost=STRAY_COST)
    lower, halved = examine(narrow, f0, HOP)
    pulse_rates = 2 * f0[halved]
    if (known := np.flatnonzero(lower >= math.log2(settings.floor_hz))).size:
        nearest = known[nearest_index(times, times[known])]
        refuted = np.abs(nearest - np.arange(times.size)) <= REFUTED_HALF_WIDTH
        expected[refuted] = lower[nearest[refuted]]
        (floor, ceiling), window_s = _fitted(expected[surveyed][found], settings, usual)
        costs = np.where(refuted, REFUTED_COST, STRAY_COST)
        f0, strength = _best_track(views, TRACK, window_s, (floor, ceiling), unvoiced, expected, stray_cost=costs)
    f0[halved] = np.where(pulse_rates <= ceiling, pulse_rates, f0[halved])
    reach_s = DROPOUT_HALF_WIDTH_S + 2**-expected
    lost = dropouts.between(times - reach_s, times + reach_s)
    f0[lost] = strength[lost] = np.nan
    for start, stop in runs(np.isfinite(f0)).tolist():
        ringing = slice(_before_ringing(f0, levels, start, stop), stop)
        f0[ringing] = strength[ringing] = np.nan
    if np.isnan(f0).all():
        floor, ceiling = settings.floor_hz, settings.ceiling_hz
    return PitchTrack(times, f0, strength, STEP_S, float(floor), float(ceiling), lost=lost)


def _before_ringing(f0_hz: Floats, levels: Floats, start: int, stop: int) -> int:
    """Find where a run's voice ends. After the last pulse of a high voice, the first formant can pass for its pitch."""
    for frame in range(max(stop - RINGING_FRAMES, start + RINGING_FRAMES), stop):
        is_leap = f0_hz[frame - 1] > RINGING_HZ and abs(f0_hz[frame] / f0_hz[frame - 1] - 1) > RINGING_LEAP
        if is_leap and levels[min(stop, levels.size - 1)] < levels[frame - RINGING_FRAMES] - RINGING_DB:
            return frame
    return stop


def _fitted(contour: Floats, settings: AutoSettings, usual: Usual | None) -> tuple[tuple[float, float], float]:
    """Return the range in Hz and the window in seconds that suit a contour in octaves."""
    floor, ceiling = settings.floor_hz, settings.ceiling_hz
    if settings.fit_range:
        floor, ceiling = max(floor, RANGE_BELOW * 2 ** contour.min()), min(ceiling, RANGE_ABOVE * 2 ** contour.max())
    low_hz = usual.low_hz if usual and usual.low_hz > 0 else 2 ** stats.quantile(contour, LOW_SHARE)
    return (floor, ceiling), max(WINDOW_PERIODS / low_hz, SHORTEST_WINDOW_S)


def low_band(narrow: Signal) -> Signal:
    return butterworth(narrow, LOW_BAND_HZ, high=False)


def _views(narrow: Signal) -> tuple[Samples, Samples, Samples]:
    # A coarse filter: a finer one would cancel the few harmonics of a high voice.
    residual = lpc.residual(narrow, order=8, window_s=0.03, smoothing_hz=50, floor=0.01, emphasise=False)
    envelope = butterworth(Signal(np.abs(residual.samples), RATE_HZ), ENVELOPE_BAND_HZ[1], high=False)
    return (
        low_band(narrow).samples,
        butterworth(residual, RESIDUAL_BAND_HZ, high=False).samples,
        butterworth(envelope, ENVELOPE_BAND_HZ[0], high=True).samples,
    )


def _unvoiced_score(levels_db: Floats, stage: _Pass, settings: AutoSettings) -> Floats:
    above = np.minimum(levels_db, 0) - QUIET_DB
    return stage.threshold - settings.voicing_bias - above * np.where(above < 0, QUIET_COST, LOUD_GAIN)


def _best_track(
    views: tuple[Samples, ...],
    stage: _Pass,
    window_s: float,
    range_hz: tuple[float, float],
    unvoiced: Floats,
    expected: Floats,
    *,
    stray_cost: Floats | float,
) -> tuple[Floats, Floats]:
    """F0 and strength in each frame. `expected` is in octaves."""
    longest = int(RANGE_SLACK * RATE_HZ / range_hz[0]) + 2
    shortest = RATE_HZ / range_hz[1] / RANGE_SLACK
    # At the top of a glide every multiple of the period is a candidate, and none may crowd out the period itself.
    most = max(stage.candidates, int(2 ** expected.max(initial=0) / range_hz[0]) + 2)
    octaves, strengths, scores = np.empty((3, unvoiced.size, most))
    stray_costs = np.broadcast_to(stray_cost, unvoiced.shape)[:, None]
    may_be_tone = (expected > math.log2(HIGH_HZ)) | (stage is SURVEY)  # in a short window, a formant is a tone too
    for block in blocks(unvoiced.size, longest):
        correlations = _correlations(views, stage, block, window_s, longest + SINC_DEPTH, may_be_tone[block])
        periods, strengths[block] = kernels.correlation.candidates(
            correlations,
            longest,
            shortest,
            WEAKEST_CANDIDATE,
            most,
            stage.octave_gain,
            sinc_table(SINC_DEPTH, SINC_PHASES),
        )
        octaves[block] = np.log2(RATE_HZ / periods)
        offset = octaves[block] - expected[block, None]
        strays = np.maximum(np.abs(offset) - LEEWAY_OCTAVES, 0)
        scores[block] = strengths[block] + stage.octave_gain * offset - stray_costs[block] * strays
        # A fraction of the period that has been refuted is no rival.
        rivals = strengths[block] * (stray_costs[block] < REFUTED_COST)
        scores[block] -= stage.fraction_cost * kernels.periodicity.at_fractions(
            periods, rivals, FRACTION_TOLERANCE, FRACTION_RIVAL
        )
    path = kernels.viterbi.best_path(
        octaves, scores, np.ascontiguousarray(unvoiced), stage.jump_cost, stage.voicing_cost
    )
    each = np.arange(path.size)
    return np.where(path >= 0, 2 ** octaves[each, path], np.nan), np.where(path >= 0, strengths[each, path], np.nan)


def _correlations(
    views: tuple[Samples, ...], stage: _Pass, frames: slice, window_s: float, lags: int, may_be_tone: Mask
) -> Samples:
    hop = HOP * stage.stride
    half = max(1, round(window_s * RATE_HZ / stage.tile / 2))
    start = frames.start * hop - (lags // (2 * stage.tile) + 1 + half) * stage.tile
    stop = (frames.stop - 1) * hop + half * stage.tile + lags
    total = np.zeros((frames.stop - frames.start, lags), np.float32)

    def add(view: int) -> None:
        part = excerpt(views[view], start, stop)
        kernels.periodicity.add_centred(part, hop // stage.tile, 2 * half, stage.tile, VIEW_WEIGHTS[view], total)

    add(0)
    short = total[:, : RATE_HZ // HIGH_HZ + 2] / VIEW_WEIGHTS[0]
    is_tone = may_be_tone & (row_peaks(short, 5, RATE_HZ // HIGH_HZ + 1)[1] > TONE_CORRELATION)
    is_tone[is_tone] = short[is_tone].min(1) < 0
    tones = total[is_tone] / VIEW_WEIGHTS[0]
    add(1)
    add(2)
    total[is_tone] = tones
    return total
