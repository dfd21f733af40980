"""A finding holds a code and numbers. Its rule says what follows from it, and a language gives it words."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from voicereport.findings.rules import Family, Kind, Rule
from voicereport.findings.table import RULES
from voicereport.phrases import ENGLISH, Language, Phrase, Words, phrase


class Finding(NamedTuple):
    code: str  # its word in the column `flags`
    kind: Kind
    words: Phrase
    hint: str = ""
    file: str = ""  # that it was found in, if it is of one file among several
    tasks: frozenset[str] | None = None  # that it bears on; None for all
    place: Words | str = ""  # told before its words, such as a file's name

    def __repr__(self) -> str:
        return f"<Finding {self.code} ({self.kind.value}): {self.text()}>"

    @property
    def rule(self) -> Rule:
        return RULES[self.code]

    @property
    def details(self) -> dict[str, object]:
        return dict(self.words.values)

    @property
    def message(self) -> str:
        """What the column `message` says of it."""
        return f"{self.text()} {self.hint}".strip()

    def text(self, say: Language = ENGLISH) -> str:
        place = self.place if isinstance(self.place, str) else say(self.place)
        return f"{place}: {say(self.words)}" if place else say(self.words)

    def bears_on(self, task: str) -> bool:
        return self.tasks is None or task in self.tasks

    def reaching(self, tasks: Collection[str]) -> "Finding":
        """Return it as a finding of these tasks alone. One that touches no measured sound asks for nothing."""
        return self._replace(tasks=frozenset(tasks), kind=self.kind if tasks else Kind.NOTE)

    def disturbs(self, family: Family) -> bool:
        return bool((self.rule.spoils | self.rule.blurs) & family)


def finding(code: str, case: str = "", /, **details: object) -> Finding:
    """Make a finding. `case` names one of its rule's wordings, whose template takes the `details`."""
    rule = RULES[code]
    wording = rule.wording(case)
    return Finding(code, wording.kind or rule.kind, phrase(wording.text, **details), wording.hint)


def codes_of(findings: Iterable[Finding]) -> list[str]:
    return list(dict.fromkeys(each.code for each in findings))


def by_code(findings: Iterable[Finding]) -> list[list[Finding]]:
    groups: dict[str, list[Finding]] = {}
    for each in findings:
        groups.setdefault(each.code, []).append(each)
    return list(groups.values())


def merged(alike: Sequence[Finding]) -> Finding:
    """Return the first of some findings of one code, with the reach of them all."""
    reaches = [each.tasks for each in alike if each.tasks is not None]
    return alike[0]._replace(tasks=frozenset().union(*reaches) if len(reaches) == len(alike) else None)
