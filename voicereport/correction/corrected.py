"""The measure `close` of a report."""

from typing import ClassVar

from voicereport.columns import Group, Row, number
from voicereport.correction.estimate import Correction
from voicereport.correction.grade import Grading
from voicereport.correction.targets import CPPS, OF_VOWEL, SPEECH_CPPS
from voicereport.measures.measure import Measure


class Corrected(Measure, frozen=True):
    """Its columns are those of the vowel's targets. A report of speech has only the CPPS."""

    name: ClassVar[str] = "close"
    title: ClassVar[str] = "Close microphone"
    correction: Correction | None = None
    measured: Row = {}  # noqa: RUF012
    sounding_share: float = 1  # of the span that the CPPS was taken over

    @classmethod
    def group(cls) -> Group:
        return Group(
            cls.title,
            (*(each for target in OF_VOWEL for each in target.columns), *Grading.group().columns),
            is_listed=False,
        )

    def row(self) -> Row:
        row: Row = {column.name: None for column in self.group().columns}
        if self.correction is None:
            return row
        for target in OF_VOWEL:
            shift = self.correction.shifts.get(target)
            if target is CPPS and (shift := shift or self.correction.shifts.get(SPEECH_CPPS)):
                shift = shift._replace(size=shift.size * self.sounding_share)
            row |= shift.applied(target, number(self.measured.get(target.plain))) if shift else {}
        return row | self.correction.grading.row()
