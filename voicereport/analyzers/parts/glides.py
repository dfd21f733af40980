"""Telling a glide from a sustained vowel. A hoarse voice's pitch track leaps about too, but not smoothly."""

from itertools import pairwise

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.filters import moving_mean, moving_median
from voicereport.model import Part, PitchTrack

GLIDE_ST = 5  # under 1 % of sustained vowels move this far,
SOLE_GLIDE_ST = 12  # but a failing voice may, so a sitting's only take of a vowel must move this far
SCOOP_S = 0.15  # at each end, where any vowel rises or falls
LEAP_ST = 0.7  # from one frame to the next: faster than a voice glides
SMOOTHING_S = 0.1  # on each side, which takes out a vibrato
LEAST_STRENGTH = 0.7  # of the track's correlation; under it, a drift is the tracker's own


def smooth_range_st(pitch: PitchTrack) -> float:
    """Return the widest range that the pitch covers without a leap."""
    margin = round(SCOOP_S / pitch.step_s)
    frames = np.flatnonzero(pitch.voiced)[margin:-margin]
    semitones = moving_median(12 * np.log2(pitch.f0_hz[frames]), 5)
    edges = [0, *(np.flatnonzero(np.abs(np.diff(semitones)) > LEAP_ST) + 1).tolist(), frames.size]
    ranges = [
        float(np.ptp(moving_mean(semitones[start:stop], round(SMOOTHING_S / pitch.step_s))))
        for start, stop in pairwise(edges)
        if stop - start > margin and stats.median(pitch.strength[frames[start:stop]]) >= LEAST_STRENGTH
    ]
    return max(ranges, default=0.0)


def is_glide(part: Part, pitch: PitchTrack, parts: list[Part]) -> bool:
    """`pitch` is that of the part, which is one of the `parts`."""
    labels = [each.label for each in parts]
    is_sole = "speech" in labels and labels.count(part.label) == 1
    return smooth_range_st(pitch) > (SOLE_GLIDE_ST if is_sole else GLIDE_ST)
