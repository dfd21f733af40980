"""Laying decoded frames on the time axis, with silence where sound was lost. The rule and constants are ours."""

from array import array
from itertools import pairwise

import numpy as np

from voicereport.audio.decoded import check_limits, check_samples
from voicereport.audio.on_disk import BLOCK_S, Spool, Store
from voicereport.dsp import stats
from voicereport.model import Floats, Indices, Samples, Span

SHORTEST_GAP_S = 0.008  # timestamps are rounded, and a recorder's clock wobbles,
SHORTEST_GAP_FRAMES = 0.6  # so a gap is most of a frame at least,
LASTING = 5  # and most of this many frames after it are later than those before


class Timeline:
    def __init__(self, rate: int, channels: int) -> None:
        self.rate = rate
        self.channels = channels
        self._spool = Spool(rate, channels)
        self._sizes, self._times, self._follow_damage = array("q"), array("d"), array("b")

    def add(self, samples: Samples, time_s: float, *, follows_damage: bool = False) -> None:
        """One decoded frame, with a column to a channel. Its time is NaN if unknown."""
        check_limits(rate=self.rate, channels=self.channels, frames=len(self._spool) + len(samples))
        self._spool.add(check_samples(samples) if len(samples) else samples)
        self._sizes.append(len(samples))
        self._times.append(time_s)
        self._follow_damage.append(follows_damage)

    def assembled(self, start_s: float | None = None) -> tuple[Store, tuple[Span, ...]]:
        """Return the samples, and the gaps in them.

        `start_s` is when the stream began, if its first frames were lost.
        """
        sizes = np.array(self._sizes)
        rate = self.rate
        firsts = np.cumsum(sizes) - sizes
        missing_s = _missing_before(sizes, np.array(self._times) - firsts / rate, rate, start_s)
        check_limits(rate=rate, channels=self.channels, frames=len(self._spool) + round(missing_s.sum() * rate))
        missing = np.rint(missing_s * rate).astype(np.intp)
        starts = firsts + np.cumsum(missing)
        gaps = tuple(
            Span(int(starts[at] - missing[at]) / rate, int(starts[at]) / rate)
            for at in np.flatnonzero(missing | np.array(self._follow_damage))
        )
        decoded = self._spool.finished()
        return self._with_silences(
            decoded, firsts[missing > 0], missing[missing > 0]
        ) if missing.any() else decoded, gaps

    def _with_silences(self, decoded: Store, places: Indices, sizes: Indices) -> Store:
        result = Spool(self.rate, self.channels)
        block = BLOCK_S * self.rate
        for (start, stop), size in zip(
            pairwise([0, *places.tolist(), len(decoded)]), [*sizes.tolist(), 0], strict=True
        ):
            for at in range(start, stop, block):
                result.add(decoded[at : min(at + block, stop)])
            for at in range(0, size, block):
                result.add(np.zeros((min(block, size - at), self.channels), np.float32))
        return result.finished()


def _missing_before(sizes: Indices, lateness: Floats, rate: int, start_s: float | None) -> Floats:
    """Return the seconds of sound that are missing before each frame."""
    lateness = lateness[np.maximum.accumulate(np.where(np.isfinite(lateness), np.arange(sizes.size), 0))]
    shortest_s = max(SHORTEST_GAP_S, SHORTEST_GAP_FRAMES * int(np.sort(sizes)[sizes.size // 2]) / rate)
    missing_s = np.zeros(sizes.size)
    for at in (1 + np.flatnonzero(np.diff(lateness) >= shortest_s)).tolist():
        lasting_s = stats.median(lateness[at : at + LASTING]) - stats.median(lateness[max(at - LASTING, 0) : at])
        missing_s[at] = min(lasting_s, lateness[at] - lateness[at - 1]) if lasting_s >= shortest_s else 0
    if start_s is not None and lateness[0] > start_s:
        missing_s[0] = lateness[0] - start_s
    return missing_s
