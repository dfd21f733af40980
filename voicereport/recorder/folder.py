"""The files of a visit that is being recorded. No recording is ever replaced or deleted.

Each take is written under a name that `visit` leaves out, and gets its own name only once it is kept. So a take that
was cut short or repeated stays in the folder, and is never measured.
"""

import os
import re
import wave
from itertools import count
from pathlib import Path

import numpy as np

from voicereport.audio.sources import AUDIO_SUFFIXES
from voicereport.errors import ConfigError, VoiceReportError, cause_of
from voicereport.model import Samples
from voicereport.recorder.protocol import CALIBRATION, QUIET, Step
from voicereport.settings import Settings
from voicereport.tasks.sorting.words import named_in

SAMPLE_BYTES = 3  # 24 bits
# The task that `visit` must read in a file's name, and the word that we prefer for it.
WORDS = {
    QUIET: ("skip", "room-tone"),
    CALIBRATION: ("skip", "calibration"),
    "discard": ("skip", "discard"),
    "speech": ("speech", "reading"),
    "free": ("free", "free-speech"),
    "i": ("a", "vowel"),
}


class CannotSave(VoiceReportError):
    """A take could not be written."""


class Folder:
    def __init__(self, path: Path, words: Settings) -> None:
        """`words` are those that declare each task in the pipeline that will measure the visit."""
        self.path = path
        self.words = words

    def prepare(self) -> None:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ConfigError(f"cannot make the folder {self.path}: {cause_of(error)}") from error
        if not os.access(self.path, os.W_OK):
            raise ConfigError(f"cannot write in {self.path}: permission denied")

    def file_of(self, take: Step) -> Path | None:
        """Return the take's recording, if it has been kept."""
        if take.task == CALIBRATION:
            return found[0] if (found := self.calibration()) else None
        return next((path for path in self._recordings() if path.stem.lower() == self._stem(take)), None)

    def calibration(self) -> tuple[Path, float] | None:
        """Return the calibration's file, and the level that its name holds."""
        pattern = re.escape(self._word(CALIBRATION)) + r"_(\d+(?:\.\d+)?)db"
        found = ((path, re.fullmatch(pattern, path.stem.lower())) for path in self._recordings())
        return next(((path, float(match[1])) for path, match in found if match), None)

    def new_draft(self, rate: int, channels: int) -> "Draft":
        return Draft(self._unused_name(), rate, channels)

    def keep(self, draft: Path, take: Step, level_db: float | None = None) -> Path:
        stem = self._stem(take) if level_db is None else f"{self._word(CALIBRATION)}_{level_db:g}dB"
        return _renamed(draft, self.path / f"{stem}.wav")

    def discard(self, path: Path) -> Path:
        return _renamed(path, self._unused_name().with_suffix(path.suffix))

    def _recordings(self) -> list[Path]:
        return sorted(path for path in self.path.iterdir() if path.suffix.lower() in AUDIO_SUFFIXES)

    def _stem(self, take: Step) -> str:
        return f"{self._word(take.task)}{'_i' * (take.task == 'i')}_{take.number}"

    def _word(self, step: str) -> str:
        """A pipeline may have replaced the words of a task; then its first one leads ours."""
        task, word = WORDS.get(step, (step, step))
        if any(named == task for named, _ in named_in(word, self.words)):
            return word
        own = re.findall(r"[\w-]+", str(getattr(self.words, task)).lower())
        return "_".join(own[:1] + [word] * (task == "skip" or not own))

    def _unused_name(self) -> Path:
        taken = {path.stem.lower() for path in self.path.iterdir()}
        stems = (f"{self._word('discard')}_{number}" for number in count(1))
        return self.path / f"{next(stem for stem in stems if stem not in taken)}.wav"


class Draft:
    """A WAV file that is whole after every block, so that a crash loses only the last twentieth of a second."""

    def __init__(self, path: Path, rate: int, channels: int) -> None:
        self.path = path
        self.rate = rate
        self.frames = 0
        try:
            self._file = path.open("xb", buffering=0)
        except OSError as error:
            raise CannotSave(f"cannot write {path}: {cause_of(error)}") from error
        self._wave = wave.Wave_write(self._file)
        self._wave.setparams((channels, SAMPLE_BYTES, rate, 0, "NONE", ""))

    @property
    def length_s(self) -> float:
        return self.frames / self.rate

    def add(self, block: Samples) -> None:
        """`block` has a row for each frame, and a full scale of 1."""
        full_scale = 1 << 8 * SAMPLE_BYTES - 1
        steps = np.rint(block * full_scale).clip(-full_scale, full_scale - 1).astype("<i4")
        try:
            self._wave.writeframes(steps.reshape(-1, 1).view(np.uint8)[:, :SAMPLE_BYTES].tobytes())
        except OSError as error:
            raise CannotSave(f"cannot write {self.path}: {cause_of(error)}") from error
        self.frames += len(block)

    def close(self) -> None:
        """An empty file is removed."""
        try:
            with self._file:
                self._wave.close()
                os.fsync(self._file.fileno())
            if not self.frames:
                self.path.unlink()
        except OSError as error:
            raise CannotSave(f"cannot write {self.path}: {cause_of(error)}") from error


def _renamed(path: Path, target: Path) -> Path:
    if os.path.lexists(target):
        raise CannotSave(f"{target} has appeared meanwhile, so the take stays in {path.name}")
    try:
        return path.rename(target)
    except OSError as error:
        raise CannotSave(f"cannot rename {path}: {cause_of(error)}") from error
