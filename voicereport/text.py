"""Text from outside: files as editors and spreadsheets save them, and names that must stay text."""

import codecs
import os
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from voicereport.errors import InputError, cause_of

FORMULA_STARTS = ("=", "+", "-", "@")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Control characters, line separators, direction overrides, and bytes that were not valid in a file name.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def as_typed(text: str) -> str:
    """Under an ASCII locale, Python keeps the UTF-8 bytes of names and arguments undecoded."""
    with suppress(UnicodeError):
        return text.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
    return text


def printable(text: str) -> str:
    """Return one line that cannot steer a terminal."""
    return _UNPRINTABLE.sub(lambda match: match.group().encode("unicode_escape").decode(), as_typed(text))


def unaccented(text: str) -> str:
    """In lower case too."""
    if text.isascii():
        return text.lower()
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each)).casefold()


def in_counting_order(name: str) -> list[str]:
    """Return a key for sorting, by which P2 comes before P10."""
    return [each.zfill(20) if each.isdigit() else each for each in re.split(r"(\d+)", name)]


def inert(text: str, *, is_path: bool) -> str:
    """A path that starts like a formula gets ./ before it, and still names its file; other text gets '."""
    text = printable(text)
    if text != "-" and text.lstrip().startswith(FORMULA_STARTS):
        return ("./" if is_path else "'") + text
    return text


def read_text(path: str | Path, *, limit_bytes: int, fallback: str | None = None, advice: str = "") -> str:
    return decode_text(read_bytes(path, limit_bytes), path, fallback=fallback, advice=advice)


def read_bytes(path: str | Path, limit_bytes: int) -> bytes:
    raw = bytearray()
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # One read of the whole limit would claim that much memory on Windows, however small the file.
            while max(size, len(raw)) <= limit_bytes and (piece := file.read(1 << 20)):
                raw += piece
    except OSError as error:
        raise InputError(f"{path}: {cause_of(error)}") from error
    if max(size, len(raw)) > limit_bytes:
        raise InputError(f"{path}: larger than the limit of {limit_bytes >> 20} MiB")
    return bytes(raw)


def decode_text(raw: bytes, path: str | Path, *, fallback: str | None = None, advice: str = "") -> str:
    """UTF-8, UTF-16 or UTF-32, with \\n for every line end. Anything else needs a `fallback` code page."""
    encoding = _marked_encoding(raw)
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or not fallback:
            line = raw.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}: line {line} is not valid {encoding or 'UTF-8'}; save it as UTF-8{advice}"
            ) from error
        text = raw.decode(fallback, "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\x00")


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero half of each ASCII character.
    even, odd = raw[0:200:2].count(0), raw[1:200:2].count(0)
    if max(even, odd) > len(raw[:200]) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
