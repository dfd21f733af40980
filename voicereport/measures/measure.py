"""How a measure is declared."""

import enum
from typing import ClassVar, Self

from voicereport.columns import Values


class Basis(enum.Flag):
    """What a voice must have for a measure to mean anything."""

    NOTHING = 0
    PITCH = enum.auto()  # it is more voice than noise
    CYCLES = enum.auto()  # its cycles can be followed
    SUSTAINED = enum.auto()  # it is a sustained sound, and no running speech


class Measure(Values, frozen=True):
    """A group of a report's columns. `name` is its word in a pipeline's `measures`.

    In a pipeline with `trust`, a measure is withheld from a voice that lacks what it `rests_on`.
    """

    name: ClassVar[str]
    rests_on: ClassVar[Basis] = Basis.NOTHING

    def withheld(self) -> Self:
        """Return what is still reported when the measure is withheld."""
        return type(self)()
