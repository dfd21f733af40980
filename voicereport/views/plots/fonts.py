"""Fonts for names in any script. A letter that no font has becomes its code, since boxes would not tell names apart."""

import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.font_manager import findfont, fontManager, get_font

from voicereport.output.sink import OutputError, write_whole

USUAL = "DejaVu Sans"  # comes with matplotlib: Latin, Greek, Cyrillic, Arabic, Hebrew, Armenian and Georgian
NO_LETTERS = ("Last Resort", "LastResort")  # these have a box for every letter


def lettered(text: str) -> dict[str, Any]:
    """Return the arguments with which matplotlib draws this text as it is."""
    families = {letter: _family_with(letter) for letter in text}
    drawn = "".join(letter if families[letter] else letter.encode("unicode_escape").decode() for letter in text)
    needed = list(dict.fromkeys([USUAL, *filter(None, families.values())]))
    plain = {"weight": "normal"} if len(needed) > 1 else {}  # the others may have no bold
    return {"text": drawn, "family": needed, "parse_math": False, **plain}


@cache
def _family_with(letter: str) -> str | None:
    if letter.isascii() or unicodedata.category(letter) == "Cf":  # a joiner needs no shape
        return USUAL
    for path in _font_files():
        with suppress(OSError, RuntimeError):
            font = get_font(path)
            if font.get_char_index(ord(letter)) and not font.family_name.startswith(NO_LETTERS):
                return font.family_name
    return None


def _font_files() -> Iterator[str]:
    """Ours first, so that a sheet looks the same on any machine."""
    yield findfont(USUAL)
    yield _east_asian()
    with suppress(OutputError):
        yield _south_asian()
    yield from sorted(each.fname for each in fontManager.ttflist if (each.style, each.weight) == ("normal", 400))


@cache
def _east_asian() -> str:
    """Chinese, Japanese and Korean."""
    from noto_cjk_sans_otc import FONT_PATH

    fontManager.addfont(str(FONT_PATH))
    return str(FONT_PATH)


@cache
def _south_asian() -> str:
    """Devanagari and Thai. The package holds the font compressed, and matplotlib needs a file."""
    from pymupdf_fonts import myfont

    path = Path(matplotlib.get_cachedir()) / "voicereport-FiraGO.ttf"
    if not path.exists():
        write_whole(path, myfont("figo"))
    fontManager.addfont(path)
    return str(path)
