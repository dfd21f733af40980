"""A sustained /s/ or /z/, which lies above the band that the other parts are found in. The rule is ours."""

import numpy as np

from voicereport.analysis.uncut import UncutRecording
from voicereport.audio.on_disk import is_long
from voicereport.dsp import stats
from voicereport.dsp.filters import butterworth
from voicereport.dsp.frames import block_power, decibels
from voicereport.model import Span
from voicereport.tasks.breath import stretches_of

STEP_S = 0.02
HISS_HZ = 3800
LEAST_SHARE_DB = -20  # of the whole sound lies above that; the voice of a /z/ takes the rest
FADED_DB = 25  # under the strong hiss
OVER_QUIET_DB = 8  # over the background, where the recording has pauses
SHORTEST_S = 1


def hisses_in(uncut: UncutRecording) -> list[Span]:
    """A long recording must have them marked in a TextGrid."""
    if is_long(uncut.whole.voice):
        return []
    sound = uncut.whole.wide
    whole_db, high_db = (
        decibels(block_power(each.samples, round(STEP_S * sound.rate)))
        for each in (sound, butterworth(sound, HISS_HZ, high=True, order=4))
    )
    quiet_db, strong_db = stats.quantile(high_db, 0.01), stats.quantile(high_db, 0.9)
    has_pauses = stats.quantile(whole_db, 0.9) > stats.quantile(whole_db, 0.01) + 2 * OVER_QUIET_DB
    least_db = max(strong_db - FADED_DB, quiet_db + OVER_QUIET_DB if has_pauses else -np.inf)
    found = stretches_of((high_db > least_db) & (high_db > whole_db + LEAST_SHARE_DB), STEP_S)
    return [span for span in found if span.length_s >= SHORTEST_S]
