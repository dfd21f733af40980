"""Walking the chunks that WAV, AIFF, CAF and Kay files are made of."""

from collections.abc import Iterator
from typing import BinaryIO, Literal, NamedTuple

MOST_CHUNKS = 1000  # far more than any recorder writes; bounds the time for a damaged file


class TableShape(NamedTuple):
    """A format's way of laying chunks end to end."""

    first: int
    name_bytes: int
    size_bytes: int
    order: Literal["little", "big"]
    alignment: int
    samples: bytes  # the start of that chunk's name
    counts_header: bool = False


RIFF = TableShape(12, 4, 4, "little", 2, b"data")


def read_at(file: BinaryIO, at: int, size: int) -> bytes:
    file.seek(at)
    return file.read(size)


def chunks(file: BinaryIO, layout: TableShape, end: int) -> Iterator[tuple[bytes, int, int]]:
    """The name of each, and the start and size of its body."""
    at = layout.first
    head_bytes = layout.name_bytes + layout.size_bytes
    for _ in range(MOST_CHUNKS):
        if at + head_bytes > end:
            return
        head = read_at(file, at, head_bytes)
        size = max(int.from_bytes(head[layout.name_bytes :], layout.order) - head_bytes * layout.counts_header, 0)
        yield head[:4], at + head_bytes, size
        at += head_bytes + size + -size % layout.alignment
