"""Whether a recording was clipped, even if it was resampled or filtered afterwards. The rules are ours."""

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.frames import frames_at
from voicereport.flags import flag
from voicereport.model import Flag, Floats, Samples, Signal

CLIPPED_SHARE = 0.0005  # of the samples, in flat tops of three or more
BLOCK_S = 0.02  # each gives its highest crest,
HIGH = 0.85  # if that reaches this share of the highest
MOST_CRESTS = 60
FEWEST_CRESTS = 5
REACH_S = 0.005  # on each side of a crest
NARROWEST = 5  # samples, at half height
POINTS = 15  # across the top
TOP = 0.62  # of the width at half height
STRAIGHT = 0.008  # of the height: a top's RMS distance from a line. The least of 1,800 unclipped sounds was 0.011
BLUNT_LEVELS = (0.9, 0.7)  # of the height
BLUNT = 0.72  # the ratio of a crest's widths there. A sine has 0.57, and the most among those sounds was 0.70


def check_clipping(voice: Signal) -> Flag | None:
    if _has_rails(voice.samples) or any(_has_cut_crests(voice, sign) for sign in (1, -1)):
        return flag("clipped")
    return None


def _has_rails(samples: Samples) -> bool:
    low, high = float(samples.min(initial=0)), float(samples.max(initial=0))
    flat = 0
    for rail in {low, high}:
        if abs(rail) > 0.4 * (high - low) > 0:
            at = np.flatnonzero(samples >= 0.99995 * rail if rail > 0 else samples <= 0.99995 * rail)
            flat += int((at[2:] - at[:-2] == 2).sum())
    return max(3, CLIPPED_SHARE * samples.size) < flat < samples.size - 2


def _has_cut_crests(voice: Signal, sign: int) -> bool:
    """Resampling ripples a flat top, but leaves its steep sides. A filter tilts it, but leaves it straight."""
    crests = _highest_crests(voice, sign)
    if len(crests) < FEWEST_CRESTS:
        return False
    (left, right), upper, lower = (_reach_above(crests, level) for level in (0.5, *BLUNT_LEVELS))
    wide = left + right >= NARROWEST
    if wide.sum() < max(FEWEST_CRESTS, len(crests) / 2):
        return False
    axis, centre = np.linspace(-1, 1, POINTS), crests.shape[1] // 2
    at = centre + ((right - left)[wide, None] + TOP * (left + right)[wide, None] * axis) / 2
    before, after = (np.take_along_axis(crests[wide], at.astype(np.intp) + step, 1) for step in (0, 1))
    tops = before + at % 1 * (after - before)
    bends = tops - tops.mean(1, keepdims=True) - np.outer(tops @ axis / (axis @ axis), axis)
    bluntness = (upper[0] + upper[1])[wide] / (lower[0] + lower[1])[wide]
    return stats.median(bluntness) > BLUNT or stats.median(np.sqrt((bends**2).mean(1))) < STRAIGHT


def _highest_crests(voice: Signal, sign: int) -> Floats:
    """One to a row, centred, with a height of 1."""
    size, reach = round(BLOCK_S * voice.rate), round(REACH_S * voice.rate)
    rows = voice.samples[: voice.samples.size // size * size].reshape(-1, size)
    if not rows.size:
        return rows
    centre = float(rows[:: max(1, len(rows) // 16)].mean())
    places = size * np.arange(len(rows)) + (rows.argmax(1) if sign > 0 else rows.argmin(1))
    heights = sign * (voice.samples[places] - centre)
    high = np.flatnonzero(heights > max(HIGH * stats.quantile(heights, 0.98), 1e-30))
    high = high[:: 1 + high.size // MOST_CRESTS]
    return sign * (frames_at(voice.samples, places[high] - reach, 2 * reach + 1) - centre) / heights[high, None]


def _reach_above(crests: Floats, level: float) -> Floats:
    """For how many samples each crest stays above a level, to the left and to the right; NaN if it never falls."""
    centre = crests.shape[1] // 2
    sides = np.stack([crests[:, centre::-1], crests[:, centre:]])
    after = (sides < level).argmax(2)[:, :, None]
    above, below = np.take_along_axis(sides, after - 1, 2), np.take_along_axis(sides, after, 2)
    return np.where(after > 0, after - (level - below) / np.maximum(above - below, 1e-9), np.nan)[:, :, 0]
