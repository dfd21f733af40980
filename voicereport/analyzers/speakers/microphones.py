"""Who speaks, where each speaker has a microphone of their own."""

import numpy as np

from voicereport.analyzers.parts.sound import STEP_S
from voicereport.dsp import stats
from voicereport.model import Floats, Mask

ACTIVE_DB = 25  # under a channel's loud level,
OVER_QUIET_DB = 12  # and this far over its quiet one, is somebody's voice
NEARER_DB = 6  # on each side of the balance between two channels
SHORTEST_S = 0.7  # that each must lead for


def nearer_to_first(first_db: Floats, second_db: Floats) -> tuple[Mask, Mask] | None:
    """Mark where the speaker at each microphone is heard; None if both hear the same speaker, as stereo does.

    The levels are every STEP_S. The gains may differ, so the balance is midway between the two speakers'.
    """
    is_active = _is_active(first_db), _is_active(second_db)
    leads_db = first_db - second_db
    heard = leads_db[is_active[0] | is_active[1]]
    balance_db = (stats.quantile(heard, 0.03) + stats.quantile(heard, 0.97)) / 2
    first = is_active[0] & (leads_db > balance_db + NEARER_DB)
    second = is_active[1] & (leads_db < balance_db - NEARER_DB)
    is_between = np.abs(heard - balance_db) < NEARER_DB / 2
    are_two = STEP_S * min(first.sum(), second.sum()) >= SHORTEST_S and is_between.sum() < min(
        first.sum(), second.sum()
    )
    return (first, second) if are_two else None


def _is_active(levels_db: Floats) -> Mask:
    least_db = max(stats.quantile(levels_db, 0.99) - ACTIVE_DB, stats.quantile(levels_db, 0.05) + OVER_QUIET_DB)
    return levels_db > least_db
