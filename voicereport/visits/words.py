"""The words that declare a task, in a file's name or a TextGrid's label."""

import re
import unicodedata
from typing import Annotated, ClassVar

import msgspec

from voicereport.settings import Settings


def _words_for(task: str) -> msgspec.Meta:
    return msgspec.Meta(description=task, extra={"allowed": "words, with spaces between them"})


DECLARED = ("mpt", "soft", "loud", "glide", "low", "high")  # the tasks that only a word tells from a vowel


class TaskSettings(Settings, frozen=True):
    """`voicereport visit`: the words that declare a task."""

    section: ClassVar[str] = "tasks"
    mpt: Annotated[str, _words_for("Maximum phonation time")] = "mpt"
    soft: Annotated[str, _words_for("The softest voice")] = "soft softest"
    loud: Annotated[str, _words_for("The loudest voice")] = "loud loudest"
    glide: Annotated[str, _words_for("A glide through the whole range")] = "glide glides"
    low: Annotated[str, _words_for("The lowest pitch")] = "low lowest"
    high: Annotated[str, _words_for("The highest pitch")] = "high highest"
    counting: Annotated[str, _words_for("Counting, which has its own reference ranges")] = "counting count"

    def names_counting(self, text: str) -> bool:
        return _has_word(text, self.counting)

    def declared_by(self, text: str) -> frozenset[str]:
        return frozenset(task for task in DECLARED if _has_word(text, getattr(self, task)))


def _has_word(text: str, words: str) -> bool:
    """A word counts where no letter touches it, in any letter case."""
    patterns = (rf"(?<![^\W\d_]){re.escape(word)}(?![^\W\d_])" for word in _plain(words).replace(",", " ").split())
    return any(re.search(pattern, _plain(text)) for pattern in patterns)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()
