"""From a path to samples. The content decides the format, never the suffix."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np
import soundfile

from voicereport.audio import headers, kay, kinds, ogg, riff, sndfile
from voicereport.audio.decoded import Decoded, check_samples
from voicereport.errors import InputError, cause_of
from voicereport.model import ALL, Span

STANDARD_INPUT = "-"
LARGEST_STREAM_BYTES = 2 << 30
MORE_S = 0.01  # a second decoder must find this much more than the first
HELD_STREAM_BYTES = 32 << 20  # more goes to a temporary file


def decode(path: str, wanted: Span = ALL) -> Decoded:
    """A long file's samples stay on disk. Damage in it may go unseen outside the `wanted` part."""
    try:
        if path == STANDARD_INPUT:
            return _from_stream(sys.stdin.buffer)
        with Path(path).open("rb") as file:
            return _checked(_read(file, path, wanted)) if file.seekable() else _from_stream(file)
    except OSError as error:
        raise InputError(f"cannot be read: {cause_of(error)}") from error


def stated_duration_s(path: str) -> float:
    """Read the duration from the header of a plain sound file; 0 for any other."""
    with suppress(OSError, RuntimeError, ValueError):
        if Path(path).is_file():
            return soundfile.info(path).duration
    return 0


def _checked(decoded: Decoded) -> Decoded:
    """A long file's samples are checked as they are read."""
    if isinstance(decoded.samples, np.ndarray):
        check_samples(decoded.samples)
    return decoded


def _from_stream(stream: BinaryIO) -> Decoded:
    import tempfile

    with tempfile.SpooledTemporaryFile(HELD_STREAM_BYTES) as held:
        while piece := stream.read(1 << 20):
            held.write(piece)
            if held.tell() > LARGEST_STREAM_BYTES:
                raise InputError(f"a stream over the limit of {LARGEST_STREAM_BYTES >> 30} GiB; pass it as a file")
        held.seek(0)
        return _checked(_read(cast(BinaryIO, held), None, ALL))


def _read(file: BinaryIO, path: str | None, wanted: Span) -> Decoded:
    head = file.read(kinds.HEAD_BYTES)
    if not head:
        raise InputError("is empty")
    if head.startswith(kay.MARK):
        return kay.read(file)
    if head.startswith(b"RIFF") and (mended := riff.with_sizes(file)):
        file = mended
        path = None
    is_plain, is_cut = ogg.survey(file) if head.startswith(ogg.MARK) else (True, headers.is_cut(file))
    file.seek(0)
    decoded = sndfile.read(file, path, wanted) if is_plain and not kinds.needs_ffmpeg(head) else None
    if decoded is None or decoded.truncated:
        decoded = _by_ffmpeg(file, decoded)
    if decoded:
        return decoded._replace(truncated=decoded.truncated or is_cut)
    if kinds.is_mp4(head) and headers.lacks_index(file):
        raise InputError(
            "was cut off before its index was written, so its sound cannot be read; copy it from the recorder again"
        )
    raise InputError("is not audio in any known format")


def _by_ffmpeg(file: BinaryIO, so_far: Decoded | None) -> Decoded | None:
    """libsndfile stops at damage, and FFmpeg goes on past it."""
    from voicereport.audio import ffmpeg

    if so_far is None:
        return ffmpeg.read(file)
    with suppress(InputError):
        if (found := ffmpeg.read(file)) and len(found.samples) / found.rate > len(
            so_far.samples
        ) / so_far.rate + MORE_S:
            return found
    return so_far
