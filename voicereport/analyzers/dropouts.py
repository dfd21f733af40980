"""Dropouts: digital silence that cuts into a sound, where a recorder lost samples. The rule and constants are ours.

A pause, a gate or a voice break fades out first. A dropout has full sound on both sides.
"""

import numpy as np
from msgspec import Struct

from voicereport.analyzers.span import LONGEST_BREAK_S
from voicereport.dsp.frames import runs
from voicereport.model import Floats, Mask, Recording, Samples, Signal

STRIDE_S = 0.000125  # between the samples that are looked at first
STILL = 5e-4  # of the peak: smaller steps are silence that was dithered or resampled
SHORTEST_S = 0.0006  # if its samples are all equal,
SHORTEST_INEXACT_S = 0.002  # and if not
FEWEST_SAMPLES = 12  # so that a low sample rate does not make one by chance
LONGEST_S = LONGEST_BREAK_S  # a longer silence separates two takes
SIDE_S = 0.01  # on each side, the sound over this time
SURROUNDING_S = 0.1  # on each side
LEAST_SIDE = 0.15  # has this share of its RMS over the surrounding time,
LEAST_OF_PEAK = 0.01  # and this share of the peak
DEPTH = 0.01  # the silence varies by less than this share of the sides,
OFF_CENTRE = 0.2  # and lies no further than this share from zero or their mean, unlike a clipped top
LEAST_STEPS = 6  # of the smallest step in the sides: a coarsely quantised sound rests at zero by itself
CODEC_HALF_WIDTH_S = 0.04  # a codec's frames overlap, so it fades out and in for this long around a gap
MOST_PER_S = 30  # more than this is a signal that is silent in each cycle


class Dropouts(Struct, frozen=True, eq=False):
    starts: Floats  # in seconds, rising
    ends: Floats

    def between(self, starts: Floats, ends: Floats) -> Mask:
        """Tell whether any lies in each span of time."""
        return np.searchsorted(self.starts, ends) > np.searchsorted(self.ends, starts)


NONE = Dropouts(np.zeros(0), np.zeros(0))


def decoder_gaps(recording: Recording) -> Dropouts:
    starts, ends = np.array(recording.gaps).reshape(-1, 2).T
    return Dropouts(starts - CODEC_HALF_WIDTH_S, ends + CODEC_HALF_WIDTH_S)


def all_dropouts(silences: Dropouts, recording: Recording) -> Dropouts:
    """Return the silences together with the gaps that the decoder met."""
    gaps = decoder_gaps(recording)
    # Sorted apart, the starts and ends of spans that overlap still cover the same time.
    return Dropouts(np.sort(np.append(silences.starts, gaps.starts)), np.sort(np.append(silences.ends, gaps.ends)))


def find_dropouts(voice: Signal) -> Dropouts:
    stride = max(1, round(STRIDE_S * voice.rate))
    some = np.ascontiguousarray(voice.samples[::stride])
    peak = Signal(some, voice.rate).extent.peak
    still = stride * runs(np.abs(np.diff(some)) <= STILL * peak)
    still = still[still[:, 1] - still[:, 0] >= max(SHORTEST_S * voice.rate - 2 * stride, FEWEST_SAMPLES)]
    # Most are chance or in the pauses, and are ruled out together.
    is_exact = (voice.samples[still[:, 0]] == voice.samples[still[:, 1]]) & (
        voice.samples[still[:, 0]] == voice.samples[still.sum(1) // 2]
    )
    still = still[is_exact | (still[:, 1] - still[:, 0] >= SHORTEST_INEXACT_S * voice.rate)]
    side = round(SIDE_S * voice.rate)
    still = still[(still[:, 0] >= side) & (still[:, 1] + side < voice.samples.size)]
    probes = np.linspace(0, side, 12).astype(np.intp)
    before = voice.samples[still[:, :1] - probes]
    after = voice.samples[still[:, 1:] + probes]
    still = still[np.minimum(np.ptp(before, axis=1), np.ptp(after, axis=1)) > LEAST_OF_PEAK * peak]
    found = still[[_is_dropout(voice, first, last, peak) for first, last in still.tolist()]]
    starts = (found[:, 0] - stride) / voice.rate
    ends = (found[:, 1] + stride) / voice.rate
    if starts.size > 2 and 1 / np.sort(np.diff(starts))[starts.size // 2 - 1] > MOST_PER_S:
        return NONE
    return Dropouts(starts, ends)


def _is_dropout(voice: Signal, first: int, last: int, peak: float) -> bool:
    samples = voice.samples
    inside = voice.samples[first : last + 1]
    wander = float(np.ptp(inside))
    if inside.size > LONGEST_S * voice.rate or (wander and inside.size < SHORTEST_INEXACT_S * voice.rate):
        return False

    def sides(seconds: float) -> tuple[Samples, Samples]:
        size = round(seconds * voice.rate)
        return samples[max(first - size, 0) : first], samples[last + 1 : last + 1 + size]

    near = np.concatenate(sides(SIDE_S))
    level = min(float(each.std()) for each in sides(SIDE_S))
    off_centre = min(abs(float(inside.mean())), abs(float(inside.mean() - near.mean())))
    if float(inside.std()) > DEPTH * level or off_centre > OFF_CENTRE * level or level < LEAST_OF_PEAK * peak:
        return False
    if level < LEAST_SIDE * max(float(each.std()) for each in sides(SURROUNDING_S)):
        return False
    # Resampling smears the edges of a dropout, so only an exact one must begin or end with a jump.
    steps = np.abs(np.diff(near))
    edges = np.abs((near if wander else np.concatenate(sides(SHORTEST_S))) - inside.mean())
    return bool(edges.max() >= max(LEAST_STEPS * steps[steps > 0].min(), LEAST_SIDE * level))
