"""WAV files whose recorder stopped before it wrote the sizes into the header."""

import io
import os
import struct
from typing import BinaryIO

from voicereport.audio.decoded import check_limits

MOST_CHUNKS = 1000
UNKNOWN_SIZE = b"\xff\xff\xff\xff"  # libsndfile then reads to the end of the file


def with_sizes(file: BinaryIO) -> BinaryIO:
    """The file, or a mended copy in memory if its sample chunk claims to be empty and is not."""
    end, at, layout = file.seek(0, os.SEEK_END), 12, b""
    for _ in range(MOST_CHUNKS):
        name, size = _chunk_at(file, at)
        if name == b"fmt ":
            layout = file.read(14)
        if name == b"data" and size == 0 and len(layout) == 14 and not _only_chunks_from(file, at + 8, end):
            _, channels, rate, _, frame_bytes = struct.unpack("<HHIIH", layout)
            check_limits(rate=rate, channels=channels, frames=(end - at) // max(frame_bytes, 1))
            file.seek(0)
            mended = io.BytesIO(file.read())
            mended.getbuffer()[4:8] = mended.getbuffer()[at + 4 : at + 8] = UNKNOWN_SIZE
            return mended
        if name in (b"data", b""):
            break
        at += 8 + size + size % 2
    file.seek(0)
    return file


def _chunk_at(file: BinaryIO, at: int) -> tuple[bytes, int]:
    file.seek(at)
    head = file.read(8)
    return (head[:4], int.from_bytes(head[4:], "little")) if len(head) == 8 else (b"", 0)


def _only_chunks_from(file: BinaryIO, at: int, end: int) -> bool:
    """Metadata after an empty sample chunk must not be played as sound."""
    for _ in range(MOST_CHUNKS):
        if abs(end - at) <= 1:
            return True
        name, size = _chunk_at(file, at)
        if not name.replace(b" ", b"0").replace(b"_", b"0").isalnum():
            return False
        at += 8 + size + size % 2
    return False
