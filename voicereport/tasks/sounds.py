"""A visit's sounds, once they are sorted into tasks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from voicereport.analysis.uncut import Take, UncutRecording
from voicereport.findings.finding import Finding
from voicereport.findings.rules import Reach
from voicereport.phrases import Phrase

# What the pooled takes and the chosen speech are called among the tasks, whatever declared them.
VOWEL, SPEECH = "vowel", "speech"
OTHER_VOWEL = "i"


class Declared(NamedTuple):
    """One attempt at a task other than the vowel and the speech. It may serve several, as `soft_high` does."""

    tasks: frozenset[str]
    take: Take


class LeftOut(NamedTuple):
    take: Take
    reason: Phrase


@dataclass(frozen=True)
class Sounds:
    recordings: tuple[UncutRecording, ...] = ()  # those with a microphone signal
    vowels: tuple[Take, ...] = ()  # the takes that are pooled
    other_vowels: tuple[Take, ...] = ()  # which give their formants alone
    speech: tuple[Take, ...] = ()
    speech_kind: str | None = None  # reading, counting or free
    declared: tuple[Declared, ...] = ()
    named: frozenset[str] = frozenset()  # the declared tasks, whether or not they hold a voice
    left_out: tuple[LeftOut, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)  # of each file, within the visit
    excluded: tuple[str, ...] = ()  # the names of files that were not read
    findings: tuple[Finding, ...] = ()

    def attempts(self, task: str) -> list[Take]:
        return [take for tasks, take in self.declared if task in tasks]

    @property
    def vowel_name(self) -> str:
        return self.vowels[0].parts[0].vowel if self.vowels else ""

    def measured(self) -> Iterator[tuple[str, Take]]:
        """Yield each take that a value is taken from, after the name of its task."""
        yield from ((VOWEL, take) for take in self.vowels)
        yield from ((SPEECH, take) for take in self.speech)
        yield from ((OTHER_VOWEL, take) for take in self.other_vowels if take.parts[0].vowel)
        yield from ((task, take) for tasks, take in self.declared for task in tasks)

    def heard_in(self, task: str, file: str, finding: Finding) -> Finding:
        """Return a finding of one task's sound in this file, with all the tasks that its rule lets it reach."""
        rule = finding.rule
        tasks = {task}
        if rule.reach is not Reach.SOUND:
            tasks |= {name for name, take in self.measured() if take.file == file}
        if rule.reach is Reach.ROOM:
            tasks |= {name for name, _ in self.measured() if name not in rule.heard_in}
        return finding.reaching(tasks)._replace(file=file)

    def of_file(self, uncut: UncutRecording, finding: Finding) -> Finding:
        """Return a finding from the reading of a file, with the tasks that it reaches; none if it was not used."""
        recording = uncut.whole.recording
        takes = [(task, take) for task, take in self.measured() if take.file == recording.file]
        if finding.rule.reach is Reach.SOUND:  # a damaged stretch
            takes = [(task, take) for task, take in takes if take.has_gap]
        placed = finding._replace(file=recording.file)
        return placed if finding.tasks and takes else placed.reaching({task for task, _ in takes})
