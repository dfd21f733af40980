"""File names for outputs that are one to a recording: plots and Praat files."""

import os
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from voicereport.errors import ConfigError, cause_of
from voicereport.output.keeping import LONGEST_STEM_BYTES

LONGEST_NAME_BYTES = 255
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
PAGE_SUFFIXES = (".html", ".htm")


class Targets:
    """A single file, or a folder with a file for each input and segment."""

    def __init__(self, path: Path, stems: Mapping[str, str], suffix: str, *, several: bool) -> None:
        """`stems` holds what each input's file is to be called."""
        self.path, self.suffix = path, suffix
        self.is_folder = several or os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on odd names)
        self._stems = dict(zip(stems, _distinct(list(stems.values())), strict=True))

    def of(self, file: str, segment: str = "") -> Path:
        if not self.is_folder:
            return self.path
        part = "_" + re.sub(r"\W+", "_", segment)[:40].strip("_") if segment else ""
        return self.path / _within_limit(self._stems[file] + part, self.suffix)

    def existing(self, file: str, segment: str = "") -> Path | None:
        return path if file in self._stems and os.path.isfile(path := self.of(file, segment)) else None  # noqa: PTH113

    def subject(self, file: str) -> str:
        """In a folder we choose the name, and another recording may come to the same one."""
        return file if self.is_folder else ""

    def prepare(self) -> None:
        try:
            if self.is_folder:
                self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ConfigError(f"cannot make the folder {self.path}: {cause_of(error)}") from error


def stems_of(inputs: Iterable[str]) -> dict[str, str]:
    return {name: _stem(name) for name in inputs}


def _within_limit(stem: str, suffix: str) -> str:
    """Shorten a name that no file system would take. A checksum keeps it apart from others that start alike."""
    whole = os.fsencode(stem)
    if len(whole) + len(suffix) <= LONGEST_NAME_BYTES:
        return stem + suffix
    return f"{whole[:LONGEST_STEM_BYTES].decode(errors='ignore')}~{zlib.crc32(whole):08x}{suffix}"


def _stem(name: str) -> str:
    if os.path.isdir(name):  # noqa: PTH112 (Path.is_dir raises on odd names)
        return Path(name).resolve().name
    return "stdin" if name == "-" else Path(name).stem


def _distinct(stems: list[str]) -> list[str]:
    """Recordings of one name in different folders are numbered, so that none takes another's place."""
    taken = {stem.lower() for stem in stems}
    counts = Counter[str]()
    result = []
    for stem in stems:
        name = stem
        counts[stem.lower()] += 1
        if counts[stem.lower()] > 1:
            while (name := f"{stem}~{counts[stem.lower()]}").lower() in taken:
                counts[stem.lower()] += 1
        result.append(name)
    return result
