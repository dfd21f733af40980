"""The words that declare a task, in the name of a file or a folder, or in a TextGrid's label."""

import re
import unicodedata
from collections import Counter
from functools import cache
from typing import Annotated, cast

import msgspec

from voicereport.model import VOWELS
from voicereport.settings import Settings
from voicereport.tasks.table import TABLE

SURE_LETTERS = 8  # a word this long counts even inside another
_ALLOWED = {"allowed": "words, with spaces between them; a hyphen joins those of a phrase"}

TaskSettings = cast(
    type[Settings],
    msgspec.defstruct(
        "TaskSettings",
        [
            (task.name, Annotated[str, msgspec.Meta(description=task.label.capitalize(), extra=_ALLOWED)], task.words)
            for task in TABLE
        ],
        bases=(Settings,),
        module=__name__,
        namespace={"section": "tasks", "__doc__": "`voicereport visit`: the words that declare a task."},
        frozen=True,
    ),
)
Found = Counter[tuple[str, str]]  # how often each task was named by each of its words


def words_in(text: str) -> list[str]:
    """Split the text into words, in lower case and without accents.

    A capital letter starts a word, as in `P01SoftA`.
    """
    plain = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", plain)
    return re.findall(r"[^\W\d_]+|\d+", parted.casefold())


@cache
def _entries(settings: Settings) -> list[tuple[str, str]]:
    """Return each task with each of its words and phrases, without spaces.

    Several words may be meant as a phrase too.
    """
    entries = []
    for task in TABLE:
        for listed in str(getattr(settings, task.name)).split(","):
            entries += [(task.name, "".join(words_in(each))) for each in (listed, *listed.split())]
    return [entry for entry in dict.fromkeys(entries) if entry[1]]


def named_in(text: str, settings: Settings) -> Found:
    """A phrase hides the shorter ones within it, as "low to high" does "low"."""
    words = words_in(text)
    joined = "".join(words)
    edges = {len("".join(words[:at])) for at in range(len(words) + 1)}
    places = [
        (match.start(), match.end(), entry)
        for entry in _entries(settings)
        if entry[1] in joined
        for match in re.finditer(re.escape(entry[1]), joined)
        if _stands_out(joined, edges, match.start(), match.end())
    ]
    return Counter(
        entry
        for start, end, entry in places
        if not any(first <= start and end <= last and last - first > end - start for first, last, _ in places)
    )


def _stands_out(joined: str, edges: set[int], start: int, end: int) -> bool:
    """Tell whether a match stands as whole words, or before the vowel's letter, as in `softa`; or in a script that has
    no spaces.
    """
    is_inside_one = not any(start < edge < end for edge in edges)
    if unicodedata.category(joined[start]) == "Lo" or (end - start >= SURE_LETTERS and is_inside_one):
        return True
    has_letter = end - start > 2 and is_inside_one and joined[end : end + 1] == "a" and end + 1 in edges
    return start in edges and (end in edges or has_letter)


def vowel_named(text: str, settings: Settings) -> str:
    """Return the letter that stands alone, or after a word for the vowel, as in `vowel_i`."""
    words = [word for word in words_in(text) if not word.isdigit()]
    for before, word in zip(["", *words], words, strict=False):
        if word in list(VOWELS) and (len(words) == 1 or (len(before) > 1 and ("a", before) in _entries(settings))):
            return word
    return ""
