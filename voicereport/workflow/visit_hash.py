"""A hash of all that a visit's row rests on, by which a later run can tell that the row still holds."""

import os
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from voicereport.assessment.assessment import Assessment
from voicereport.assessment.person import Case
from voicereport.audio.decode import STANDARD_INPUT
from voicereport.audio.praat_values import LARGEST_BYTES
from voicereport.audio.sources import find_sources
from voicereport.audio.textgrid import textgrid_of

SAMPLED_BYTES = 4096  # from the middle of a recording; with its size, they tell it from another


def visit_hash(case: Case, earlier: Sequence[Assessment], ranges: str | None, textgrids: str | None) -> str:
    """Its first half is of the recordings alone."""
    grids = [_sample_of(str(grid), None) for file in _files_of(case) if (grid := textgrid_of(file, textgrids))]
    before = [(visit.file, visit.values.get("visit_hash") or visit.values) for visit in earlier]
    rest = repr((case.person, [finding.message for finding in case.findings], ranges, grids, before))
    return f"{recordings_hash(case)}{zlib.crc32(rest.encode(errors='backslashreplace')):08x}"


def recordings_hash(case: Case) -> str:
    """The names within a folder count, since they declare tasks."""
    files = [(file.removeprefix(case.path), _sample_of(file, SAMPLED_BYTES)) for file in _files_of(case)]
    plain = [(name.replace("\\", "/").lstrip("/"), sample) for name, sample in files]
    return f"h{zlib.crc32(ascii(plain).encode()):08x}"


def _files_of(case: Case) -> Iterator[str]:
    sources = find_sources(case.files or [case.path])
    return (file for source in sources for file in source if file and file != STANDARD_INPUT)


def _sample_of(file: str, most_bytes: int | None) -> tuple[int, int] | None:
    """Return the file's size and a checksum. A pipe is left unread."""
    with suppress(OSError, ValueError):
        if os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises on odd names)
            with Path(file).open("rb") as opened:
                size = opened.seek(0, os.SEEK_END)
                opened.seek(size // 2 if most_bytes else 0)
                return size, zlib.crc32(opened.read(most_bytes or LARGEST_BYTES))
    return None
