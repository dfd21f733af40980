"""Accuracy against a reference: closures after Naylor and others (2007), pitch after Bagshaw (1993).

A tally is an array of counts and sums, so recordings are pooled by adding their tallies.
"""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport.columns import Column, Row
from voicereport.dsp import stats
from voicereport.dsp.frames import nearest_index
from voicereport.model import Floats, PitchTrack
from voicereport.settings import Settings, between

STRAY_S = 0.01  # ours: a mark this far from every reference closure is outside the voice
ACCURATE_S = 0.00025  # Naylor's
GROSS = 0.2  # of the reference F0 (Bagshaw's)


class ScoreSettings(Settings, frozen=True):
    """`voicereport score`."""

    section: ClassVar[str] = "score"
    reference_step_s: Annotated[float, between(0.0001, 1, "Between the lines of a one-column F0 file")] = 0.015
    longest_period_s: Annotated[float, between(0.002, 0.1, "Reference closures further apart span a pause")] = 0.02


def delay_of(marks: Floats, truth: Floats) -> float:
    """The typical time from a reference closure to its mark. Found on the circle, as it may be near half a period."""
    from scipy.stats import circmean

    if not marks.size or truth.size < 2:
        return math.nan
    offsets = marks - _nearest(truth, marks)
    period = stats.median(np.diff(truth))
    rough = float(circmean(offsets, period / 2, -period / 2))
    return rough + stats.median((offsets - rough + period / 2) % period - period / 2)


def tally_closures(marks: Floats, truth: Floats, settings: ScoreSettings) -> Floats:
    """Each reference closure owns the span between the midpoints to its neighbours."""
    if truth.size < 3:
        return np.zeros(8)
    marks = marks - delay_of(marks, truth)
    scored = np.maximum(np.diff(truth)[:-1], np.diff(truth)[1:]) < settings.longest_period_s
    first = np.searchsorted(marks, (truth[:-1] + truth[1:]) / 2)
    found = np.where(scored, np.diff(first), -1)
    errors = marks[first[:-1][found == 1]] - truth[1:-1][found == 1]
    stray = np.abs(marks - _nearest(truth, marks)) > STRAY_S
    counts = scored, found == 1, found == 0, found > 1, stray, np.abs(errors) <= ACCURATE_S, errors, errors**2
    return np.array([each.sum() for each in counts], float)


def closure_scores(tally: Floats) -> Row:
    cycles, identified, missed, doubled, stray, accurate, total, squares = tally
    return {
        "cycles": int(cycles),
        "identified_pct": 100 * _share(identified, cycles),
        "missed_pct": 100 * _share(missed, cycles),
        "false_alarm_pct": 100 * _share(doubled, cycles),
        "stray_pct": 100 * _share(stray, cycles),
        "spread_ms": 1000 * _spread(identified, total, squares),
        "accurate_pct": 100 * _share(accurate, identified),
    }


def tally_pitch(pitch: PitchTrack, times: Floats, truth: Floats) -> Floats:
    """Each reference frame is compared with the nearest of ours; where we have none, we count as unvoiced."""
    found = np.full(times.size, np.nan)
    if pitch.times.size:
        index = nearest_index(times, pitch.times)
        found = np.where(np.abs(pitch.times[index] - times) <= pitch.step_s, pitch.f0_hz[index], np.nan)
    voiced = truth > 0
    heard = found > 0
    error = found - truth
    fine = np.abs(error[np.abs(error) <= GROSS * truth])
    counts = (
        voiced,
        ~voiced,
        voiced & ~heard,
        heard & ~voiced,
        error > GROSS * truth,
        error < -GROSS * truth,
        fine,
        fine**2,
    )
    return np.array([each.sum() for each in counts], float)


def pitch_scores(tally: Floats) -> Row:
    voiced, unvoiced, lost, invented, high, low, total, squares = tally
    both = voiced - lost
    return {
        "frames": int(voiced + unvoiced),
        "gross_high_pct": 100 * _share(high, both),
        "gross_low_pct": 100 * _share(low, both),
        "unvoiced_in_error_pct": 100 * _share(lost, voiced),
        "voiced_in_error_pct": 100 * _share(invented, unvoiced),
        "frame_error_pct": 100 * _share(lost + invented + high + low, voiced + unvoiced),
        "fine_mean_hz": _share(total, both - high - low),
        "fine_sd_hz": _spread(both - high - low, total, squares),
    }


def f0_from_marks(marks: Floats, times: Floats, settings: ScoreSettings) -> Floats:
    periods = (
        np.diff(marks, prepend=np.nan, append=np.nan)[np.searchsorted(marks, times)] if marks.size else times * np.nan
    )
    return np.where(periods < settings.longest_period_s, 1 / periods, np.nan)


def _nearest(values: Floats, to: Floats) -> Floats:
    return values[np.searchsorted((values[:-1] + values[1:]) / 2, to)]


def _share(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


def _spread(count: float, total: float, squares: float) -> float:
    return math.sqrt(max(squares / count - (total / count) ** 2, 0)) if count > 1 else math.nan


CLOSURE_COLUMNS = (
    Column("cycles", "Cycles", "Reference closures with a period on both sides.", 0, "Cycles"),
    Column("identified_pct", "Identified", "Cycles with exactly one mark.", 2, "Found"),
    Column("missed_pct", "Missed", "Cycles with no mark.", 2, "Missed"),
    Column("false_alarm_pct", "False alarms", "Cycles with more than one mark.", 2, "Extra"),
    Column("stray_pct", "Stray", "Marks over 10 ms from any reference closure, per 100 cycles.", 2, "Stray"),
    Column("spread_ms", "Spread", "Standard deviation of the timing error.", 3, "Spread"),
    Column("accurate_pct", "Accurate", "Identified cycles timed within 0.25 ms.", 1, "Close"),
    Column("delay_ms", "Delay", "The constant delay that was removed.", 2, "Delay"),
)
PITCH_COLUMNS = (
    Column("frames", "Frames", "Reference frames.", 0, "Frames"),
    Column("gross_high_pct", "Gross high", "Over 20 % too high, among frames that both call voiced.", 2, "High"),
    Column("gross_low_pct", "Gross low", "Over 20 % too low, among the same frames.", 2, "Low"),
    Column("unvoiced_in_error_pct", "Lost", "Voiced reference frames that were called unvoiced.", 2, "Lost"),
    Column("voiced_in_error_pct", "Extra", "Unvoiced reference frames that were called voiced.", 2, "Extra"),
    Column("frame_error_pct", "Wrong", "Frames with any of those four errors.", 2, "Wrong"),
    Column("fine_mean_hz", "Fine error", "Mean absolute error of the other voiced frames.", 2, "Fine"),
    Column("fine_sd_hz", "Its spread", "Standard deviation of that error.", 2, "SD"),
)
