"""The columns that verdicts and changes add to a row."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from voicereport.assessment.rows import cell_of
from voicereport.columns import Column, Group, Row, defined

if TYPE_CHECKING:
    from voicereport.judging.judge import Judgement, Judgements

CHANGE_PREFIX = "change_"
NORMS = Column("norms", "Ranges", "The name of the ranges, the sex that was given, and a hash of the ranges.")
JUDGED = Group(
    "Reference ranges",
    (
        Column("outside_norms", "Outside", "With `--norms`, the columns outside the reference range, joined by `;`."),
        Column("not_judged", "Not judged", "The columns that have a range, but no value that it can judge."),
        Column(
            "borderline", "Borderline", "The columns whose 95 % interval spans a limit, so that the verdict is unsure."
        ),
        NORMS,
    ),
    is_listed=False,
)
CHANGE = Group(
    "Change",
    (
        Column("before", "Before", "The `file` of the latest earlier visit."),
        Column("changed", "Changed", "The columns that have moved past their retest limit since, joined by `;`."),
    ),
    is_listed=False,
)


def change_group(judged: Iterable[Column]) -> Group:
    changes = [
        Column(CHANGE_PREFIX + column.name, column.label, f"`{column.name}` now, less before.", column.decimals)
        for column in judged
    ]
    return CHANGE.of(*CHANGE.columns, *changes)


def judged_cells(judgements: "Judgements") -> Row:
    def names(holds: Callable[["Judgement"], bool]) -> str | None:
        return cell_of(judgement.measurement.column.name for judgement in judgements.values() if holds(judgement))

    cells: Row = {
        "outside_norms": names(lambda judgement: judgement.verdict == "outside"),
        "not_judged": names(lambda judgement: judgement.verdict == "not_judged"),
        "borderline": names(lambda judgement: judgement.is_borderline),
        NORMS.name: judgements.ranges.identity if judgements.ranges else None,
    }
    if judgements.earlier:
        cells |= {"before": judgements.earlier[-1].file, "changed": names(lambda judgement: judgement.has_changed)}
        cells |= {
            CHANGE_PREFIX + each.measurement.column.name: defined(each.difference) for each in judgements.values()
        }
    return cells
