"""Telling an EGG from a microphone by their signals.

An EGG has one steep edge per cycle, always in the same direction, little energy in the formant
range, and often some drift. The weights below are ours.
"""

from typing import NamedTuple

import numpy as np

from voicereport.audio import on_disk
from voicereport.audio.idle import is_idle
from voicereport.dsp.filters import butterworth
from voicereport.dsp.frames import block_power, decibels
from voicereport.dsp.peaks import turning_points
from voicereport.dsp.resample import normalise, resample
from voicereport.dsp.stats import skewness
from voicereport.model import ALL, Signal, Span

RATE_HZ = 8000  # holds all the bands below
EXAMINED_S = 20  # the loudest part of a longer recording
DRIFT_HZ = 40  # under this, a signal is an electrode's drift
EDGE_HZ = 500  # above this are a closing's edge and the formants
TOP_HZ = 2500  # and above this, mostly hiss
SILENT_DB = -50  # beside the loudest channel
LEAST_EGG_SCORE = 1.0  # the least for an EGG
SURE_EGG_SCORE = 3.0  # beside an idle input, a plain channel with less than this is a microphone
MARGIN = 1.0  # by which it must pass the microphone
DULL_DB = -9  # it also has a formant range this weak,
MOST_RIPPLE = 1.3  # or no more than this many small swings for each large one
RANGE_BLOCK = 16  # samples, for the local range
SMALL_SWING = 0.15  # of that range: a formant's ripple
LARGE_SWING = 0.6  # and a whole cycle


class Traits(NamedTuple):
    polarity: int  # the sign that makes the steep edges rise
    egg_score: float  # how like an EGG the signal is
    plain: bool  # free of formant ripples


def traits(signal: Signal) -> Traits:
    whole = resample(normalise(_loudest_part(signal)), RATE_HZ)
    if whole.samples.size < 3:
        return Traits(1, 0.0, False)
    steady = butterworth(butterworth(whole, DRIFT_HZ, high=True), TOP_HZ, high=False)
    edges = butterworth(steady, EDGE_HZ, high=True)
    drift = butterworth(whole, DRIFT_HZ / 2, high=False)
    total, edge_db, drift_db = decibels(np.array([part.samples.var() for part in (steady, edges, drift)], float))
    lopsided = skewness(np.diff(edges.samples))
    formants_db = float(edge_db - total)
    wandering = float(np.clip(0.06 * (drift_db - total + 25), 0, 1.5))
    small, large = (
        turning_points(steady.samples, RANGE_BLOCK, share, 0.1).size for share in (SMALL_SWING, LARGE_SWING)
    )
    plain = formants_db < DULL_DB or small < MOST_RIPPLE * large
    polarity = -1 if lopsided + skewness(np.diff(steady.samples)) < 0 else 1
    return Traits(polarity, 2 * abs(lopsided) - 0.1 * max(formants_db + 12, 0) + wandering, plain)


def examined(signal: Signal, wanted: Span) -> Signal:
    """Return what stands for a channel: all of a short one, and the loudest of the wanted part of a long one."""
    if not isinstance(signal, on_disk.StoredSignal):
        return signal
    start_s = max(min(wanted.start_s, signal.duration_s - EXAMINED_S), 0)
    end_s = min(max(wanted.end_s, start_s + EXAMINED_S), signal.duration_s)
    return on_disk.loaded(_loudest_part(signal.part(round(start_s * signal.rate), round(end_s * signal.rate))))


def upright(egg: Signal, wanted: Span = ALL) -> tuple[Signal, bool]:
    """Return the EGG, rising with contact, and whether it had to be inverted for that."""
    inverted = traits(examined(egg, wanted)).polarity < 0
    return on_disk.inverted(egg) if inverted else egg, inverted


def choose(
    channels: list[Signal], *, voice: int | None, egg: int | None, look_for_egg: bool, wanted: Span = ALL
) -> tuple[int | None, int | None]:
    """Return the microphone's and the EGG's index, keeping those that are given."""
    free = [index for index in range(len(channels)) if index not in (voice, egg)]
    if voice is None and len(free) < 2:
        return (free[0] if free else None), egg
    if not free or (voice is not None and (egg is not None or not look_for_egg)):
        return voice, egg
    channels = [examined(channel, wanted) for channel in channels]
    levels = decibels(np.array([channel.samples.var() if channel.samples.size else 0 for channel in channels], float))
    live = [index for index in free if levels[index] > max(levels.max() + SILENT_DB, -190)]
    if not live:
        return (free[0] if voice is None else voice), egg
    found = {index: traits(channels[index]) for index in live + ([] if voice is None else [voice])}
    if voice is None:
        live = _without_idle(live, channels, found)
        least = min(found[index].egg_score for index in live)
        voice = next(index for index in live if found[index].egg_score < least + MARGIN)
    best = max(live, key=lambda index: found[index].egg_score)
    if egg is None and look_for_egg and _is_egg(found[best], microphone=found[voice]):
        egg = best
    return voice, egg


def _without_idle(live: list[int], channels: list[Signal], found: dict[int, Traits]) -> list[int]:
    """An input with nothing plugged in hisses or buzzes. It is passed over if another holds a voice by microphone."""
    if len(live) < 2:
        return live
    idle = [index for index in live if is_idle(resample(normalise(_loudest_part(channels[index])), RATE_HZ))]
    in_use = [index for index in live if index not in idle]
    return (
        in_use if any(not found[index].plain or found[index].egg_score < SURE_EGG_SCORE for index in in_use) else live
    )


def _is_egg(candidate: Traits, *, microphone: Traits) -> bool:
    return candidate.plain and candidate.egg_score >= max(LEAST_EGG_SCORE, microphone.egg_score + MARGIN)


def _loudest_part(signal: Signal) -> Signal:
    if signal.duration_s <= EXAMINED_S + 1:
        return signal
    seconds = np.concatenate([block_power(block, signal.rate) for block in on_disk.blocks_of(signal)])
    start = int(np.convolve(seconds, np.ones(EXAMINED_S), "valid").argmax()) * signal.rate
    return signal.part(start, start + EXAMINED_S * signal.rate)
