"""Finding recordings in folders, and the EGG file beside each."""

import os
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from voicereport.audio import kinds
from voicereport.audio.decode import STANDARD_INPUT

EGG_SUFFIXES = (".egg", ".lar")
AUDIO_SUFFIXES = frozenset(
    f".{suffix}"
    for suffix in (
        *("wav", "wave", "bwf", "rf64", "w64", "flac", "aif", "aiff", "aifc", "au", "snd", "caf", "nist", "sph", "voc"),
        *("nsp", "kay", "egg", "lar", "mp3", "ogg", "oga", "opus", "m4a", "mp4", "aac", "webm", "amr", "3gp", "wma"),
        *("wv", "mka", "mov", "m4v", "mkv", "wmv", "avi", "mts", "m2ts", "mpg", "mpeg"),
    )
)
_EGG_STEM = re.compile(r"(.+)[-_.]egg")


class Source(NamedTuple):
    path: str
    egg_path: str | None = None


def is_egg_name(path: str) -> bool:
    name = Path(path.lower())
    return name.suffix in EGG_SUFFIXES or bool(_EGG_STEM.fullmatch(name.stem))


def beside(file: str, suffixes: tuple[str, ...]) -> Path | None:
    """Return the file with this one's stem and one of the suffixes, as spelled here or in one case."""
    for suffix in suffixes:
        for spelling in (suffix, suffix.lower(), suffix.upper()):
            if file != STANDARD_INPUT and os.path.isfile(path := Path(file).with_suffix(spelling)):  # noqa: PTH113 (it may be too long)
                return path
    return None


def expanded(inputs: Iterable[str]) -> list[str]:
    """Return what a shell would make of patterns, for Windows, whose shells do not. A name that exists is no pattern.

    Only * and ? count, which Windows allows in no name: a missing visit[1].wav must not become visit1.wav.
    """
    import glob

    found = []
    for given in inputs:
        path = given if os.path.lexists(given) else os.path.expanduser(given)  # noqa: PTH111 (keeps the spelling)
        matches = [] if os.path.lexists(path) else glob.glob(path.replace("[", "[[]"), recursive=True)  # noqa: PTH207
        found += sorted(matches) or [path]
    return found


def find_sources(inputs: Iterable[str], passed_over: list[str] | None = None) -> list[Source]:
    """Files stay as given; a folder gives its recordings, recursively and in sorted order.

    A folder's other files are added to `passed_over`.
    """
    others = [] if passed_over is None else passed_over
    eggs_in = cache(_eggs_by_stem)

    def paired(path: str) -> Source:
        folder, name = os.path.split(path)
        if path == STANDARD_INPUT or is_egg_name(name):
            return Source(path)
        stem = Path(name.lower()).stem
        egg = eggs_in(folder).get(stem) or eggs_in(folder).get(stem.removesuffix("_aud"))
        return Source(path, egg and _joined(folder, egg))

    sources = []
    for given in inputs:
        if given != STANDARD_INPUT and os.path.isdir(given):  # noqa: PTH112 (Path.is_dir raises on odd names)
            found = [paired(path) for path in _audio_under(given, frozenset(), others)]
            taken = {source.egg_path for source in found}
            sources += [source for source in found if source.path not in taken]
        else:
            sources.append(paired(given))
    return sources


def _joined(folder: str, name: str) -> str:
    return os.path.join(folder, name)  # noqa: PTH118 (a Path would drop a leading ./)


def _eggs_by_stem(folder: str) -> dict[str, str]:
    """Return the folder's EGG files, by the lower-case stem of the recording that each belongs to."""
    try:
        names = sorted((path.name for path in Path(folder).iterdir()), reverse=True)
    except OSError:
        return {}
    eggs = {}
    for name in names:
        stem, dot, suffix = name.lower().rpartition(".")
        match = _EGG_STEM.fullmatch(stem)
        if dot + suffix in (AUDIO_SUFFIXES if match else EGG_SUFFIXES):
            eggs[match[1] if match else stem] = name
    return eggs


def _audio_under(folder: str, parents: frozenset[Path], others: list[str]) -> Iterator[str]:
    real = Path(folder).resolve()
    if real in parents:  # a link back up the tree
        return
    try:
        with os.scandir(folder) as scan:
            entries = sorted((entry for entry in scan if not entry.name.startswith(".")), key=lambda entry: entry.name)
    except OSError:
        yield folder  # gets its error row
        return
    for entry in entries:
        if os.path.isdir(entry.path):  # noqa: PTH112
            yield from _audio_under(entry.path, parents | {real}, others)
        elif _is_audio(Path(entry.path)):
            yield entry.path
        else:
            others.append(entry.path)


def _is_audio(path: Path) -> bool:
    known = path.suffix.lower() in AUDIO_SUFFIXES
    try:
        if known or not path.is_file():
            return known and not path.is_fifo()  # a pipe would hold up the batch
        with path.open("rb") as file:
            head = file.read(kinds.HEAD_BYTES)
    except OSError:
        return known
    return kinds.is_recording(head)
