"""The index of a batch: a line for each visit or recording, which sorts, filters, and links to its page."""

from collections.abc import Sequence

from voicereport.columns import Column
from voicereport.findings.table import RULES
from voicereport.phrases import ENGLISH
from voicereport.text import printable
from voicereport.views.page.rendering import rendered
from voicereport.views.summary_line import VERDICTS, SummaryLine
from voicereport.views.wording import shared_folder, subject_of


def index_of(lines: Sequence[tuple[SummaryLine, str | None]], columns: Sequence[Column], title: str | None) -> bytes:
    """Each line comes with the link to its page, if it has one."""
    names = [subject_of(line.file, line.segment) for line, _ in lines]
    folder = shared_folder(names)
    codes = sorted({code for line, _ in lines for code in line.codes})
    return rendered(
        "index.html",
        ("index.js",),
        say=ENGLISH,
        title=printable(title or "Voice reports"),
        folder=folder,
        headings=[f"{column.heading} {column.unit}".strip() for column in columns],
        lines=[(name.removeprefix(folder), link, line) for name, (line, link) in zip(names, lines, strict=True)],
        has_patients=any(line.patient for line, _ in lines),
        verdicts=VERDICTS,
        flags={code: RULES[code].meaning for code in codes},
    )
