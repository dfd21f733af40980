"""Kay CSL files (.nsp, .egg, .kay): little-endian chunks behind the mark FORMDS16."""

import os
import struct
from typing import BinaryIO

import numpy as np

from voicereport.audio.decoded import Decoded, check_limits
from voicereport.errors import InputError
from voicereport.model import Samples

MARK = b"FORMDS16"
HEADERS = (b"HEDR", b"HDR8")
# The header's peak fields are unreliable, so the layout comes from these ids.
CHANNELS_IN = {b"SDA_": 1, b"SD_A": 1, b"SD_B": 1, b"SD_2": 1, b"SDAB": 2} | {
    b"SD_%d" % each: 1 for each in range(3, 9)
}
MOST_CHUNKS = 1000


def read(file: BinaryIO) -> Decoded:
    end, at = file.seek(0, os.SEEK_END), len(MARK) + 4
    rate, truncated = None, False
    found: dict[bytes, Samples] = {}
    for _ in range(MOST_CHUNKS):
        if at + 8 > end:
            break
        file.seek(at)
        name, size = struct.unpack("<4sI", file.read(8))
        present = min(size, end - at - 8)
        if name in HEADERS and present >= 28:
            rate = int.from_bytes(file.read(24)[20:], "little")
        elif name in CHANNELS_IN and rate is not None:
            channels = CHANNELS_IN[name]
            frames = present // (2 * channels)
            check_limits(rate=rate, channels=channels, frames=frames)
            found[name] = np.frombuffer(file.read(2 * channels * frames), "<i2").reshape(-1, channels) / np.float32(
                32768
            )
            truncated |= present < size
        at += 8 + size + size % 2
    if rate is None or not found:
        raise InputError("a Kay file without a header or without samples")
    parts = [found[name] for name in CHANNELS_IN if name in found]
    shortest = min(map(len, parts))
    return Decoded(np.hstack([part[:shortest] for part in parts]), rate, truncated)
