"""WAV files whose recorder stopped before it wrote the sizes into the header."""

import io
import os
import struct
from typing import Any, BinaryIO, cast

from voicereport.audio.chunks import RIFF, chunks, read_at
from voicereport.audio.decoded import check_limits

UNKNOWN_SIZE = b"\xff\xff\xff\xff"  # libsndfile then reads to the end of the file


class _Mended(io.RawIOBase):
    """A file as it would be with UNKNOWN_SIZE at some places."""

    def __init__(self, file: BinaryIO, places: tuple[int, ...]) -> None:
        self.file, self.places = file, places

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        return self.file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        start = self.file.tell()
        content = bytearray(self.file.read(len(buffer)))
        for at in (place + k - start for place in self.places for k in range(len(UNKNOWN_SIZE))):
            if 0 <= at < len(content):
                content[at] = UNKNOWN_SIZE[0]
        buffer[: len(content)] = content
        return len(content)


def with_sizes(file: BinaryIO) -> BinaryIO | None:
    """Return the file mended, if its sample chunk claims to be empty and is not."""
    end = file.seek(0, os.SEEK_END)
    layout = b""
    for name, start, size in chunks(file, RIFF, end):
        if name == b"fmt ":
            layout = read_at(file, start, 14)
        if name == b"data" and size == 0 and len(layout) == 14 and not _only_chunks_from(file, start, end):
            _, channels, rate, _, frame_bytes = struct.unpack("<HHIIH", layout)
            check_limits(rate=rate, channels=channels, frames=(end - start) // max(frame_bytes, 1))
            return cast(BinaryIO, _Mended(file, (4, start - 4)))
        if name == b"data":
            break
    return None


def _only_chunks_from(file: BinaryIO, at: int, end: int) -> bool:
    """Metadata after an empty sample chunk must not be played as sound."""
    for name, start, size in chunks(file, RIFF._replace(first=at), end):
        if not name.replace(b" ", b"0").replace(b"_", b"0").isalnum():
            return False
        at = start + size + size % 2
    return abs(end - at) <= 1
