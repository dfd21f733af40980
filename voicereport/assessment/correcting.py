"""What a close microphone in a quiet room would have given for a visit: its columns, and the evidence for them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from voicereport.analysis.evidence import index_evidence, speech_evidence, vowel_evidence
from voicereport.columns import VOWEL_PREFIX, Group, Row, Value, number, with_prefix
from voicereport.correction.corrected import Corrected
from voicereport.correction.estimate import Correction, Shift, correct
from voicereport.correction.evidence import Evidence
from voicereport.correction.grade import Grading
from voicereport.correction.targets import ABI, AVQI, CPPS, OF_VOWEL, SPEECH_CPPS, Target
from voicereport.findings.finding import Finding, codes_of, finding, merged
from voicereport.measures.indices.both import Indices
from voicereport.tasks.sounds import SPEECH, VOWEL
from voicereport.tasks.visit import Visit

OF_VISIT = (AVQI, ABI, SPEECH_CPPS, *OF_VOWEL)


class VisitCorrection(NamedTuple):
    correction: Correction
    task_grades: tuple[tuple[str, str], ...]  # where they differ from the grade of the whole
    findings: list[Finding]

    @property
    def corrected_tasks(self) -> list[str]:
        return [task for task, target in ((VOWEL, CPPS), (SPEECH, SPEECH_CPPS)) if target in self.correction.shifts]


def corrected_groups(targets: Sequence[Target] = OF_VISIT) -> list[Group]:
    columns = [each._replace(name=_prefix(target) + each.name) for target in targets for each in target.columns]
    return [Group(Corrected.title, tuple(columns), is_listed=False), Grading.group()]


def corrected_values(
    correction: Correction, measured: Mapping[str, Value], targets: Sequence[Target] = OF_VISIT
) -> Row:
    values = correction.grading.row()
    for target in targets:
        if shift := correction.shifts.get(target):
            values |= with_prefix(_prefix(target), shift.applied(target, measured_value(measured, target)))
    return values


def measured_value(values: Mapping[str, Value], target: Target) -> float:
    return number(values.get(_prefix(target) + target.plain))


def evidence_of(visit: Visit, indices: Indices, tasks: Sequence[str] = (VOWEL, SPEECH)) -> Evidence:
    """Gather the evidence of these tasks. That of the indices needs both."""
    vowels = [vowel_evidence(report.analysis, report.analysis) for report in visit.vowel_reports if VOWEL in tasks]
    speech = None
    if visit.speech and SPEECH in tasks:
        speech = speech_evidence(visit.speech, [take.excerpt for take in visit.sounds.speech])
    return Evidence(vowels, speech, index_evidence(indices) if vowels and speech else None)


def correction_of(visit: Visit, indices: Indices, findings: Sequence[Finding]) -> VisitCorrection:
    """A task with a fault that is not corrected for gives no evidence, and gets no estimate."""
    sounds = {task: takes for task, takes in ((VOWEL, visit.sounds.vowels), (SPEECH, visit.sounds.speech)) if takes}
    faults = {task: [fault for fault in findings if fault.bears_on(task)] for task in sounds}
    usable = [task for task in sounds if not any(fault.rule.is_uncorrectable for fault in faults[task])]
    evidence = evidence_of(visit, indices, usable)
    correction = correct(evidence, codes_of(fault for task in sounds for fault in faults[task]))
    alone = dict.fromkeys(sounds, correction)
    if (
        correction.is_needed
        and len(usable) > 1
        and {take.file for take in sounds[VOWEL]}.isdisjoint(take.file for take in sounds[SPEECH])
    ):
        # The two files may be from different rooms or devices, so each is asked whether the fault is its own.
        apart = {VOWEL: correct(Evidence(evidence.vowels), []), SPEECH: correct(Evidence(speech=evidence.speech), [])}
        if any(each.is_too_poor if correction.is_too_poor else each.is_needed for each in apart.values()):
            alone = apart
            correction = correction._replace(shifts=correction.shifts | _shifts_of_good_sounds(apart))
    grades = {task: alone[task].grade_given(codes_of(faults[task])) for task in sounds}
    too_poor = [
        visit.sounds.heard_in(task, sounds[task][0].file, finding("too_poor"))
        for task in usable
        if correction.is_too_poor and alone[task].is_too_poor
    ]
    return VisitCorrection(
        correction,
        tuple((task, grade) for task, grade in grades.items() if grade and grade != correction.grading.recording_grade),
        [merged(too_poor)] if too_poor else [],
    )


def _shifts_of_good_sounds(apart: Mapping[str, Correction]) -> dict[Target, Shift]:
    """The other file's noise or echoes must not make a well recorded voice look better than it is."""
    return {
        target: own.shifts[target]
        for task, own in apart.items()
        for target in (OF_VOWEL if task == VOWEL else (SPEECH_CPPS,))
        if not own.is_needed and target in own.shifts
    }


def _prefix(target: Target) -> str:
    return VOWEL_PREFIX if target in OF_VOWEL else ""
