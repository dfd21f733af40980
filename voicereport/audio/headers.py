"""Whether a file ends before its own structure says it should. Decoders hide this, or guess.

Only sizes are read, so that no header can cost more than a bounded number of small reads.
"""

import os
import re
from typing import BinaryIO

from voicereport.audio.chunks import MOST_CHUNKS, RIFF, TableShape, chunks, read_at

MOST_ELEMENTS = 5_000_000  # in Matroska: six hours of the shortest packets
SLACK_BYTES = 128  # some writers count their header, or a pad byte, into the samples
UNFILLED_SIZE = 0x7F000000  # and above: what recorders write in 32 bits when they cannot know the size
UNFILLED_LONG_SIZE = 1 << 62
MATROSKA = b"\x1a\x45\xdf\xa3"
MATROSKA_PARENTS = (0x18538067, 0x1F43B675)  # segment and cluster, which a live recorder leaves without a size
MATROSKA_TRAILERS = (0x1C53BB6B, 0x1254C367, 0x114D9B74, 0xEC)  # cues, tags, seek head and padding hold no sound
ASF = bytes.fromhex("3026b2758e66cf11")  # WMA and WMV
ASF_PROPERTIES = bytes.fromhex("a1dcab8c47a9cf118ee400c00c205365")  # the object that holds the file's size
ASF_BROADCAST = 1  # its flag for a size that is not known

_LAYOUTS = {
    b"RIFF": RIFF,
    b"RF64": RIFF,
    b"BW64": RIFF,
    b"RIFX": RIFF._replace(order="big"),
    b"FORM": RIFF._replace(order="big", samples=b"SSND"),
    b"caff": TableShape(8, 4, 8, "big", 1, b"data"),
    b"riff": TableShape(40, 16, 8, "little", 8, b"data", counts_header=True),
}


def is_cut(file: BinaryIO) -> bool:
    """Tell whether the file is cut short. This is False for a format that states no size."""
    end = file.seek(0, os.SEEK_END)
    head = read_at(file, 0, 4096)
    if head.startswith(MATROSKA):
        return _matroska_is_cut(file, end)
    if head[8:12] == b"AVI ":
        return end + SLACK_BYTES < int.from_bytes(head[4:8], "little") < UNFILLED_SIZE
    if head.startswith(ASF) and (at := head.find(ASF_PROPERTIES)) >= 0:
        size, flags = (int.from_bytes(head[at + start : at + stop], "little") for start, stop in ((40, 48), (88, 92)))
        return not flags & ASF_BROADCAST and end + SLACK_BYTES < size
    if head[:4] in _LAYOUTS:
        return end + SLACK_BYTES < _end_of_samples(file, _LAYOUTS[head[:4]], end)
    if head.startswith(b".snd"):
        start, size = int.from_bytes(head[4:8]), int.from_bytes(head[8:12])
        return size < UNFILLED_SIZE and end + SLACK_BYTES < start + size
    return head.startswith(b"NIST_1A") and b"embedded" not in head[:1024] and end + SLACK_BYTES < _sphere_size(head)


def lacks_index(file: BinaryIO) -> bool:
    """Tell whether an MP4 file has no `moov` box, without which its samples cannot be told apart."""
    at = 0
    end = file.seek(0, os.SEEK_END)
    for _ in range(MOST_CHUNKS):
        head = read_at(file, at, 16)
        size = int.from_bytes(head[8:] if head[:4] == b"\0\0\0\1" else head[:4])
        if head[4:8] == b"moov":
            return at + size > end
        if size < 8 or (at := at + size) >= end:
            break
    return True


def _end_of_samples(file: BinaryIO, layout: TableShape, end: int) -> int:
    """Return where the header says that the samples end, or 0 if it does not say."""
    long_size = None
    for name, start, size in chunks(file, layout, end):
        if name == b"ds64":
            long_size = int.from_bytes(read_at(file, start + 8, 8), "little")
        elif name == layout.samples:
            unfilled = UNFILLED_SIZE if layout.size_bytes == 4 and long_size is None else UNFILLED_LONG_SIZE
            size = size if long_size is None else long_size
            return start + size if size < unfilled else 0
    return 0


def _sphere_size(head: bytes) -> int:
    fields = {
        name: int(value) for name, value in re.findall(rb"^(\w+) -[is]\d* (\d{1,18})\s*$", head[:1024], re.MULTILINE)
    }
    samples = fields.get(b"sample_count", 0) * fields.get(b"channel_count", 1)
    return 1024 + samples * fields.get(b"sample_n_bytes", 1)


def _matroska_is_cut(file: BinaryIO, end: int) -> bool:
    at = 0
    for _ in range(MOST_ELEMENTS):
        head = read_at(file, at, 12)
        name_bytes = 9 - head[0].bit_length() if head else 0
        if not 1 <= name_bytes <= 4 or len(head) <= name_bytes or not head[name_bytes]:
            return False
        size_bytes = 9 - head[name_bytes].bit_length()
        unknown = (1 << 7 * size_bytes) - 1
        name = int.from_bytes(head[:name_bytes])
        size = int.from_bytes(head[name_bytes:][:size_bytes]) & unknown
        at += name_bytes + size_bytes
        if name in MATROSKA_PARENTS and size == unknown:
            continue
        if (at := at + size) >= end:
            return at > end and name not in MATROSKA_TRAILERS
    return False
