"""Whether a recording was clipped, even if it was resampled or filtered afterwards. The rules are ours."""

from typing import NamedTuple

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.frames import frames_at
from voicereport.findings.finding import Finding, finding
from voicereport.model import Floats, Samples, Signal

CLIPPED_SHARE = 0.0005  # of the samples, in flat tops of three or more
BLOCK_S = 0.02  # each gives its highest crest,
HIGH = 0.85  # if that reaches this share of the highest
MOST_CRESTS = 40  # of each sign, which bounds the time
FEWEST_CRESTS = 5  # for a median
HALF_WIDTH_S = 0.005  # on each side of a crest
NARROWEST = 5  # samples, at half height
POINTS = 15  # across the top
MIDDLE = slice(5, 10)  # of those
TOP = 0.62  # of the width at half height
STRAIGHT = 0.004  # of the height: a top's RMS distance from a line. A sine has 0.06
BOTH_STRAIGHT = 0.015  # this will do if crests and troughs both have it
BLUNT_LEVELS = (0.9, 0.7)  # of the height
BLUNT = 0.66  # the ratio of a crest's widths there; a sine has 0.57. A voice may have this by chance,
LEVEL = 0.004  # but not with crests this near to one height,
VERY_BLUNT = 0.8  # nor this


def check_clipping(voice: Signal) -> Finding | None:
    if _has_rails(voice.samples) or _has_cut_crests(voice):
        return finding("clipped")
    return None


def _has_rails(samples: Samples) -> bool:
    low, high = float(samples.min(initial=0)), float(samples.max(initial=0))
    flat = 0
    for rail in {low, high}:
        if abs(rail) > 0.4 * (high - low) > 0:
            at = np.flatnonzero(samples >= 0.99995 * rail if rail > 0 else samples <= 0.99995 * rail)
            flat += int((at[2:] - at[:-2] == 2).sum())
    return max(3, CLIPPED_SHARE * samples.size) < flat < samples.size - 2


class _Shape(NamedTuple):
    """Of the highest crests of one sign: medians, as shares of their height."""

    bluntness: float
    bend: float
    spread: float  # of the heights

    @property
    def is_cut(self) -> bool:
        is_level = self.bluntness > BLUNT and self.spread < LEVEL
        return is_level or self.bluntness > VERY_BLUNT or self.bend < STRAIGHT


def _has_cut_crests(voice: Signal) -> bool:
    """Resampling ripples a flat top, but leaves its steep sides. A filter tilts it, but leaves it straight."""
    shapes = _shapes(*_highest_crests(voice))
    return any(shape.is_cut for shape in shapes) or sum(shape.bend < BOTH_STRAIGHT for shape in shapes) == 2


def _shapes(crests: Floats, heights: Floats) -> list[_Shape]:
    if len(crests) < FEWEST_CRESTS:
        return []
    half, upper, lower = _reaches_above(crests, np.array([0.5, *BLUNT_LEVELS], np.float32))
    wide = half.sum(0) >= NARROWEST
    axis = np.linspace(-1, 1, POINTS)
    left, right = half[:, wide, None]
    at = crests.shape[1] // 2 + (right - left + TOP * (left + right) * axis) / 2
    rows = np.flatnonzero(wide)[:, None]
    before = at.astype(np.intp)
    tops = (1 - at % 1) * crests[rows, before] + at % 1 * crests[rows, before + 1]
    # A high-pass filter makes a flat top fall and sag, where a crest of a voice bulges.
    tilts = tops @ axis
    bowl = axis**2 - np.mean(axis**2)
    explained = tilts**2 / (axis @ axis) + (tilts < 0) * np.maximum(tops @ bowl, 0) ** 2 / (bowl @ bowl)
    bends = np.sqrt(np.maximum(tops.var(1) - explained / POINTS, 0))
    bluntness = upper.sum(0)[wide] / lower.sum(0)[wide]
    middles = heights[wide] * tops[:, MIDDLE].mean(1)
    shapes = []
    for sign in (1, -1):
        own = sign * heights[wide] > 0
        if own.sum() >= max(FEWEST_CRESTS, (sign * heights > 0).sum() / 2):
            spread = stats.median(np.abs(middles[own] / stats.median(middles[own]) - 1))
            shapes.append(_Shape(stats.median(bluntness[own]), stats.median(bends[own]), spread))
    return shapes


def _highest_crests(voice: Signal) -> tuple[Floats, Floats]:
    """Return the highest crests of both signs, one to a row, centred and with a height of 1; and the signed height of
    each.
    """
    size, half_width = round(BLOCK_S * voice.rate), round(HALF_WIDTH_S * voice.rate)
    rows = voice.samples[: voice.samples.size // size * size].reshape(-1, size)
    if not rows.size:
        return rows, np.zeros(0)
    centre = float(rows[:: max(1, len(rows) // 16)].mean())
    chosen = []
    for sign, columns in ((1, rows.argmax(1)), (-1, rows.argmin(1))):
        positions = size * np.arange(len(rows)) + columns
        heights = sign * (voice.samples[positions] - centre)
        high = positions[heights > max(HIGH * stats.quantile(heights, 0.98), 1e-30)]
        chosen.append(high[:: 1 + high.size // MOST_CRESTS])
    crests = frames_at(voice.samples, np.concatenate(chosen) - half_width, 2 * half_width + 1) - centre
    return crests / crests[:, half_width, None], crests[:, half_width]


def _reaches_above(crests: Floats, levels: Floats) -> Floats:
    """Return, by level, side and crest, for how many samples it stays above the level; NaN if it never falls."""
    sides = np.concatenate([crests[:, crests.shape[1] // 2 :: -1], crests[:, crests.shape[1] // 2 :]])
    after = (sides < levels[:, None, None]).argmax(2)
    each = np.arange(len(sides))
    above = sides[each, after - 1]
    below = sides[each, after]
    half_widths = after - (levels[:, None] - below) / np.maximum(above - below, 1e-9)
    return np.where(after > 0, half_widths, np.nan).reshape(levels.size, 2, -1)
