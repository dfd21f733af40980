"""What the sorting has decided so far. A step returns one of these, and the results of several are added up."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from voicereport.analysis.uncut import Take, UncutRecording
from voicereport.findings.finding import Finding
from voicereport.phrases import Phrase
from voicereport.tasks.sounds import Declared, LeftOut


class Candidate(NamedTuple):
    """Sounds that may yet be the visit's vowel or its speech."""

    task: str | None  # that a name, a label or the order has given them
    take: Take


class Decided(NamedTuple):
    candidates: tuple[Candidate, ...] = ()
    declared: tuple[Declared, ...] = ()
    named: frozenset[str] = frozenset()
    left_out: tuple[LeftOut, ...] = ()
    findings: tuple[Finding, ...] = ()

    def then(self, steps: Iterable["Decided"]) -> "Decided":
        """Return this with the decisions of further steps after its own."""
        every = [self, *steps]
        return Decided(
            tuple(candidate for step in every for candidate in step.candidates),
            tuple(declared for step in every for declared in step.declared),
            frozenset(name for step in every for name in step.named),
            tuple(left for step in every for left in step.left_out),
            tuple(finding for step in every for finding in step.findings),
        )

    def revised(self, steps: Iterable["Decided"]) -> "Decided":
        """Return this with its candidates replaced by what the steps have made of them."""
        return self._replace(candidates=()).then(steps)

    def in_recordings(self, newer: Mapping[UncutRecording, UncutRecording]) -> "Decided":
        """Return this with each take in the newer form of its recording, whose parts have been divided or named."""

        def moved(take: Take) -> Take:
            return take._replace(uncut=newer.get(take.uncut, take.uncut))

        return self._replace(
            candidates=tuple(Candidate(task, moved(take)) for task, take in self.candidates),
            declared=tuple(Declared(tasks, moved(take)) for tasks, take in self.declared),
            left_out=tuple(LeftOut(moved(take), reason) for take, reason in self.left_out),
        )


def kept(task: str | None, take: Take) -> Decided:
    return Decided(candidates=(Candidate(task, take),))


def left_out(take: Take, reason: Phrase) -> Decided:
    return Decided(left_out=(LeftOut(take, reason),))


def without(candidate: Candidate, unwanted: Take, reason: Phrase) -> Decided:
    """Keep the candidate, and leave these parts of it out."""
    return kept(candidate.task, candidate.take.without(unwanted.parts)).then([left_out(unwanted, reason)])
