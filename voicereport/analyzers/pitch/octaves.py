"""Finding the stretches of a pitch track that are an octave off. The method is ours.

A formant or a room can lift the second harmonic so far that each frame seems to repeat at half
the period. Over a whole stretch the odd harmonics tell: once the spectrum is flattened they are
strong, and a pulse is unlike whatever follows half a period later. A period-doubled voice has odd
harmonics too, but its every pulse is like the next, so it keeps its pulse rate. Where it
slips into pairs so unlike that the track halves, the stretch beside that shows what the rate is.

The constants were tuned on Saarbrücken vowels in rooms, and on synthetic period-doubled vowels.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.dsp import lpc, stats
from voicereport.dsp.filters import butterworth, moving_median
from voicereport.dsp.frames import decibels, excerpt, frames_at
from voicereport.dsp.peaks import row_peaks
from voicereport.model import Floats, Indices, Mask, Samples, Signal

JUMP_OCTAVES = 0.3  # ends a stretch,
LONGEST_GAP = 4  # as do more unvoiced frames than this
FEWEST_FRAMES = 8  # in a stretch that can be judged
STRIDE = 6  # frames
MOST_EXAMINED = 100  # frames of a stretch
SUSPECT = 0.002  # the waveform repeats this much better after two periods than after one,
SUSPECT_SHARE = 0.3  # and this share of what failed to repeat
FLATTENING_ORDER = 8  # a finer filter would fit the alternation of a period-doubled voice
FLATTENED_BAND_HZ = 2500  # above this, a flattened signal is mostly noise
TWIN_TOLERANCE = 0.2  # periods: pulses that alternate in timing are still twins
WEAKEST_FIRST_DB = -22  # under the second harmonic; the subharmonic of a period-doubled voice is mostly weaker
UNLIKE = 0.3  # flattened, it repeats this much better after two periods; amplitude doubling of 50 % stays under
SAME_OCTAVES = 0.2  # stretches this near have the same pitch
FIRM_FRAMES = 30  # a stretch this long,
FIRM_CORRELATION = 0.85  # which repeats this well and is not refuted, shows the pulse rate;
SUBHARMONIC_DB = -10  # one beside it at half that rate has paired pulses if its first harmonic is this weak,
FIRM_SHARE = 0.15  # and if the firm one has this share of its length: an onset does not overrule a whole vowel


class Verdict(NamedTuple):
    """For each frame of a track."""

    lower: Floats  # in octaves, the pitch to expect where the track reads too high; NaN elsewhere
    halved: Mask  # where it reads a pair of pulses as one cycle


class _Stretch(NamedTuple):
    """Voiced frames with no jump of pitch and no long gap between them."""

    frames: Indices
    octaves: Floats  # the smoothed pitch of each
    positions: Floats  # in samples, of the frames that are examined
    periods: Floats  # in samples, of the same
    once: float  # the correlation after one period
    twice: float  # and after two

    @property
    def is_suspect(self) -> bool:
        gain = self.twice - self.once
        return self.frames.size >= FEWEST_FRAMES and gain > max(SUSPECT, SUSPECT_SHARE * (1 - self.once))

    @property
    def is_firm(self) -> bool:
        return self.frames.size >= FIRM_FRAMES and self.once > FIRM_CORRELATION


def examine(narrow: Signal, f0_hz: Floats, hop: int) -> Verdict:
    """Judge each stretch of a pitch track whose frames are `hop` samples apart."""
    verdict = Verdict(np.full(f0_hz.size, np.nan), np.zeros(f0_hz.size, bool))
    stretches = _stretches_of(narrow, f0_hz, hop)
    are_high = [each.is_suspect and _is_doubled(narrow, each.positions, each.periods) for each in stretches]
    for at, stretch in enumerate(stretches):
        if are_high[at]:
            verdict.lower[stretch.frames] = stretch.octaves - 1
        near = range(max(at - 2, 0), min(at + 3, len(stretches)))
        witnesses = [stretches[k] for k in near if k != at and stretches[k].is_firm and not are_high[k]]
        verdict.halved[stretch.frames] = bool(witnesses) and _is_halved(narrow, stretch, witnesses)
    return verdict


def _stretches_of(narrow: Signal, f0_hz: Floats, hop: int) -> list[_Stretch]:
    voiced = np.flatnonzero(f0_hz > 0)
    if voiced.size < FEWEST_FRAMES:
        return []
    octaves = moving_median(np.log2(f0_hz[voiced]), 4)
    positions = float(hop) * voiced
    periods = narrow.rate / 2**octaves
    begins = np.append(True, (np.abs(np.diff(octaves)) > JUMP_OCTAVES) | (np.diff(voiced) > LONGEST_GAP))
    edges = np.append(np.flatnonzero(begins), voiced.size).tolist()
    # The correlations of all stretches are found at once, in some of their frames.
    numbers = (np.cumsum(begins) - 1)[::STRIDE]
    counts = np.maximum(np.bincount(numbers, minlength=len(edges) - 1), 1)
    once, twice = (
        np.bincount(numbers, _correlation(narrow.samples, positions[::STRIDE], periods[::STRIDE], times), counts.size)
        / counts
        for times in (1, 2)
    )
    stretches = []
    for at, (start, stop) in enumerate(pairwise(edges)):
        some = slice(start, stop, max(2, (stop - start) // MOST_EXAMINED))
        stretches.append(
            _Stretch(voiced[start:stop], octaves[start:stop], positions[some], periods[some], once[at], twice[at])
        )
    return stretches


def _is_halved(narrow: Signal, stretch: _Stretch, witnesses: list[_Stretch]) -> bool:
    """Tell whether the stretch reads pairs of pulses, as firm ones beside it that lie an octave higher suggest."""
    higher = [each for each in witnesses if abs(each.octaves.mean() - stretch.octaves.mean() - 1) < SAME_OCTAVES]
    is_witnessed = sum(each.frames.size for each in higher) >= FIRM_SHARE * stretch.frames.size
    if stretch.frames.size < FEWEST_FRAMES or not is_witnessed:
        return False
    return _first_over_second_db(narrow.samples, stretch.positions, stretch.periods) < SUBHARMONIC_DB


def _is_doubled(narrow: Signal, positions: Floats, periods: Floats) -> bool:
    """Tell whether the track reads an octave too high: its odd harmonics are strong, and no pulse has a twin."""
    if _first_over_second_db(narrow.samples, positions, 2 * periods) < WEAKEST_FIRST_DB:
        return False
    margin = round(5 * periods.max())
    start = int(positions[0]) - margin
    part = Signal(excerpt(narrow.samples, start, int(positions[-1]) + margin), narrow.rate)
    positions = positions - start
    residual = lpc.residual(part, order=FLATTENING_ORDER, window_s=0.04, smoothing_hz=20, floor=1e-6, emphasise=False)
    flat = butterworth(residual, FLATTENED_BAND_HZ, high=False).samples
    half_width = int(TWIN_TOLERANCE * periods.mean()) + 2
    once, twice = (
        stats.mean(_correlation(flat, positions, periods, times, length=1, half_width=half_width)) for times in (1, 2)
    )
    return twice - once >= UNLIKE


def _correlation(
    samples: Samples, positions: Floats, periods: Floats, times: int, length: int = 2, half_width: int = 3
) -> Floats:
    """Return the best correlation of `length` periods with those about `times` periods later."""
    windows = (length * periods).astype(np.intp)
    lags = np.rint(times * periods).astype(np.intp)
    starts = (positions - (windows + lags) // 2).astype(np.intp)
    found = kernels.periodicity.near_periods(samples, starts, windows, lags - half_width, 2 * half_width + 1)
    return row_peaks(np.fmax(found, 0), 1, 2 * half_width)[1]


def _first_over_second_db(samples: Samples, positions: Floats, periods: Floats) -> float:
    """Return the median difference of the first two harmonics, each over four periods."""
    size = int(4 * periods.max())
    phases = ((np.arange(size) - size / 2) / periods[:, None]).astype(np.float32)
    frames = frames_at(samples, (positions - size // 2).astype(np.intp), size)
    tapered = frames * np.cos(np.pi * np.clip(phases / 4, -0.5, 0.5)) ** 2
    first, second = (
        sum(np.einsum("ij,ij->i", tapered, wave(2 * np.pi * each * phases)) ** 2 for wave in (np.cos, np.sin))
        for each in (1, 2)
    )
    return stats.median(decibels(np.asarray(first)) - decibels(np.asarray(second)))
