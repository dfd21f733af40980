"""A checked pipeline: which methods and measures run, and with what settings."""

import zlib
from functools import cached_property
from pathlib import Path
from typing import cast

import msgspec

from voicereport.pipeline.limits import Limit
from voicereport.settings import S, Settings

# Any other section counts in a hash only if it is changed, so that a new method leaves the stored hashes as they are.
ALWAYS_HASHED = ("span", "matched", "salience", "sff", "auto", "wcepd", "praat", "egg", "loma", "perturbation")


class Pipeline(msgspec.Struct, frozen=True, dict=True):
    name: str
    description: str
    methods: dict[str, str]
    measures: tuple[str, ...]
    limits: dict[str, Limit]  # on the columns of a report
    visit_limits: dict[str, Limit]  # and on those that only a visit has
    analysis_sections: dict[str, Settings]  # these can change a report,
    command_sections: dict[str, Settings]  # and these, which are held only if given, cannot
    files: tuple[Path, ...] = ()  # that it was read from

    @cached_property
    def sections(self) -> dict[str, Settings]:
        return self.analysis_sections | self.command_sections

    def settings(self, kind: type[S]) -> S:
        return cast(S, self.sections.get(kind.section) or kind())

    def digest(self, *more: object) -> str:
        """Return a short hash of all that can change a report."""
        return short_hash([self.methods, self.measures, self._numbers, self.limits, *more])

    @property
    def analysis_digest(self) -> str:
        """The same of how a value is found, whichever are asked for and from which part of a file."""
        return short_hash([self.methods, self._numbers])

    @cached_property
    def _numbers(self) -> dict[str, dict[str, object]]:
        sections = self.analysis_sections.items()
        counted = (
            (name, settings) for name, settings in sections if name in ALWAYS_HASHED or settings != type(settings)()
        )
        return {name: settings.hashed for name, settings in counted if settings.hashed}


def short_hash(content: object) -> str:
    """Return a hash that starts with a letter, which keeps spreadsheets from reading a number."""
    return f"h{zlib.crc32(msgspec.json.encode(content, order='sorted')):08x}"
