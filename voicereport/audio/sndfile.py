"""Whatever libsndfile reads."""

from contextlib import suppress
from typing import BinaryIO

import numpy as np
import soundfile

from voicereport.audio.decoded import Decoded, check_limits

READ_FRAMES = 1 << 14  # small, so that a damaged stream still gives what precedes the damage
UNKNOWN_LENGTH = 1 << 62
LOSSLESS = ("PCM", "FLOAT", "DOUBLE", "ALAC", "DWVW", "DPCM")


class _Forgiving:
    """A damaged header makes libsndfile seek anywhere, and an error in its callback would print a traceback."""

    def __init__(self, file: BinaryIO) -> None:
        self.file, self.tell, self.readinto = file, file.tell, file.readinto  # type: ignore[attr-defined]

    def seek(self, offset: int, whence: int = 0) -> None:
        with suppress(OSError, ValueError, OverflowError):
            self.file.seek(offset, whence)


def read(file: BinaryIO) -> Decoded | None:
    """None if libsndfile does not know the format or the length; of MPEG audio it only guesses that."""
    try:
        sound = soundfile.SoundFile(_Forgiving(file))
    except (soundfile.SoundFileError, TypeError, ValueError):
        return None
    with sound:
        if sound.frames >= UNKNOWN_LENGTH or sound.subtype.startswith("MPEG"):
            return None
        check_limits(rate=sound.samplerate, channels=sound.channels, frames=sound.frames)
        samples, filled = np.empty((sound.frames, sound.channels), np.float32), 0
        # A lossy decoder loses its state at each of the seeks that soundfile makes between reads.
        size = READ_FRAMES if sound.format == "FLAC" else len(samples)
        try:
            while filled < len(samples) and (count := len(sound.read(out=samples[filled : filled + size]))):
                filled += count
        except soundfile.SoundFileError:
            if not filled:
                return None
        lossy = "" if sound.subtype.startswith(LOSSLESS) else sound.subtype_info
        return Decoded(samples[:filled], sound.samplerate, filled < len(samples), lossy)
