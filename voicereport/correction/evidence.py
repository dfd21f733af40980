"""The tracks of a sustained vowel, or of speech, from which its room and its device are judged."""

from collections.abc import Sequence
from typing import NamedTuple

from voicereport.model import Cycles, Floats, Signal, Span


class Surroundings(NamedTuple):
    """A task within its recording, whose pauses show the background and the echoes."""

    signal: Signal  # at 16 kHz
    own: list[Span]  # the task, in order of time
    others: list[Span]  # the other sounds, which are no pauses


class TaskFrames(NamedTuple):
    """The task itself, about every 10 ms."""

    prominence_db: Floats  # its mean is the CPPS
    level_db: Floats
    f0_hz: Floats  # NaN where there is no voice
    strength: Floats  # the pitch tracker's correlation


class VowelEvidence(NamedTuple):
    surroundings: Surroundings
    frames: TaskFrames  # of the steady part
    correlations: Floats  # from which its HNR follows
    cycles: Cycles
    is_lossy: bool


class SpeechEvidence(NamedTuple):
    surroundings: list[Surroundings]  # one for each file
    frames: TaskFrames
    is_lossy: bool


class IndexEvidence(NamedTuple):
    avqi: float
    abi: float
    components: tuple[float, ...]  # of the one, and then of the other


class Evidence(NamedTuple):
    """Any of it may be missing."""

    vowels: Sequence[VowelEvidence] = ()  # one for each take
    speech: SpeechEvidence | None = None
    indices: IndexEvidence | None = None
