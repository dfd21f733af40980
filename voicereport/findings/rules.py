"""The terms in which the table of findings is written."""

import enum
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple


class Kind(enum.Enum):
    ATTENTION = "attention"  # the user should act
    NOTE = "note"  # worth knowing, with nothing to do
    VOICE = "voice"  # the voice is like that


class Reach(enum.Enum):
    """Which of a visit's tasks a fault bears on."""

    SOUND = enum.auto()  # the one that it was found in
    FILE = enum.auto()  # all that were taken from the same file
    ROOM = enum.auto()  # those, and the tasks in which it cannot be looked for, since they share the room


class Family(enum.Flag):
    """Measures that the same faults disturb."""

    NONE = 0
    PITCH = enum.auto()
    JITTER = enum.auto()
    SHIMMER = enum.auto()
    NOISE = enum.auto()
    INDEX = enum.auto()
    EGG = enum.auto()
    TIME = enum.auto()
    SOFT = enum.auto()
    LOUD = enum.auto()
    QUALITY = JITTER | SHIMMER | NOISE | INDEX
    ROOM_BOUND = SHIMMER | NOISE | INDEX  # these measure the room too, unless they are corrected


class Wording(NamedTuple):
    """One way in which a finding is told. The text is a template for the finding's details."""

    text: str
    kind: Kind | None = None  # if it differs from the rule's
    hint: str = ""  # a sentence that names an option or a command, and so is left off a sheet


class Rule(NamedTuple):
    kind: Kind
    meaning: str  # which is also what is told, unless one of the `cases` applies
    cure: str
    hint: str = ""
    spoils: Family = Family.NONE  # these measures are not judged
    blurs: Family = Family.NONE  # these are doubtful, but by the voice or the task, and so are still judged
    reach: Reach = Reach.SOUND
    heard_in: tuple[str, ...] = ()  # for Reach.ROOM, the tasks in which it is looked for
    is_corrected_for: bool = False  # a corrected value allows for it
    is_uncorrectable: bool = False  # what it takes from a sound is gone, so that sound gets no correction
    reason: str = ""  # a few words on why a value is not judged
    trait: str = ""  # its word in the column `voice_findings`
    cases: Mapping[str, Wording | str] = MappingProxyType({})

    @property
    def message(self) -> str:
        return f"{self.meaning} {self.hint}".strip()

    @property
    def is_note_if_corrected(self) -> bool:
        """Jitter has no corrected value, so a fault that spoils it still asks for attention."""
        return self.is_corrected_for and not self.spoils & Family.JITTER

    def wording(self, case: str) -> Wording:
        wording = self.cases[case] if case else Wording(self.meaning, hint=self.hint)
        return Wording(wording) if isinstance(wording, str) else wording
