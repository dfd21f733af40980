"""The values of a Praat file, one after another. Its text and binary forms hold the same ones in the same order."""

import math
import re
import struct
from pathlib import Path

from voicereport.errors import InputError
from voicereport.text import decode_text, read_bytes

LARGEST_BYTES = 64 << 20
BINARY = b"ooBinaryFile"
WIDE = 0xFFFF  # in place of a length: the true one follows, and then UTF-16
HIGH_SURROGATES = range(0xD8, 0xDC)  # first bytes
# In the text forms all else is comment.
_VALUE = re.compile(r'"(?:[^"]|"")*"|<\w+>|![^\n]*|\[[^\]\n]*\]|(?<![\w.])[-+]?\.?\d[^\s"]*')


class _Values:
    def __init__(self, name: str) -> None:
        self.name = name

    def damaged(self, how: str) -> InputError:
        return InputError(f"{self.name} is damaged: {how}")


class TextValues(_Values):
    def __init__(self, name: str, text: str) -> None:
        super().__init__(name)
        self._tokens = [token for token in reversed(_VALUE.findall(text)) if token[0] not in "!["]

    @property
    def is_done(self) -> bool:
        return not self._tokens

    def file_type(self) -> str:
        return self.text() if self._tokens and self._tokens[-1][0] == '"' else ""

    def text(self) -> str:
        if (token := self._next())[0] != '"':
            raise self.damaged(f"text was expected at {token[:30]}")
        return token[1:-1].replace('""', '"')

    def class_name(self) -> str:
        return self.text()

    def number(self) -> float:
        token = self._next()
        try:
            if math.isfinite(value := float(token)):
                return value
        except ValueError:
            pass
        raise self.damaged(f"a number was expected at {token[:30]}")

    def count(self) -> int:
        return int(self.number())

    def exists(self) -> bool:
        return self._next() == "<exists>"

    def _next(self) -> str:
        return self._tokens.pop() if self._tokens else "the end of the file"


class BinaryValues(_Values):
    """Big-endian."""

    def __init__(self, name: str, raw: bytes) -> None:
        super().__init__(name)
        self._raw = raw
        self._at = 0

    @property
    def is_done(self) -> bool:
        return self._at == len(self._raw)

    def file_type(self) -> str:
        return self._take(len(BINARY)).decode()

    def text(self) -> str:
        if (size := int.from_bytes(self._take(2))) != WIDE:
            return self._take(size).decode("latin-1")
        units = []
        for _ in range(int.from_bytes(self._take(2))):  # it counts characters, and a rare one takes two units
            units.append(self._take(2))
            if units[-1][0] in HIGH_SURROGATES:
                units.append(self._take(2))
        return b"".join(units).decode("utf-16-be", "replace")

    def class_name(self) -> str:
        return self._take(self._take(1)[0]).decode("latin-1")

    def number(self) -> float:
        if not math.isfinite(value := struct.unpack(">d", self._take(8))[0]):
            raise self.damaged(f"a number was expected at byte {self._at - 8}")
        return value

    def count(self) -> int:
        return int.from_bytes(self._take(4))

    def exists(self) -> bool:
        return self._take(1) != b"\0"

    def _take(self, size: int) -> bytes:
        if self._at + size > len(self._raw):
            raise self.damaged("it ends too soon")
        self._at += size
        return self._raw[self._at - size : self._at]


def values_in(path: Path) -> TextValues | BinaryValues:
    """Like Praat, take text that is not Unicode for Latin-1, of which code page 1252 has every letter."""
    raw = read_bytes(path, LARGEST_BYTES)
    if raw.startswith(BINARY):
        return BinaryValues(path.name, raw)
    return TextValues(path.name, decode_text(raw, path, fallback="cp1252"))
