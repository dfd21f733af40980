"""Whatever libsndfile reads."""

import os
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile
from msgspec import Struct

from voicereport.audio import on_disk
from voicereport.audio.decoded import Decoded, check_limits, check_samples
from voicereport.audio.on_disk import Spool, Store
from voicereport.errors import InputError
from voicereport.model import Samples, Span

READ_FRAMES = 1 << 14  # small, so that a damaged stream still gives what precedes the damage
UNKNOWN_LENGTH = 1 << 62
SEEKABLE = ("PCM", "FLOAT", "DOUBLE")  # FLAC counts as PCM
LOSSLESS = (*SEEKABLE, "ALAC", "DWVW", "DPCM")


class _Forgiving:
    """A damaged header makes libsndfile seek anywhere, and an error in its callback would print a traceback."""

    def __init__(self, file: BinaryIO) -> None:
        self.file, self.tell, self.readinto = file, file.tell, file.readinto  # type: ignore[attr-defined]

    def seek(self, offset: int, whence: int = 0) -> None:
        with suppress(OSError, ValueError, OverflowError):
            self.file.seek(offset, whence)


class _InOrder(soundfile.SoundFile):  # type: ignore[misc]
    """A lossy decoder loses its state at each of the seeks that soundfile would make between reads."""

    def seekable(self) -> bool:
        return False


class _InFile(Struct, frozen=True):
    """A long lossless file, which is opened for each read."""

    path: str
    shape: tuple[int, int]

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, frames: slice) -> Samples:
        start, stop, _ = frames.indices(len(self))
        try:
            with Path(self.path).open("rb") as file, _opened(file) as sound:
                if (sound.frames, sound.channels) >= self.shape and sound.seek(start) == start:
                    return _floats(sound, stop - start).reshape(stop - start, self.shape[1])
        except (OSError, ValueError, soundfile.SoundFileError):
            pass
        raise InputError("was damaged, changed or removed while it was being read")


def _opened(file: BinaryIO) -> soundfile.SoundFile:
    """Open the file by its descriptor, since a callback would swallow Ctrl-C. On Windows, libraries do not share
    descriptors.
    """
    return soundfile.SoundFile(_Forgiving(file) if os.name == "nt" else os.dup(file.fileno()))


def read(file: BinaryIO, path: str | None, wanted: Span) -> Decoded | None:
    """Decode the file, or return None if libsndfile does not know the format or the length; of MPEG audio it only
    guesses that.

    With a `path`, the file can be opened again.
    """
    try:
        sound = _InOrder(_Forgiving(file))
    except (soundfile.SoundFileError, TypeError, ValueError):
        return None
    with sound:
        if sound.frames >= UNKNOWN_LENGTH or sound.subtype.startswith("MPEG"):
            return None
        rate = sound.samplerate
        shape = (sound.frames, sound.channels)
        check_limits(rate=rate, channels=sound.channels, frames=sound.frames, stays_in_file=True)
        if path and sound.frames > on_disk.LONG_S * rate and sound.subtype.startswith(SEEKABLE):
            in_file = _InFile(os.path.abspath(path), shape)  # noqa: PTH100 (no link is followed)
            if sound.format != "FLAC" or _is_sound(in_file, rate, wanted):
                return Decoded(in_file, rate)
        check_limits(rate=rate, channels=sound.channels, frames=sound.frames)
        samples = _in_order(sound)
        if sound.frames and not len(samples):
            return None
        lossy = "" if sound.subtype.startswith(LOSSLESS) else sound.subtype_info
        return Decoded(samples, rate, len(samples) < sound.frames, lossy)


def _is_sound(flac: _InFile, rate: int, wanted: Span) -> bool:
    """Tell whether its end and the wanted part can be decoded. If not, it is read as far as it goes, or by FFmpeg."""
    start, stop = (round(min(edge * rate, len(flac))) for edge in wanted)
    try:
        for at in (len(flac) - 1, *range(start, stop, on_disk.BLOCK_S * rate)):
            flac[at : at + on_disk.BLOCK_S * rate]
    except InputError:
        return False
    return True


def _in_order(sound: soundfile.SoundFile) -> Store:
    """Read the frames in order, up to any damage."""
    size = READ_FRAMES if sound.format == "FLAC" else on_disk.BLOCK_S * sound.samplerate
    spool = Spool(sound.samplerate, sound.channels)
    with suppress(soundfile.SoundFileError):
        while len(spool) < sound.frames:
            if not len(block := _floats(sound, min(size, sound.frames - len(spool)))):
                break
            spool.add(block)
    return spool.finished()


def _floats(sound: soundfile.SoundFile, frames: int) -> Samples:
    """numpy scales 16-bit samples several times faster than libsndfile does."""
    if sound.subtype == "PCM_16":
        found = sound.read(frames, "int16", always_2d=True).astype(np.float32)
        found *= np.float32(2**-15)
        return found
    found = sound.read(frames, "float32", always_2d=True)
    return check_samples(found) if len(found) else found
