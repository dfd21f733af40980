"""Intervals for local jitter and shimmer, and the warnings that follow from them. The rules are ours.

An interval allows for the number of cycles, the method's own error, doubt about the noise floor,
a room's echoes, and marks that are unsure. The constants were tuned against the EGG of seven
Saarbrücken speakers in three rooms, and on synthetic vowels.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from voicereport.columns import Row, number
from voicereport.dsp import stats
from voicereport.flags import flag
from voicereport.measures import floors, perturbation
from voicereport.measures.background import LEAST_SNR_DB
from voicereport.measures.floors import DIFFERENCE, SOME_ECHOES
from voicereport.measures.perturbation import PerturbationSettings
from voicereport.model import Cycles, Flag, Floats, Mask, PitchTrack, Span

TERMS_PER_VALUE = 1.5  # neighbouring changes share a cycle, so this many make an independent value
METHOD_ERROR = 0.12  # of the value
ECHO_ERROR = 0.17  # and this much more for each unit of echoes
FLOOR_ERROR = 0.35  # of the floor: where noise hides the closure, ringing adds an error
LEAST_FLOOR = 0.4  # the true floor lies between this many times the estimate,
LARGEST_FLOOR = 1.15  # and this many
STRONG_ECHOES = 0.9  # worth a warning whatever the intervals; few vowels in a booth reach it
UNSUPPORTED = 2  # a value is in doubt if its interval reaches this factor away from it,
LEAST_WIDTH_PCT = {"jitter": 0.5, "shimmer": 6}  # and is at least this wide
CLOSER = "Hold the microphone closer, about 10 cm from the mouth."


class Interval(NamedTuple):
    low: float
    high: float
    floor: float


def intervals(cycles: Cycles, pitch: PitchTrack, settings: PerturbationSettings) -> Row:
    allowed, sure = settings.period_range(pitch), ~floors.unsure_pairs(cycles)
    found = {
        "jitter": _of_jitter(cycles, sure, allowed, settings),
        "shimmer": _of_shimmer(cycles, sure, allowed, settings),
    }
    return {f"{name}_{part}_pct": value for name, each in found.items() for part, value in each._asdict().items()}


def _of_jitter(cycles: Cycles, sure: Mask, allowed: Span, settings: PerturbationSettings) -> Interval:
    valid = perturbation.valid_period_pairs(cycles.periods, allowed, settings.max_period_factor)
    counted = floors.counted_pairs(cycles, valid)
    percent = 100 / perturbation.mean_period(cycles, allowed, settings.max_period_factor)
    changes, floor = (
        percent * np.abs(np.diff(cycles.periods)),
        percent * floors.timing_floor(cycles, counted, DIFFERENCE),
    )
    choices = [changes[counted], changes[counted & sure], changes[counted | (valid & ~sure)]]
    return _interval(choices, floor, floors.LARGEST_JITTER_FLOOR_PCT, floors.echoes_in(cycles))


def _of_shimmer(cycles: Cycles, sure: Mask, allowed: Span, settings: PerturbationSettings) -> Interval:
    found = perturbation.usable_amplitudes(cycles, allowed, settings.max_period_factor, settings.max_amplitude_factor)
    changes, floor = found.percent * np.abs(np.diff(found.values)), 100 * floors.size_floor(cycles, DIFFERENCE)
    choices = [changes[found.valid], changes[found.valid & sure[found.marks[:-1] - 1] & sure[found.marks[1:] - 1]]]
    return _interval(choices, floor, floors.LARGEST_SHIMMER_FLOOR_PCT, floors.echoes_in(cycles))


def _interval(choices: Sequence[Floats], floor: float, largest_floor: float, echoes: float) -> Interval:
    """A nominal 95 % interval for the mean change, whichever of the choices of changes is the right one."""
    noise, ends = 0.0 if math.isnan(floor) else floor, []
    for changes in choices:
        mean, sampling = (
            stats.mean(changes),
            1.96 * stats.deviation(changes) * math.sqrt(TERMS_PER_VALUE / max(changes.size, 1)),
        )
        error = math.hypot(sampling, (METHOD_ERROR + ECHO_ERROR * echoes) * mean, FLOOR_ERROR * noise)
        ends += [mean - error, mean + error]
    lowest, highest = stats.quantile(np.array(ends), 0), stats.quantile(np.array(ends), 1)
    low = float(np.sqrt(np.maximum(np.maximum(lowest, 0) ** 2 - (LARGEST_FLOOR * noise) ** 2, 0)))
    return Interval(low, floors.without_noise(highest, LEAST_FLOOR * min(noise, largest_floor)), floor)


def check_room(cycles: Cycles, span: Span, row: Row) -> Flag | None:
    if not _has_echoes(cycles, span, row):
        return None
    return flag("room", f"The room's echoes blur the cycles: shimmer reads high, and jitter is less sure. {CLOSER}")


def check_jitter(cycles: Cycles, span: Span, row: Row) -> Flag | None:
    return _doubt("jitter", cycles, span, row)


def check_shimmer(cycles: Cycles, span: Span, row: Row) -> Flag | None:
    return _doubt("shimmer", cycles, span, row)


def _has_echoes(cycles: Cycles, span: Span, row: Row) -> bool:
    """Only where cycles can be followed: otherwise their misfit says nothing of the room."""
    least = SOME_ECHOES if any(_is_unsupported(name, row) for name in LEAST_WIDTH_PCT) else STRONG_ECHOES
    return row.get("jitter_high_pct") is not None and floors.echoes_in(cycles.within(span)) >= least


def _is_unsupported(name: str, row: Row) -> bool:
    low, value, high = (number(row.get(f"{name}_{part}_pct")) for part in ("low", "local", "high"))
    return high - low > LEAST_WIDTH_PCT[name] and (UNSUPPORTED * low < value or high > UNSUPPORTED * value)


def _doubt(name: str, cycles: Cycles, span: Span, row: Row) -> Flag | None:
    if not _is_unsupported(name, row):
        return None
    low, high = row[f"{name}_low_pct"], row[f"{name}_high_pct"]
    text = f"{name.capitalize()} is only known to lie between {low:.2f} and {high:.2f} %"
    if _has_echoes(cycles, span, row):
        return flag(f"{name}_floor", f"{text}, given the echoes.")
    if number(row.get("snr_db")) < LEAST_SNR_DB:
        return flag(f"{name}_floor", f"{text}, given the background noise.")
    return flag(
        f"{name}_floor", f"{text}. The cycles are unlike, from the voice or the recording; try a closer microphone."
    )
