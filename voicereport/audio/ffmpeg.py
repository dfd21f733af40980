"""Phone and browser formats, and shorten SPHERE, through PyAV.

FFmpeg gets an open file and a list of plain containers. It can open nothing else, so a playlist
or a URL is never followed.
"""

from typing import BinaryIO, NoReturn

import av
import numpy as np

from voicereport.audio.decoded import Decoded, check_limits
from voicereport.errors import InputError
from voicereport.model import Samples

CONTAINERS = "mov,matroska,ogg,amr,asf,aac,nistsphere,shn,wv,wav,w64,aiff,caf,flac,mp3"
OPTIONS = {"format_whitelist": CONTAINERS, "protocol_whitelist": "none"}
SHORTFALL_S = 0.25  # codecs pad and trim, so a stated length is not exact


def read(file: BinaryIO) -> Decoded | None:
    """None if it is none of the containers."""
    try:
        container = av.open(file, "r", container_options=OPTIONS, metadata_errors="ignore", io_open=_refuse)
    except (av.FFmpegError, ValueError):
        return None
    with container:
        if not container.streams.audio or container.streams.audio[0].codec_context is None:
            raise InputError("has no audio track that can be decoded")
        stream = container.streams.audio[0]
        stream.codec_context.thread_count = 1
        stated_s = float(stream.duration * stream.time_base) if stream.duration and stream.time_base else 0
        if stream.rate and stream.channels:
            check_limits(rate=stream.rate, channels=stream.channels, frames=int(stated_s * stream.rate))
        pieces: list[Samples] = []
        rate, frames, damaged = 0, 0, False
        try:
            for frame in container.decode(stream):
                rate, frames = rate or frame.sample_rate, frames + frame.samples
                check_limits(rate=rate, channels=frame.layout.nb_channels, frames=frames)
                if frame.sample_rate != rate or (pieces and frame.layout.nb_channels != pieces[0].shape[1]):
                    raise InputError("changes its sample rate or channels part way")
                pieces.append(_as_floats(frame))
        except av.FFmpegError:
            damaged = True
        if not pieces:
            raise InputError("holds no samples that can be decoded")
        codec = stream.codec_context.codec
        short = damaged or (
            frames / rate < stated_s - SHORTFALL_S and container.format.name not in ("aac", "mp3", "amr")
        )
        return Decoded(np.concatenate(pieces), rate, short, codec.name if codec.lossy else "")


def _refuse(*_: object) -> NoReturn:
    raise InputError("refers to other files, which are never opened")


def _as_floats(frame: av.AudioFrame) -> Samples:
    samples = frame.to_ndarray()
    samples = samples.T if frame.format.is_planar else samples.reshape(-1, frame.layout.nb_channels)
    if samples.dtype.kind == "f":
        return samples.astype(np.float32)
    half = 2 ** (8 * samples.itemsize - 1)
    return (samples / half - (samples.dtype.kind == "u")).astype(np.float32)
