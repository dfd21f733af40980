"""Finding the stretches of a pitch track that are an octave off. The method is ours.

A formant or a room can lift the second harmonic so far that each frame seems to repeat at half
the period. Over a whole stretch the odd harmonics tell: once the spectrum is flattened they are
strong, and a pulse is unlike whatever follows half a period later. A period-doubled voice has odd
harmonics too, but its every pulse is like the next, so it keeps its pulse rate. Where it
slips into pairs so unlike that the track halves, the stretch beside that shows what the rate is.

The constants were tuned on Saarbrücken vowels in rooms, and on synthetic period-doubled vowels.
"""

from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.dsp import lpc, stats
from voicereport.dsp.filters import butterworth, moving_median
from voicereport.dsp.frames import decibels, excerpt, frames_at
from voicereport.dsp.peaks import row_peaks
from voicereport.model import Floats, Mask, Samples, Signal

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
SOMEWHAT_UNLIKE = 0.12  # is enough if the take has the lower pitch elsewhere,
ELSEWHERE_SHARE = 0.15  # in this share of its frames
UPHELD_SHARE = 0.5  # but nothing is, if this share of the frames has the higher pitch unrefuted
SAME_OCTAVES = 0.2  # stretches this near have the same pitch
FIRM_FRAMES = 30  # a stretch this long,
FIRM_LIKENESS = 0.85  # which repeats this well and is not refuted, shows the pulse rate;
SUBHARMONIC_DB = -10  # one beside it at half that rate has paired pulses if its first harmonic is this weak,
FIRM_SHARE = 0.15  # and if the firm one has this share of its length: an onset does not overrule a whole vowel
RINGING_OCTAVES = 1.4  # above the take's median, a stretch may be a formant rung by noise,
RINGING_LIKENESS = 0.75  # and is if it repeats less than this after two periods


class Verdict(NamedTuple):
    """For each frame of a track."""

    lower: Floats  # in octaves, the pitch to expect where the track reads too high; NaN elsewhere
    halved: Mask  # where it reads a pair of pulses as one cycle


def examine(narrow: Signal, f0_hz: Floats, hop: int) -> Verdict:
    """Frames are `hop` samples apart."""
    verdict, voiced = Verdict(np.full(f0_hz.size, np.nan), np.zeros(f0_hz.size, bool)), np.flatnonzero(f0_hz > 0)
    if voiced.size < FEWEST_FRAMES:
        return verdict
    octaves = moving_median(np.log2(f0_hz[voiced]), 4)
    joined = np.diff(voiced) <= LONGEST_GAP
    begins = np.append(True, (np.abs(np.diff(octaves)) > JUMP_OCTAVES) | ~joined)
    stretches, places, periods = np.cumsum(begins) - 1, float(hop) * voiced, narrow.rate / 2**octaves
    edges = np.append(np.flatnonzero(begins), voiced.size)
    sizes, some = np.diff(edges), slice(None, None, STRIDE)
    counts = np.maximum(np.bincount(stretches[some], minlength=sizes.size), 1)
    once, twice = (
        np.bincount(stretches[some], _likeness(narrow.samples, places[some], periods[some], times), sizes.size) / counts
        for times in (1, 2)
    )

    def examined(at: int) -> tuple[Floats, Floats]:
        part = slice(edges[at], edges[at + 1], max(2, sizes[at] // MOST_EXAMINED))
        return places[part], periods[part]

    usual, heights = stats.median(octaves), np.bincount(stretches, octaves) / sizes
    ringing, doubled = (heights > usual + RINGING_OCTAVES) & (twice < RINGING_LIKENESS), np.zeros(sizes.size, bool)
    for at in np.flatnonzero(
        (twice - once > np.maximum(SUSPECT, SUSPECT_SHARE * (1 - once))) & (sizes >= FEWEST_FRAMES) & ~ringing
    ).tolist():
        is_lower_elsewhere = np.mean(np.abs(octaves - heights[at] + 1) < SAME_OCTAVES) >= ELSEWHERE_SHARE
        doubled[at] = _is_doubled(narrow, *examined(at), is_lower_elsewhere=bool(is_lower_elsewhere))
    for at in np.flatnonzero(doubled).tolist():
        doubled[at] = (
            sizes[~doubled & (np.abs(heights - heights[at]) < SAME_OCTAVES)].sum() < UPHELD_SHARE * voiced.size
        )
    verdict.lower[voiced] = np.where(ringing[stretches], usual, np.where(doubled[stretches], octaves - 1, np.nan))

    is_firm = (sizes >= FIRM_FRAMES) & ~doubled & ~ringing & (once > FIRM_LIKENESS)
    for at in np.flatnonzero(sizes >= FEWEST_FRAMES).tolist():
        near = slice(max(at - 2, 0), at + 3)
        above = is_firm[near] & (np.abs(heights[near] - heights[at] - 1) < SAME_OCTAVES)
        is_witnessed = sizes[near][above].sum() >= FIRM_SHARE * sizes[at]
        if is_witnessed and _first_over_second_db(narrow.samples, *examined(at)) < SUBHARMONIC_DB:
            verdict.halved[voiced[edges[at] : edges[at + 1]]] = True
    return verdict


def _is_doubled(narrow: Signal, places: Floats, periods: Floats, *, is_lower_elsewhere: bool) -> bool:
    if _first_over_second_db(narrow.samples, places, 2 * periods) < WEAKEST_FIRST_DB:
        return False
    margin = round(5 * periods.max())
    start = int(places[0]) - margin
    part, places = Signal(excerpt(narrow.samples, start, int(places[-1]) + margin), narrow.rate), places - start
    residual = lpc.residual(part, order=FLATTENING_ORDER, window_s=0.04, smoothing_hz=20, floor=1e-6, emphasise=False)
    flat, reach = butterworth(residual, FLATTENED_BAND_HZ, high=False).samples, int(TWIN_TOLERANCE * periods.mean()) + 2
    once, twice = (stats.mean(_likeness(flat, places, periods, times, length=1, reach=reach)) for times in (1, 2))
    return twice - once >= (SOMEWHAT_UNLIKE if is_lower_elsewhere else UNLIKE)


def _likeness(samples: Samples, places: Floats, periods: Floats, times: int, length: int = 2, reach: int = 3) -> Floats:
    """The best correlation of `length` periods with those about `times` periods later."""
    windows, lags = (length * periods).astype(np.intp), np.rint(times * periods).astype(np.intp)
    starts = (places - (windows + lags) // 2).astype(np.intp)
    found = kernels.periodicity.near_periods(samples, starts, windows, lags - reach, 2 * reach + 1)
    return row_peaks(np.fmax(found, 0), 1, 2 * reach)[1]


def _first_over_second_db(samples: Samples, places: Floats, periods: Floats) -> float:
    """The median difference of the first two harmonics, each over four periods."""
    size = int(4 * periods.max())
    phases = ((np.arange(size) - size / 2) / periods[:, None]).astype(np.float32)
    frames = frames_at(samples, (places - size // 2).astype(np.intp), size)
    tapered = frames * np.cos(np.pi * np.clip(phases / 4, -0.5, 0.5)) ** 2
    first, second = (
        sum(np.einsum("ij,ij->i", tapered, wave(2 * np.pi * each * phases)) ** 2 for wave in (np.cos, np.sin))
        for each in (1, 2)
    )
    return stats.median(decibels(np.asarray(first)) - decibels(np.asarray(second)))
