"""The intervals of the TextGrid beside a recording.

praatio is not used: it rejects ordinary files, such as those with a point tier in an older spelling.
"""

import math
import re
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

from voicereport.audio.references import beside
from voicereport.errors import InputError
from voicereport.text import read_text

LARGEST_BYTES = 64 << 20
# Praat's long and short forms are the same values in the same order; the rest is comment.
_VALUE = re.compile(r'"(?:[^"]|"")*"|<\w+>|![^\n]*|\[[^\]\n]*\]|(?<![\w.])[-+]?\.?\d[^\s"]*')


class Interval(NamedTuple):
    number: int  # from 1, as Praat counts
    start_s: float
    end_s: float
    label: str


def find_intervals(file: str, tier: str | None, label: str | None) -> list[Interval]:
    """Those with this label, or else all that have one."""
    path = beside(file, (".TextGrid",))
    if path is None:
        raise InputError("has no TextGrid beside it")
    tiers = read_tiers(path)
    named = [intervals for name, intervals in tiers if tier is None or name == _plain(tier)]
    if len(named) != 1:
        wanted = f"{len(named) or 'no'} interval tiers named {tier}" if tier else "several tiers, so --tier is needed"
        raise InputError(
            f"{path.name} has {wanted}; its interval tiers: {', '.join(name for name, _ in tiers) or 'none'}"
        )
    found = [each for each in named[0] if (each.label if label is None else each.label == _plain(label))]
    if not found:
        raise InputError(
            f"{path.name} has no interval {'with a label' if label is None else f'labelled {label}'} in that tier"
        )
    return found


def read_tiers(path: Path) -> list[tuple[str, list[Interval]]]:
    """The interval tiers, by name. Every count in the file is checked, so that a damaged one loses nothing silently."""
    text = read_text(path, limit_bytes=LARGEST_BYTES)
    values = (token for token in _VALUE.findall(text) if token[0] not in "![")

    def take(kind: type) -> Any:
        token = next(values, "the end of the file")
        if kind is str and token[0] == '"':
            return _plain(token[1:-1].replace('""', '"'))
        try:
            if kind is not str and math.isfinite(value := float(token)):
                return kind(value)
        except ValueError:
            pass
        raise InputError(
            f"{path.name} is damaged: {'text' if kind is str else 'a number'} was expected at {token[:30]}"
        )

    if not text.lstrip().startswith("File type") or not take(str).startswith("ooTextFile") or take(str) != "TextGrid":
        raise InputError(f"{path.name} is not a TextGrid in Praat's long or short text form")
    take(float), take(float)
    tiers = []
    if next(values, "") != "<exists>":
        raise InputError(f"{path.name} has no tiers")
    for _ in range(take(int)):
        kind, name, _, _, count = take(str), take(str), take(float), take(float), take(int)
        if kind == "IntervalTier":
            tiers.append((name, [Interval(at + 1, take(float), take(float), take(str)) for at in range(count)]))
        else:
            for _ in range(count):
                take(float), take(str)
    if extra := next(values, ""):
        raise InputError(f"{path.name} is damaged: it goes on after its last tier, at {extra[:30]}")
    return tiers


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip())
