"""One assessment in one line, for the terminal's table of many and for the index of their pages."""

from collections.abc import Sequence
from typing import NamedTuple

from voicereport.assessment.assessment import Assessment
from voicereport.columns import Column, defined, number
from voicereport.findings.finding import codes_of
from voicereport.judging.judge import Judgements
from voicereport.phrases import ENGLISH
from voicereport.text import printable
from voicereport.views import notes, wording

# The first that holds is a line's verdict.
VERDICTS = (
    "error",
    "outside the range",
    "borderline",
    "partly judged",
    "within the range",
    "not judged",
    "no reference range",
)


class Cell(NamedTuple):
    text: str
    value: float | None  # by which it sorts
    is_outside: bool = False
    is_doubtful: bool = False
    is_corrected: bool = False


class SummaryLine(NamedTuple):
    file: str
    segment: str
    patient: str
    cells: list[Cell]
    verdict: str
    is_outside: bool  # in any measure, whether or not the line shows it
    has_changed: bool
    codes: list[str]  # of its findings
    notes: list[str]  # on the values that it shows
    error: str


def summary_line(now: Assessment, judgements: Judgements, columns: Sequence[Column]) -> SummaryLine:
    """`columns` are those that the line has room for."""
    by_column = {judgement.measurement.column.name: judgement for judgement in judgements.values()}

    def cell_of(column: Column) -> Cell:
        if (judgement := by_column.get(column.name)) is None:
            value = now.values.get(column.name)
            return Cell(wording.shown(column, value), _or_none(number(value)))
        measurement, value = judgement.measurement, judgement.estimate.value
        is_outside = judgement.verdict == "outside"
        return Cell(
            wording.shown(column, value), _or_none(value), is_outside, measurement.is_doubtful, judgement.is_corrected
        )

    return SummaryLine(
        file=now.file,
        segment=now.segment,
        patient=wording.person_words(now.person),
        cells=list(map(cell_of, columns)),
        verdict=_verdict(now, judgements),
        is_outside=any(judgement.verdict == "outside" for judgement in judgements.values()),
        has_changed=any(judgement.has_changed for judgement in judgements.values()),
        codes=codes_of([*now.findings, *judgements.findings]),
        notes=list(map(str, notes.on_values(now, judgements, columns, ENGLISH))),
        error=printable(now.error),
    )


def _or_none(value: float) -> float | None:
    return None if defined(value) is None else value


def _verdict(now: Assessment, judgements: Judgements) -> str:
    verdicts = {"borderline" if judgement.is_borderline else judgement.verdict for judgement in judgements.values()}
    holds = (
        now.error,
        "outside" in verdicts,
        "borderline" in verdicts,
        {"within", "not_judged"} <= verdicts,
        "within" in verdicts,
        "not_judged" in verdicts,
        True,
    )
    return next(verdict for verdict, does in zip(VERDICTS, holds, strict=True) if does)
