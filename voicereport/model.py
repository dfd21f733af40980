"""What flows between the layers.

Times in a track are seconds from the start of the signal that it was found in; add
`Recording.start_s` for the time in the file. An undefined value is NaN.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from voicereport.findings.finding import Finding

Samples = np.ndarray[Any, np.dtype[np.float32]]
Floats = np.ndarray[Any, np.dtype[np.floating[Any]]]  # float64 wherever a kernel takes it
Indices = np.ndarray[Any, np.dtype[np.intp]]
Mask = np.ndarray[Any, np.dtype[np.bool_]]
Spectra = np.ndarray[Any, np.dtype[np.complexfloating[Any, Any]]]
Kind = Literal["vowel", "glide", "speech", "other"]
Weighting = Literal["C", "A", "Z"]


class Span(NamedTuple):
    start_s: float
    end_s: float

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    def shifted(self, by_s: float) -> "Span":
        return Span(self.start_s + by_s, self.end_s + by_s)

    def __and__(self, other: "Span") -> "Span":
        """Return the time that both cover. Its length is 0 if they do not meet."""
        start_s = max(self.start_s, other.start_s)
        return Span(start_s, max(min(self.end_s, other.end_s), start_s))

    def covers(self, other: "Span") -> bool:
        return self.start_s <= other.start_s and other.end_s <= self.end_s

    def holds(self, times: Floats) -> Mask:
        return (times >= self.start_s) & (times <= self.end_s)


ALL = Span(0, np.inf)  # of any recording


VOWELS = "aeiou"
PATIENT, EXAMINER = "patient", "examiner"


class Part(NamedTuple):
    """One task of a sitting, or a sound between them."""

    span: Span
    kind: Kind
    vowel: str = ""  # one of VOWELS, if that is sure
    level_db: float = 0.0  # beside the recording's peak
    is_unsure: bool = False  # whether a pause in or beside it is a voice break, or lies between two takes
    speaker: str = PATIENT

    @property
    def label(self) -> str:
        return self.vowel if self.kind == "vowel" and self.vowel else self.kind

    @staticmethod
    def labelled(label: str, span: Span) -> "Part | None":
        """Return the part that has this `label`, if any has."""
        kinds: tuple[Kind, ...] = get_args(Kind)
        known = [*(Part(span, kind) for kind in kinds), *(Part(span, "vowel", vowel) for vowel in VOWELS)]
        return next((part for part in known if part.label == label), None)


class Calibration(NamedTuple):
    offset_db: float  # the sound level of an RMS of full scale
    weighting: Weighting = "C"
    distance_cm: float | None = None  # from the mouth, if the user has said
    file: str | None = None  # of its tone, which is no part of a visit even if it lies among its files


class Extent(NamedTuple):
    mean: float
    peak: float  # the largest distance from the mean; 0 if the samples are all equal

    @staticmethod
    def of(low: float, high: float, find_mean: Callable[[], float]) -> "Extent":
        if not high - low > 1e-30:
            return Extent(low, 0.0)
        mean = float(find_mean())
        return Extent(mean, max(high - mean, mean - low))


@dataclass(frozen=True, eq=False, repr=False)
class Signal:
    """One channel. Samples are finite, contiguous float32, which holds 24-bit audio exactly."""

    samples: Samples
    rate: int

    def __repr__(self) -> str:
        return f"<Signal: {self.duration_s:.2f} s at {self.rate} Hz>"

    @property
    def size(self) -> int:
        return self.samples.size

    @property
    def duration_s(self) -> float:
        return self.size / self.rate

    @cached_property
    def extent(self) -> Extent:
        low, high = (float(self.samples.min()), float(self.samples.max())) if self.samples.size else (0.0, 0.0)
        return Extent.of(low, high, self.samples.mean)

    def part(self, start: int, stop: int) -> "Signal":
        """Return the samples from `start` to `stop`, as a slice would."""
        return Signal(self.samples[start:stop], self.rate)


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """A microphone signal, an EGG, or both, over the same stretch of a file."""

    file: str
    voice: Signal | None
    egg: Signal | None = None
    duration_s: float = 0.0  # of the whole file
    start_s: float = 0.0
    segment: str = ""
    channels: str = ""  # which signals were chosen, in words
    findings: tuple[Finding, ...] = ()  # of the file, as it was read
    options: tuple[tuple[str, object], ...] = ()  # that it was loaded with
    gaps: tuple[Span, ...] = ()  # where the file has lost sound, in the time of this part
    part_label: str = ""  # from a tier of parts, which says what this is
    calibration: Calibration | None = None
    microphones: tuple[int, ...] = ()  # the file's channels that are no EGG, from 1; the first is `voice`
    interval: Span | None = None  # what is to be measured, if the sound around that is held only as its context

    def __repr__(self) -> str:
        signals = " and ".join(name for name, signal in (("microphone", self.voice), ("EGG", self.egg)) if signal)
        return f"<Recording {self.file}: {self.length_s:.2f} s at {self.leading.rate} Hz, {signals or 'no signal'}>"

    @property
    def length_s(self) -> float:
        """The length of the part that is held."""
        return self.leading.duration_s

    @property
    def leading(self) -> Signal:
        """The microphone signal, or else the EGG."""
        return self.voice or self.egg or Signal(np.zeros(0, np.float32), 1)


@dataclass(frozen=True, eq=False, repr=False)
class PitchTrack:
    """F0 at evenly spaced frames; NaN where unvoiced."""

    times: Floats
    f0_hz: Floats
    strength: Floats
    step_s: float
    floor_hz: float
    ceiling_hz: float
    locally_voiced: Mask | None = None  # voicing frame by frame, if it differs from the path's
    strength_is_correlation: bool = False  # of the whole signal, so that HNR follows from it
    lost: Mask | None = None  # frames at a dropout, which are neither voiced nor unvoiced

    def __repr__(self) -> str:
        return f"<PitchTrack: {self.times.size} frames, {self.voiced.sum()} voiced{_median_hz(self.f0_hz)}>"

    @property
    def voiced(self) -> Mask:
        return np.isfinite(self.f0_hz)

    def within(self, span: Span) -> "PitchTrack":
        keep = span.holds(self.times)
        local, lost = (None if mask is None else mask[keep] for mask in (self.locally_voiced, self.lost))
        frames = {"times": self.times[keep], "f0_hz": self.f0_hz[keep], "strength": self.strength[keep]}
        return replace(self, locally_voiced=local, lost=lost, **frames)  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False, repr=False)
class Cycles:
    """One mark per vocal cycle, in rising order."""

    times: Floats
    periods: Floats  # seconds to the next mark; NaN before a break and at the last mark
    amplitudes: Floats
    timing_sd_s: Floats | None = None  # how far noise may have moved each mark
    amplitude_sd: Floats | None = (
        None  # how far the recording's noise may have changed each amplitude, as a share of it
    )
    echoes: Floats | None = None  # around each mark: 0 with none, and about 1.3 where they are as loud as the voice
    residual_shares: Floats | None = None  # the share of each cycle's power that is unlike its neighbours
    lost: Mask | None = None  # whether a dropout follows the mark; its period is then NaN, but this is no break

    def __repr__(self) -> str:
        return f"<Cycles: {self.times.size} marks{_median_hz(1 / self.periods)}>"

    def within(self, span: Span) -> "Cycles":
        return self.take(span.holds(self.times))

    def take(self, keep: Mask) -> "Cycles":
        """A mark whose next one is left out loses its period."""
        parts = {name: None if values is None else values[keep] for name, values in vars(self).items()}
        cycles = Cycles(**parts)  # type: ignore[arg-type]
        cycles.periods[~np.append(keep[1:], False)[: keep.size][keep]] = np.nan
        return cycles


@dataclass(frozen=True, eq=False, repr=False)
class Closures:
    """Glottal closure instants, and what the method knows of each, by column name."""

    times: Floats
    details: dict[str, Floats] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Closures: {self.times.size} instants{''.join(f', {name}' for name in self.details)}>"


@dataclass(frozen=True, eq=False, repr=False)
class FormantTrack:
    """The resonances of the vocal tract in each voiced frame; NaN where one is not clear."""

    times: Floats
    f0_hz: Floats
    centres_hz: Floats  # a row for each frame, and a column for each of F1 to F4
    bandwidths_hz: Floats  # the same

    def __repr__(self) -> str:
        return f"<FormantTrack: {self.times.size} voiced frames>"


def _median_hz(f0_hz: Floats) -> str:
    known = f0_hz[np.isfinite(f0_hz)]
    return f", median {np.median(known):.1f} Hz" if known.size else ""
