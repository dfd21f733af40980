"""Words that are in no language yet: an English template with its values, which a `Language` turns into text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple


class Phrase(NamedTuple):
    """The template is also the key of its translation. A value is a number, a name, or further words."""

    template: str
    values: tuple[tuple[str, object], ...] = ()


class Joined(NamedTuple):
    """Several things in a row. A plain string among them is a name, and is never translated."""

    separator: str
    parts: tuple["Phrase | Joined | str", ...]


Words = Phrase | Joined


def phrase(template: str, **values: object) -> Phrase:
    return Phrase(template, tuple(values.items()))


def joined(separator: str, parts: Iterable[Words | str]) -> Joined:
    return Joined(separator, tuple(parts))


def either(parts: Sequence[Words | str]) -> Words:
    return joined("", parts) if len(parts) == 1 else phrase("{one} or {other}", one=parts[0], other=either(parts[1:]))


def both(parts: Sequence[Words | str]) -> Words:
    return joined("", parts) if len(parts) == 1 else phrase("{one} and {other}", one=parts[0], other=both(parts[1:]))


def listed(parts: Sequence[Words | str], most: int) -> Joined:
    """Join them by commas. Of more than `most`, the last are only counted."""
    if len(parts) > most:
        parts = [*parts[: most - 1], phrase("{count} more", count=len(parts) - most + 1)]
    return joined(", ", parts)


class Language:
    """Call it with a template and its values, or with `Words`. What has no translation stays English."""

    def __init__(self, code: str = "en", translations: Mapping[str, str] | None = None) -> None:
        self.code = code
        self._translations = translations or {}

    def __call__(self, words: Words | str, /, **values: object) -> str:
        if isinstance(words, Joined):
            return words.separator.join(part if isinstance(part, str) else self(part) for part in words.parts)
        if isinstance(words, Phrase):
            return self(words.template, **dict(words.values))
        template = self._translations.get(words, words)
        said = {name: self(value) if isinstance(value, Words) else value for name, value in values.items()}
        return template.format(**said) if said else template


ENGLISH = Language()
