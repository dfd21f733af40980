"""The columns of a visit that say what a close microphone in a quiet room would have given."""

from collections.abc import Sequence

from voicereport.columns import Group, Row, number
from voicereport.correction.close import Close
from voicereport.correction.estimate import Correction
from voicereport.correction.grade import Grading
from voicereport.correction.targets import ABI, AVQI, OF_VOWEL, SPEECH_CPPS, Target
from voicereport.records.judged import VOWEL_PREFIX

OF_VISIT = (AVQI, ABI, SPEECH_CPPS, *OF_VOWEL)


def corrected_groups(targets: Sequence[Target] = OF_VISIT) -> list[Group]:
    columns = [each._replace(name=_prefix(target) + each.name) for target in targets for each in target.columns]
    return [Group(Close.title, tuple(columns), is_listed=False), Grading.group()]


def corrected_row(correction: Correction, measured: Row, targets: Sequence[Target] = OF_VISIT) -> Row:
    row = correction.grading.row()
    for target in targets:
        if shift := correction.shifts.get(target):
            cells = shift.applied(target, measured_value(measured, target))
            row |= {_prefix(target) + name: value for name, value in cells.items()}
    return row


def measured_value(row: Row, target: Target) -> float:
    return number(row.get(_prefix(target) + target.plain))


def _prefix(target: Target) -> str:
    return VOWEL_PREFIX if target in OF_VOWEL else ""
