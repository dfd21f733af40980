"""What the network knows of each sounding frame. A change here needs training/train_parts.py to be run again."""

import numpy as np

from voicereport.analyzers.parts.sound import STEP_S, Sound
from voicereport.dsp.filters import moving_max
from voicereport.dsp.frames import runs
from voicereport.model import Floats, Samples

MEAN_HALF_WIDTH = 5  # frames on each side, for the spectrum's own shape
HALF_WIDTHS = (6, 13, 30)  # frames on each side, for its changes: a syllable, a word and a phrase
MOVING_TERMS = 6  # of the shape; the others move with the pitch
SLOPE_FRAMES = 4  # a change over this time is articulation, and not chance
DEEPEST_DB = 20  # a deeper dip in the level counts as this
UNKNOWN_SPREAD = 0.5  # a window without sound is taken to vary as speech does,
UNKNOWN_WEIGHT = 0.3  # with the weight of this many frames


def features_of(sound: Sound) -> Samples:
    """Return one row for each sounding frame."""
    at = np.flatnonzero(sound.sounding)
    levels = sound.levels
    # A frame weighs by its amplitude beside those near it, so that onsets and breaks count little.
    weights = sound.sounding * 10 ** ((levels - moving_max(levels, 10)) / 20)
    moving = _smoothed(sound.shapes[:, :MOVING_TERMS] * weights[:, None]) / (_smoothed(weights[:, None]) + 1e-9)
    slopes, both = np.zeros(levels.size), np.zeros(levels.size)
    middle = slice(SLOPE_FRAMES // 2, levels.size - SLOPE_FRAMES // 2)
    if levels.size > SLOPE_FRAMES:
        both[middle] = np.minimum(weights[SLOPE_FRAMES:], weights[:-SLOPE_FRAMES])
        slopes[middle] = np.linalg.norm(moving[SLOPE_FRAMES:] - moving[:-SLOPE_FRAMES], axis=1)
    dips = np.minimum(moving_max(levels, 10) - levels, DEEPEST_DB)

    own = _Sums(weights, sound.shapes, sound.periodicity, np.log(1.001 - sound.purity), np.log(sound.flux + 1e-3))
    sums = own.between(at - MEAN_HALF_WIDTH, at + MEAN_HALF_WIDTH)
    columns = [*(sums[:, 1:] / sums[:, :1]).T]
    shape = _Sums(weights, (moving**2).sum(1), moving)
    change = _Sums(both, slopes)
    level = _Sums(np.ones(levels.size), dips, sound.sounding)
    for half_width in HALF_WIDTHS:
        # Before, around and after the frame. Beside speech, only one side of a vowel's first frame is steady.
        starts = at + half_width * np.array([[-2], [-1], [0]])
        shapes, changes, dipped = (each.between(starts, starts + 2 * half_width) for each in (shape, change, level))
        scatter = np.maximum(shapes[..., 1] - (shapes[..., 2:] ** 2).sum(-1) / shapes[..., 0], 0)
        for before, around, after in (
            np.log((scatter + UNKNOWN_WEIGHT * UNKNOWN_SPREAD) / (shapes[..., 0] + UNKNOWN_WEIGHT) + 0.003),
            np.log((changes[..., 1] + UNKNOWN_WEIGHT * UNKNOWN_SPREAD) / (changes[..., 0] + UNKNOWN_WEIGHT) + 0.03),
            np.log(dipped[..., 1] / dipped[..., 0] + 0.5),
            dipped[..., 2] / (2 * half_width + 1),
        ):
            columns += [np.minimum(before, after), around, np.maximum(before, after)]
    lengths = np.diff(runs(sound.sounding))[:, 0]
    columns.append(np.log(np.minimum(np.repeat(lengths, lengths) * STEP_S, 2)))
    columns.append(np.minimum(moving_max(levels, round(1 / STEP_S)) - levels, 2 * DEEPEST_DB)[at])
    return np.stack(columns, 1, dtype=np.float32)


class _Sums:
    """Over any window of frames: the sum of the weights, then the weighted sums of the values."""

    def __init__(self, weights: Floats, *values: np.ndarray) -> None:
        weighted = np.column_stack([np.ones(weights.size), *values]) * weights[:, None]
        self.running = np.concatenate([np.zeros_like(weighted[:1]), np.cumsum(weighted, 0)])

    def between(self, firsts: np.ndarray, lasts: np.ndarray) -> Floats:
        return self.running.take(lasts + 1, 0, mode="clip") - self.running.take(firsts, 0, mode="clip")


def _smoothed(rows: Floats) -> Floats:
    """Return the sum of three frames, which steadies the spectrum of a whisper."""
    result = rows.copy()
    result[1:] += rows[:-1]
    result[:-1] += rows[1:]
    return result
