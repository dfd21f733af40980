"""Sound files."""

import io
from pathlib import Path

import numpy as np
import soundfile

from voicereport.model import Floats
from voicereport.output.sink import write_whole

SUFFIXES = (".wav", ".flac")


def write_sound(path: Path, channels: list[Floats], rate: int, comment: str) -> None:
    """16-bit PCM, with `comment` in the file's tags."""
    held = io.BytesIO()
    with soundfile.SoundFile(held, "w", rate, len(channels), "PCM_16", format=path.suffix[1:].upper()) as file:
        file.comment = comment
        file.write(np.column_stack(channels))
    write_whole(path, held.getvalue())


def synthetic_comment(method: str) -> str:
    return f"Synthetic: voicereport simulate --method {method}"
