"""Laying decoded frames on the time axis, with silence where sound was lost. The rule and constants are ours."""

from typing import NamedTuple

import numpy as np

from voicereport.audio.decoded import check_limits
from voicereport.dsp import stats
from voicereport.model import Samples, Span

SHORTEST_GAP_S = 0.008  # timestamps are rounded, and a recorder's clock wobbles,
SHORTEST_GAP_FRAMES = 0.6  # so a gap is most of a frame at least,
LASTING = 5  # and most of this many frames after it are later than those before


class Piece(NamedTuple):
    samples: Samples  # one column to a channel
    time_s: float  # NaN if unknown
    follows_damage: bool = False


def assemble(pieces: list[Piece], rate: int, start_s: float | None = None) -> tuple[Samples, tuple[Span, ...]]:
    """The samples, and the gaps in them. `start_s` is when the stream began, if its first frames were lost."""
    sizes = np.array([len(piece.samples) for piece in pieces])
    lateness = np.array([piece.time_s for piece in pieces]) - (np.cumsum(sizes) - sizes) / rate
    is_known = np.isfinite(lateness)
    lateness = lateness[np.maximum.accumulate(np.where(is_known, np.arange(sizes.size), 0))]
    shortest_s = max(SHORTEST_GAP_S, SHORTEST_GAP_FRAMES * int(np.sort(sizes)[sizes.size // 2]) / rate)
    missing_s = np.zeros(sizes.size)
    for at in (1 + np.flatnonzero(np.diff(lateness) >= shortest_s)).tolist():
        lasting_s = stats.median(lateness[at : at + LASTING]) - stats.median(lateness[max(at - LASTING, 0) : at])
        missing_s[at] = min(lasting_s, lateness[at] - lateness[at - 1]) if lasting_s >= shortest_s else 0
    if start_s is not None and lateness[0] > start_s:
        missing_s[0] = lateness[0] - start_s
    channels = pieces[0].samples.shape[1]
    check_limits(rate=rate, channels=channels, frames=int(sizes.sum()) + round(missing_s.sum() * rate))
    missing = np.rint(missing_s * rate).astype(np.intp)
    ends = np.cumsum(sizes + missing)
    samples, gaps = np.zeros((ends[-1], channels), np.float32), []
    for piece, end, lost in zip(pieces, ends.tolist(), missing.tolist(), strict=True):
        start = end - len(piece.samples)
        samples[start:end] = piece.samples
        if lost or piece.follows_damage:
            gaps.append(Span((start - lost) / rate, start / rate))
    return samples, tuple(gaps)
