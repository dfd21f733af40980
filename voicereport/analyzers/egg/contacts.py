"""Closing and opening instants from an electroglottograph. The signal rises with contact.

1. A zero-phase high-pass removes drift, and a low-pass removes hiss.
2. Each rise through a good part of the local range is a closing. No period is assumed, so creak
   and double pulses are followed.
3. The closing instant is the steepest point of the rise; the opening instant follows the chosen rule.
4. A signal without distinct closings gives no cycles, and says why.

The constants are ours unless they name an author.
"""

from typing import Annotated, ClassVar, Literal

import numpy as np
from msgspec import Struct

from voicereport import kernels
from voicereport.analyzers.egg.contact_shape import Landmarks, Shapes, doubled_openings, shapes_of
from voicereport.columns import Column
from voicereport.dsp import stats
from voicereport.dsp.filters import butterworth
from voicereport.dsp.frames import runs
from voicereport.dsp.peaks import largest_between, refine, turning_points
from voicereport.dsp.resample import normalise, resample
from voicereport.model import Closures, Cycles, Floats, Indices, Mask, PitchTrack, Samples, Signal
from voicereport.settings import Settings, between, means

RATE_HZ = 22050  # keeps the edge of a closing, which reaches about 10 kHz
HOWARD_LEVEL = 3 / 7  # of the cycle's range (Howard)
OUTLINE_HZ = 1500  # cycles are told apart below this
RANGE_BLOCK = 44  # samples: 2 ms
LOCAL_SWING = 0.25  # a closing spans this share of the local range
GLOBAL_SWING = 0.06  # and this share of the recording's
NEIGHBOUR_STEEPNESS = 0.2  # and is this steep, beside the closings on both sides
LEAST_CLARITY = 4.5  # a closing's slope over the slope's noise
LEAST_STEEPNESS = 1.15  # slope over that of a sine of the same size and period (Ternström's Q-delta)
LEAST_RUN = 3  # closings in a row
PITCH_STEP_S = 0.005  # as for the default pitch track

DETAILS = (
    Column("oq", "EGG Oq", "Open quotient of the cycle that starts here, by `egg.oq_method`.", 3),
    Column("opening_s", "Opening", "The next opening instant.", 4),
    Column("qci", "Qci", "The area under the cycle, scaled to 1 by 1; a sine gives 0.5.", 3),
    Column("qdelta", "QΔ", "The steepest rise over that of a sine of the same size and period.", 2),
    Column("speed_quotient", "Speed quot.", "The time of the rise over that of the fall, from 10 to 90 %.", 3),
)


class EggSettings(Settings, frozen=True):
    """Electroglottograph analysis."""

    section: ClassVar[str] = "egg"
    oq_method: Annotated[Literal["howard", "degg", "threshold"], means("How the open phase is found")] = "howard"
    threshold: Annotated[float, between(0.05, 0.95, "Contact level for `threshold`, as a share of the range")] = 0.35
    highpass_hz: Annotated[float, between(1, 200, "Drift below this is removed")] = 30
    lowpass_hz: Annotated[float, between(1500, 9000, "Noise above this is removed")] = 4000
    f0_min_hz: Annotated[float, between(10, 500, "Closings further apart than one such period span a break")] = 25

    def __post_init__(self) -> None:
        self.require_order("highpass_hz", "lowpass_hz")


class Contacts(Struct, frozen=True, eq=False):
    """The EGG's cycles. If there are none, `fault` is "flat", "noisy" or "no_contact"."""

    closings: Floats
    openings: Floats
    oq: Floats
    cycles: Cycles
    conditioned: Signal
    shapes: Shapes
    has_two_openings: Mask
    fault: str = ""

    def rates_at(self, times: Floats) -> Floats:
        """Return one over the period of the cycle that each time falls in."""
        return 1 / np.append(np.nan, self.cycles.periods)[np.searchsorted(self.cycles.times, times)]


