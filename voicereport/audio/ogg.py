"""The pages of an Ogg file: libsndfile stops at the end of the first stream, and splices over a lost page."""

import os
import struct
from typing import BinaryIO, NamedTuple

MARK = b"OggS"
PAGE_HEAD = struct.Struct("<4sxB8xII4xB")  # mark, flags, stream, page number, segments
LAST_PAGE = 4  # a flag
SEARCHED_BYTES = 1 << 17  # for the page after a damaged one: twice the largest


class Survey(NamedTuple):
    is_plain: bool  # one stream, with no page missing
    is_cut: bool


def survey(file: BinaryIO) -> Survey:
    at = 0
    end = file.seek(0, os.SEEK_END)
    is_plain = True
    flags = 0
    expected: dict[int, int] = {}
    while at + PAGE_HEAD.size <= end:
        file.seek(at)
        mark, page_flags, stream, number, segments = PAGE_HEAD.unpack(file.read(PAGE_HEAD.size))
        if mark != MARK:
            file.seek(at)
            if (ahead := file.read(SEARCHED_BYTES).find(MARK)) < 0:
                break
            at = at + ahead
            is_plain = False
            continue
        at += PAGE_HEAD.size + segments + sum(file.read(segments))
        is_plain &= expected.get(stream, number) == number
        expected[stream] = number + 1
        flags = page_flags
    return Survey(is_plain and len(expected) == 1, at > end or not flags & LAST_PAGE)
