"""From a path to samples. The content decides the format, never the suffix."""

import io
import sys
from pathlib import Path
from typing import BinaryIO

import numpy as np

from voicereport.audio import kay, riff, sndfile
from voicereport.audio.decoded import Decoded
from voicereport.errors import InputError, cause_of

STANDARD_INPUT = "-"
LARGEST_STREAM_BYTES = 2 << 30
FFMPEG_MARKS = (b"\x1a\x45\xdf\xa3", b"#!AMR", b"\x30\x26\xb2\x75")  # WebM, AMR, WMA
LARGEST_SAMPLE = 1e12  # beyond any integer scale that a float file may have kept


def decode(path: str) -> Decoded:
    try:
        if path == STANDARD_INPUT:
            return _checked(_read(_buffered(sys.stdin.buffer)))
        with Path(path).open("rb") as file:
            return _checked(_read(file if file.seekable() else _buffered(file)))
    except OSError as error:
        raise InputError(f"cannot be read: {cause_of(error)}") from error


def check_samples(samples: np.ndarray) -> None:
    if not samples.size:
        raise InputError("holds no samples")
    if not max(-float(samples.min()), float(samples.max())) < LARGEST_SAMPLE:
        raise InputError("holds samples that are NaN, infinite or absurdly large")


def _checked(decoded: Decoded) -> Decoded:
    check_samples(decoded.samples)
    return decoded


def _buffered(stream: BinaryIO) -> BinaryIO:
    held = io.BytesIO()
    while piece := stream.read(1 << 20):
        held.write(piece)
        if held.tell() > LARGEST_STREAM_BYTES:
            raise InputError(f"a stream over the limit of {LARGEST_STREAM_BYTES >> 30} GiB; pass it as a file")
    held.seek(0)
    return held


def _read(file: BinaryIO) -> Decoded:
    head = file.read(12)
    file.seek(0)
    if not head:
        raise InputError("is empty")
    if head.startswith(kay.MARK):
        return kay.read(file)
    if head.startswith(b"RIFF"):
        file = riff.with_sizes(file)
    # libsndfile would search these for MP3 frames, and complain on standard error.
    if not (head[4:8] == b"ftyp" or head.startswith(FFMPEG_MARKS)) and (decoded := sndfile.read(file)):
        return decoded
    from voicereport.audio import ffmpeg

    file.seek(0)
    if decoded := ffmpeg.read(file):
        return decoded
    raise InputError("is not audio in any known format")
