"""The assessment of one recording's sustained vowel, which `report` gives."""

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.measures import Report, groups_of
from voicereport.analysis.parts import CHOICE, choice_findings, left_out_of
from voicereport.analysis.rows import RECORDING, about_recording
from voicereport.analysis.uncut import Excerpt
from voicereport.analyzers.span import SpanSettings
from voicereport.assessment.assessment import Account, Assessment, Conditions, allowed_for
from voicereport.assessment.rows import ATTENTION, VOICE_FINDINGS
from voicereport.columns import Group
from voicereport.errors import ConfigError
from voicereport.findings.finding import Finding, codes_of
from voicereport.findings.rules import Reach
from voicereport.measures.level_scale import LevelScale
from voicereport.pipeline.limits import passed_limits
from voicereport.pipeline.pipeline import Pipeline


def report_groups(pipeline: Pipeline) -> list[Group]:
    """Return the columns of what a report measures and finds."""
    at = [column.name for column in RECORDING.columns].index("flags") + 1
    about = RECORDING.of(*RECORDING.columns[:at], ATTENTION, VOICE_FINDINGS, *RECORDING.columns[at:])
    return [about, *[CHOICE] * finds_parts(pipeline), *groups_of(pipeline.measures)]


def finds_parts(pipeline: Pipeline) -> bool:
    return pipeline.settings(SpanSettings).part == "steady"


def require_microphone_methods(pipeline: Pipeline) -> None:
    for kind, name in pipeline.methods.items():
        if name == "egg":
            raise ConfigError(
                f"methods.{kind} cannot be egg in a report, where the EGG has the egg_* columns to itself"
            )


def assess_report(analysis: Analysis, *, is_judged: bool = False) -> Assessment:
    """Assess an analysis that `uncut.reported` gave. `is_judged` says that its values will get verdicts."""
    recording = analysis.recording
    report = Report(analysis, is_judged=is_judged)
    values = about_recording(recording) | report.values()
    values["start_s"], values["end_s"] = analysis.span.shifted(recording.start_s)
    sound, account = None, Account()
    if isinstance(analysis, Excerpt):
        values["part"] = sound = analysis.parts[0].label
        account = Account(left_out=left_out_of(analysis))
    findings = [*findings_of(report), *passed_limits(values, analysis.pipeline.limits)]
    conditions = Conditions(sound, level_scale=LevelScale.under(recording.calibration))
    if correction := report.corrected.correction:
        grade = correction.grading.recording_grade
        own_grade = correction.grade_given(codes_of(fault for fault in findings if fault.bears_on("vowel")))
        task_grades = (("vowel", own_grade),) if own_grade and own_grade != grade else ()
        conditions = conditions._replace(grade=grade, task_grades=task_grades)
    return Assessment(
        "report",
        recording.file,
        report_groups(analysis.pipeline),
        values,
        allowed_for(findings, ["vowel"] if correction and correction.shifts else []),
        conditions,
        account,
        segment=recording.segment,
    )


def findings_of(report: Report) -> list[Finding]:
    """Return those of the file, of the choice among its parts, and of the sound."""
    analysis, recording = report.analysis, report.analysis.recording
    findings = [_with_reach(fault, analysis) for fault in recording.findings]
    if isinstance(analysis, Excerpt):
        findings += choice_findings(analysis, is_one_of_each=recording.segment != analysis.whole.recording.segment)
    return findings + report.findings()


def _with_reach(fault: Finding, analysis: Analysis) -> Finding:
    """A damaged stretch of the file matters only if it lies in what was measured."""
    if fault.tasks is not None or fault.rule.reach is not Reach.SOUND:
        return fault
    return fault if any((gap & analysis.span).length_s for gap in analysis.recording.gaps) else fault.reaching([])
