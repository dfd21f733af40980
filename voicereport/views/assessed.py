"""The result of an assessment: its row, with the views of it that were asked for."""

from typing import TYPE_CHECKING

from voicereport.columns import Result, Row

if TYPE_CHECKING:
    from voicereport.views.sheet import Sheet
    from voicereport.views.summary_line import SummaryLine


class Assessed(Result, frozen=True):
    sheet: "Sheet | None" = None  # without its pictures
    line: "SummaryLine | None" = None
    study_row: Row | None = None  # of the patient, with their last result
