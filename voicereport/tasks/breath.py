"""What lasts for one breath. The rules are ours."""

import numpy as np

from voicereport.dsp import stats
from voicereport.dsp.filters import moving_mean
from voicereport.dsp.frames import runs
from voicereport.model import Floats, Mask, Span

CATCH_BREATH_S = 0.2  # a pause this long has room for a quick breath
PAUSE_DB = 12  # under the voice; a stronger sound between two voiced ones is a hoarse voice, and no pause
VOICED_REACH_S = 0.15  # on each side of a frame,
VOICED_SHARE = 0.4  # this share of the frames is voiced: noise gives a stray one now and then


def stretches_of(is_on: Mask, step_s: float) -> list[Span]:
    """The runs of frames, joined across any gap that is too short for a breath."""
    spans: list[Span] = []
    for start_s, end_s in (step_s * runs(is_on)).tolist():
        is_joined = spans and start_s - spans[-1].end_s < CATCH_BREATH_S
        spans.append(Span(spans.pop().start_s if is_joined else start_s, end_s))
    return spans


def voiced_breaths(is_voiced: Mask, levels_db: Floats, step_s: float) -> list[Span]:
    """Each from its first voice to its last, so that air after the voice does not count."""
    is_voiced = is_voiced & (moving_mean(is_voiced.astype(float), round(VOICED_REACH_S / step_s)) >= VOICED_SHARE)
    if not is_voiced.any():
        return []
    is_sound = is_voiced | (levels_db > stats.median(levels_db[is_voiced]) - PAUSE_DB)
    times = step_s * np.flatnonzero(is_voiced)
    voiced = [times[(times >= span.start_s) & (times < span.end_s)] for span in stretches_of(is_sound, step_s)]
    return [Span(float(each[0]), float(each[-1]) + step_s) for each in voiced if each.size]
