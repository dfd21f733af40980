"""The options that hold a row against reference ranges, and that head its sheet."""

from typing import TYPE_CHECKING, Literal

import click
from msgspec import Struct

from voicereport.cli import options as shared
from voicereport.phrases import ENGLISH, Language
from voicereport.text import as_typed

if TYPE_CHECKING:
    from voicereport.judging.ranges import Ranges


class Against(Struct, frozen=True):
    norms: str | None
    sex: Literal["f", "m"] | None
    age: float | None
    title: str | None
    sheet_language: str | None

    def ranges(self) -> "Ranges | None":
        if not (self.norms or self.sex or self.age is not None):
            return None
        from voicereport.judging.ranges import ranges_for

        return ranges_for(self.norms, self.sex, self.age)

    def language(self) -> Language:
        if self.sheet_language is None:
            return ENGLISH
        from voicereport.views.languages import language_for

        return language_for(self.sheet_language)


against = shared.together(
    click.option(
        "--norms",
        metavar="NAME|FILE",
        help="Compare with reference ranges: `adults`, or a file made by `voicereport norms`.",
    ),
    click.option(
        "--sex",
        type=click.Choice(["f", "m"], False),
        help="Use the ranges of this sex. By default both sexes are pooled.",
    ),
    click.option(
        "--age", type=float, metavar="YEARS", help="Use the ranges of this age. By default the patient is an adult."
    ),
    click.option(
        "--title",
        type=as_typed,
        metavar="TEXT",
        help="Put this text, such as a name and a date, at the head of the sheet.",
    ),
    click.option(
        "--sheet-language", metavar="CODE|FILE", help="Write the sheet in this language, or by your own .po file."
    ),
    shared.gathered("against", Against),
)