def find_contacts(egg: Signal, settings: EggSettings) -> Contacts:
    conditioned = resample(normalise(egg), RATE_HZ)
    conditioned = butterworth(conditioned, settings.highpass_hz, high=True)
    conditioned = butterworth(conditioned, settings.lowpass_hz, high=False, order=4)
    wave = conditioned.samples
    outline = butterworth(conditioned, OUTLINE_HZ, high=False).samples
    troughs, crests = _rises(outline)
    if troughs.size < LEAST_RUN:
        return _without_cycles(conditioned, "flat")
    slope = np.gradient(wave)
    peaks = largest_between(slope, troughs, crests + 1)
    steep = _steep_beside_neighbours(slope[peaks], peaks, RATE_HZ / settings.f0_min_hz)
    troughs, crests, peaks = troughs[steep], crests[steep], peaks[steep]
    # Closings are brief, so the median of what the outline lacks is noise. 1.48 turns it into an SD.
    noise = 1.48 * stats.median(np.abs(slope[::7] - np.gradient(outline)[::7])) + 1e-9
    clear = slope[peaks] > LEAST_CLARITY * noise
    linked = (np.diff(peaks) < RATE_HZ / settings.f0_min_hz) & clear[:-1] & clear[1:]
    for start, stop in runs(linked):
        linked[start:stop] = stop - start >= LEAST_RUN - 1
    sizes = (wave[crests] - wave[troughs]).astype(float)
    if np.sum(sizes[:-1][linked] ** 2) <= 0.5 * np.sum(sizes[:-1] ** 2):
        return _without_cycles(conditioned, "noisy")
    steepness = slope[peaks[:-1]] * np.diff(peaks) / (np.pi * np.maximum(sizes[:-1], 1e-9))
    if not stats.median(steepness[linked]) >= LEAST_STEEPNESS:
        return _without_cycles(conditioned, "no_contact")

    closings = refine(slope, peaks)[0]
    landmarks = _landmarks(wave, closings, troughs)
    openings, oq = _open_phases(wave, slope, landmarks, settings)
    halfway = kernels.filters.crossings(wave, troughs, crests, wave[troughs] + sizes / 2, True)
    marks = _steadier(closings, np.where(np.isnan(halfway), closings, halfway), linked)
    follows = np.append(linked, False)
    keep = follows | np.roll(follows, 1)
    periods, openings, oq, doubled, *shapes = (
        np.where(follows, np.append(each, np.nan), np.nan)[keep]
        for each in (np.diff(marks), openings, oq, doubled_openings(outline, closings), *shapes_of(wave, landmarks))
    )
    cycles = Cycles(marks[keep] / RATE_HZ, periods / RATE_HZ, sizes[keep])
    return Contacts(closings[keep] / RATE_HZ, openings / RATE_HZ, oq, cycles, conditioned, Shapes(*shapes), doubled > 0)


def find_closures(contacts: Contacts) -> Closures:
    return Closures(contacts.closings, {"oq": contacts.oq, "opening_s": contacts.openings} | contacts.shapes._asdict())


def track_pitch(contacts: Contacts, settings: EggSettings) -> PitchTrack:
    times = np.arange(0, contacts.conditioned.duration_s, PITCH_STEP_S)
    f0 = contacts.rates_at(times)
    return PitchTrack(times, f0, np.full(times.size, np.nan), PITCH_STEP_S, settings.f0_min_hz, OUTLINE_HZ)


def _without_cycles(conditioned: Signal, fault: str) -> Contacts:
    none = np.zeros(0)
    return Contacts(none, none, none, Cycles(none, none, none), conditioned, Shapes(none, none, none), none > 0, fault)


def _rises(outline: Samples) -> tuple[Indices, Indices]:
    """The trough and the crest of each large rise."""
    points = turning_points(outline, RANGE_BLOCK, LOCAL_SWING, GLOBAL_SWING)
    pairs = points[: points.size // 2 * 2].reshape(-1, 2)
    pairs = pairs[pairs[:, 0] > 0]  # a rise cut by the start of the file has no known trough
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def _steep_beside_neighbours(slopes: Samples, peaks: Indices, longest: float) -> Mask:
    """Tell which edges are steep. This rules out the slow swells in an open phase, which the high-pass leaves between
    creaky pulses.
    """
    near = np.diff(peaks) < longest
    before = np.append(np.nan, np.where(near, slopes[:-1], np.nan))
    after = np.append(np.where(near, slopes[1:], np.nan), np.nan)
    return ~(slopes < NEIGHBOUR_STEEPNESS * np.fmin(before, after))


def _landmarks(wave: Samples, closings: Floats, troughs: Indices) -> Landmarks:
    at = np.rint(closings).astype(np.intp)
    tops = largest_between(wave, at[:-1], troughs[1:])
    return Landmarks(troughs, closings, tops, largest_between(wave, tops, at[1:], -1))


def _open_phases(wave: Samples, slope: Samples, landmarks: Landmarks, settings: EggSettings) -> tuple[Floats, Floats]:
    """The opening instant and the open quotient of each cycle between two closings."""
    troughs, closings, tops, bottoms = landmarks
    stops = np.rint(closings[1:]).astype(np.intp)
    low = wave[bottoms].astype(float)
    size = wave[tops] - wave[bottoms]
    contact_from = closings[:-1]
    if settings.oq_method == "degg":
        openings = refine(-slope, largest_between(slope, tops, bottoms, -1))[0]
    else:
        level = low + size * (HOWARD_LEVEL if settings.oq_method == "howard" else settings.threshold)
        openings = kernels.filters.crossings(wave, tops, stops, level, False)
        if settings.oq_method == "threshold":
            contact_from = kernels.filters.crossings(wave, troughs[:-1].copy(), tops, level, True)
    oq = 1 - (openings - contact_from) / np.diff(closings)
    return openings, np.where((oq > 0) & (oq < 1), oq, np.nan)


def _steadier(peaks: Floats, crossings: Floats, linked: Mask) -> Floats:
    """Return, of two timings of the same closings, the one with less jitter.

    Noise and doubled dEGG peaks disturb the first, leftover drift the second, and either only adds.
    """
    changes = [stats.mean(np.abs(np.diff(np.where(linked, np.diff(marks), np.nan)))) for marks in (peaks, crossings)]
    return crossings if changes[1] < changes[0] else peaks
