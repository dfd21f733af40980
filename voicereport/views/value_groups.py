"""All the values of a result, in their groups and in words."""

from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

from voicereport.columns import Column, Group, Value, defined
from voicereport.phrases import ENGLISH, Language
from voicereport.views.wording import shown


class ValueLine(NamedTuple):
    label: str
    value: str
    unit: str
    definition: str


class ValueGroup(NamedTuple):
    title: str
    lines: list[ValueLine]


def title_of(group: Group, say: Language) -> str:
    return f"{say(group.subject)}: {say(group.title)}" if group.subject else say(group.title)


def label_of(column: Column, say: Language) -> str:
    """A label may be indented under the one before."""
    return column.label.replace(column.label.strip(), say(column.label.strip()))


def value_groups(groups: Sequence[Group], values: Mapping[str, Value], say: Language = ENGLISH) -> list[ValueGroup]:
    """Return the groups that have a value, with those of one title joined."""
    by_title: dict[str, list[Column]] = {}
    for group in groups:
        if group.is_listed:
            by_title.setdefault(title_of(group, say), []).extend(column for column in group.columns if column.is_shown)

    def line_of(column: Column) -> ValueLine:
        value = shown(column, values.get(column.name), say)
        return ValueLine(label_of(column, say), value, column.unit, say(column.definition).replace("`", ""))

    return [
        ValueGroup(title, [line_of(column) for column in sorted(columns, key=lambda column: column.is_minor)])
        for title, columns in by_title.items()
        if any(defined(values.get(column.name)) is not None for column in columns)
    ]


def side_by_side(groups: Sequence[ValueGroup], count: int) -> list[Sequence[ValueGroup]]:
    """Cut the groups into `count` runs of about equal height."""
    heights = [len(group.lines) + 2 for group in groups]
    cuts = [
        list(pairwise((0, *inner, len(groups))))
        for inner in combinations_with_replacement(range(len(groups) + 1), count - 1)
    ]
    best = min(reversed(cuts), key=lambda runs: max(sum(heights[start:stop]) for start, stop in runs))
    return [groups[start:stop] for start, stop in best]
