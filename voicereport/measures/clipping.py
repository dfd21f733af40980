"""Whether a recording was clipped, even if it was resampled or filtered afterwards. The rules are ours."""

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.frames import frames_at
from voicereport.flags import flag
from voicereport.model import Flag, Floats, Samples, Signal

CLIPPED_SHARE = 0.0005  # of the samples, in flat tops of three or more
BLOCK_S = 0.02  # each gives its highest crest,
HIGH = 0.85  # if that reaches this share of the highest
MOST_CRESTS = 40
FEWEST_CRESTS = 5
REACH_S = 0.005  # on each side of a crest
NARROWEST = 5  # samples, at half height
POINTS = 15  # across the top
TOP = 0.62  # of the width at half height
STRAIGHT = 0.008  # of the height: a top's RMS distance from a line. The least of 1,800 unclipped sounds was 0.011
BLUNT_LEVELS = (0.9, 0.7)  # of the height
BLUNT = 0.72  # the ratio of a crest's widths there. A sine has 0.57, and the most among those sounds was 0.70


def check_clipping(voice: Signal) -> Flag | None:
    if _has_rails(voice.samples) or _has_cut_crests(voice):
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


def _has_cut_crests(voice: Signal) -> bool:
    """Resampling ripples a flat top, but leaves its steep sides. A filter tilts it, but leaves it straight."""
    crests, signs = _highest_crests(voice)
    if len(crests) < FEWEST_CRESTS:
        return False
    half, upper, lower = _reaches_above(crests, np.array([0.5, *BLUNT_LEVELS], np.float32))
    wide, axis = half.sum(0) >= NARROWEST, np.linspace(-1, 1, POINTS)
    left, right = half[:, wide, None]
    at = crests.shape[1] // 2 + (right - left + TOP * (left + right) * axis) / 2
    rows, before = np.flatnonzero(wide)[:, None], at.astype(np.intp)
    tops = (1 - at % 1) * crests[rows, before] + at % 1 * crests[rows, before + 1]
    # A high-pass filter makes a flat top fall and sag, where a crest of a voice bulges.
    bowl = axis**2 - np.mean(axis**2)
    tilts = tops @ axis
    explained = tilts**2 / (axis @ axis) + (tilts < 0) * np.maximum(tops @ bowl, 0) ** 2 / (bowl @ bowl)
    bends = np.sqrt(np.maximum(tops.var(1) - explained / POINTS, 0))
    bluntness = upper.sum(0)[wide] / lower.sum(0)[wide]
    for sign in (1, -1):
        own = signs[wide] == sign
        is_typical = own.sum() >= max(FEWEST_CRESTS, (signs == sign).sum() / 2)
        if is_typical and (stats.median(bluntness[own]) > BLUNT or stats.median(bends[own]) < STRAIGHT):
            return True
    return False


def _highest_crests(voice: Signal) -> tuple[Floats, Floats]:
    """Of both signs, one to a row, centred and with a height of 1; and the sign of each."""
    size, reach = round(BLOCK_S * voice.rate), round(REACH_S * voice.rate)
    rows = voice.samples[: voice.samples.size // size * size].reshape(-1, size)
    if not rows.size:
        return rows, np.zeros(0)
    centre, chosen = float(rows[:: max(1, len(rows) // 16)].mean()), []
    for sign, columns in ((1, rows.argmax(1)), (-1, rows.argmin(1))):
        places = size * np.arange(len(rows)) + columns
        heights = sign * (voice.samples[places] - centre)
        high = places[heights > max(HIGH * stats.quantile(heights, 0.98), 1e-30)]
        chosen.append(high[:: 1 + high.size // MOST_CRESTS])
    crests = frames_at(voice.samples, np.concatenate(chosen) - reach, 2 * reach + 1) - centre
    return crests / crests[:, reach, None], np.sign(crests[:, reach])


def _reaches_above(crests: Floats, levels: Floats) -> Floats:
    """By level, side and crest: for how many samples it stays above the level; NaN if it never falls."""
    sides = np.concatenate([crests[:, crests.shape[1] // 2 :: -1], crests[:, crests.shape[1] // 2 :]])
    after, each = (sides < levels[:, None, None]).argmax(2), np.arange(len(sides))
    above, below = sides[each, after - 1], sides[each, after]
    reaches = after - (levels[:, None] - below) / np.maximum(above - below, 1e-9)
    return np.where(after > 0, reaches, np.nan).reshape(levels.size, 2, -1)
