"""How a task of a visit is declared."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from voicereport.columns import Group, Row
from voicereport.findings.finding import Finding
from voicereport.tasks.visit import Visit

SoundKind = Literal["held", "speech", "hiss", "syllables", "any"]


class TaskResult(NamedTuple):
    values: Row  # by column
    findings: Sequence[Finding] = ()


class Measuring(NamedTuple):
    """A task's columns, and how they are filled. Tasks that are measured together share one."""

    groups: Callable[[tuple[str, ...]], Sequence[Group]]  # given the pipeline's measures
    measure: Callable[[Visit], TaskResult]
    position: float = 50  # of its columns among those of the other tasks; the vowel's come last, at 100


class Task(NamedTuple):
    name: str  # in `--order`, in `missing`, and as the key of its words in a pipeline
    label: str
    sound: SoundKind  # a name declares nothing for a recording that sounds otherwise
    gives: str
    words: str  # a hyphen joins the words of a phrase; English, German, Dutch, French, Spanish, Italian, Portuguese
    measuring: Measuring | None = None
    prompt: str = ""  # how `record` asks for it, unless the protocol has its own words
    is_ordinary: bool = False  # its sounds compete to be the visit's vowel or its speech, and need no name
    is_asked_for: bool = False  # a visit without it lists it in `missing`
    stands_in_for: tuple[str, ...] = ()  # the tasks that are not missing if this one is there
    fills: str = ""  # a column; if the task is there and this stays empty, it has failed
    needs_calibration: bool = False  # to fill that column
