"""Tracks as tables of numbers: one row per cycle, closure or frame."""

from collections.abc import Callable
from typing import NamedTuple

from voicereport.analyzers import sff
from voicereport.columns import Column
from voicereport.measures.measure import Measure
from voicereport.measures.source import SUBHARMONICS
from voicereport.model import Closures, Cycles, Floats, PitchTrack


class Series(NamedTuple):
    """`tabulate` is filled by name, like an analyzer, and gives an array for each column."""

    columns: tuple[Column, ...]
    tabulate: Callable[..., dict[str, Floats]]
    kind: str = ""  # the kind of method that `--method` chooses
    summary: Measure | None = None  # for the whole recording, repeated on each row


def _cycles(cycles: Cycles) -> dict[str, Floats]:
    return {"time_s": cycles.times, "period_ms": 1000 * cycles.periods, "amplitude": cycles.amplitudes}


def _closures(gci: Closures) -> dict[str, Floats]:
    return {"time_s": gci.times, **gci.details}


def _pitch(pitch: PitchTrack) -> dict[str, Floats]:
    return {"time_s": pitch.times, "f0_hz": pitch.f0_hz, "strength": pitch.strength}


def _perceived(perceived_pitch: PitchTrack) -> dict[str, Floats]:
    return {"time_s": perceived_pitch.times, "f0_hz": perceived_pitch.f0_hz, "saliency": perceived_pitch.strength}


def _impulses(impulses: Closures) -> dict[str, Floats]:
    return _closures(impulses)


_FRAME = Column("time_s", "Time", "The frame's centre.", 3)
_F0 = Column("f0_hz", "F0", "Empty when unvoiced.", 1)

SERIES = {
    "cycles": Series(
        (
            Column("time_s", "Time", "The cycle's mark.", 5),
            Column("period_ms", "Period", "Time to the next mark; empty before a break.", 3),
            Column("amplitude", "Amplitude", "The amplitude that shimmer is measured on.", 4),
        ),
        _cycles,
        "cycles",
    ),
    "gci": Series((Column("time_s", "Time", "The glottal closure.", 5),), _closures, "gci"),
    "pitch": Series(
        (_FRAME, _F0, Column("strength", "Strength", "The method's evidence for this F0; higher is surer.", 3)),
        _pitch,
        "pitch",
    ),
    "sff": Series(
        (_FRAME, _F0, Column("saliency", "Saliency", "Normalised autocorrelation of the impulses.", 3)),
        _perceived,
        summary=SUBHARMONICS,
    ),
    "impulses": Series((Column("time_s", "Time", "The impulse.", 5), *sff.DETAILS), _impulses),
}
