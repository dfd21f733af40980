"""Reports, visits and indices of one recording or one visit."""

import dataclasses
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NoReturn

from msgspec.structs import replace

from voicereport import model
from voicereport.api.arguments import (
    Overrides,
    PathLike,
    Sound,
    naming,
    one_or_several,
    opened,
    path_of,
    path_or_none,
    pipeline_for,
    public,
    warn,
    words_in,
)
from voicereport.api.assessed import Assessment
from voicereport.api.recordings import recording_from
from voicereport.assessment import assessment
from voicereport.assessment.person import Case
from voicereport.audio.load import Selection
from voicereport.columns import Row
from voicereport.errors import ConfigError
from voicereport.judging.cut_offs import language_code
from voicereport.judging.ranges import ranges_for
from voicereport.model import Calibration
from voicereport.pipeline.validation import require_known
from voicereport.records.course import Course, Past
from voicereport.workflow.assessing import AssessJob
from voicereport.workflow.assessors import ReportAssessor
from voicereport.workflow.planning import People, report_job

if TYPE_CHECKING:
    from voicereport.tasks.sorting.gathering import Protocol
    from voicereport.views.sheet_pictures import Tracks

Earlier = PathLike | Assessment


@public
def assess(
    source: Sound,
    rate: int | None = None,
    *,
    kind: Literal["visit", "report"] = "visit",
    pipeline: PathLike = "default",
    overrides: Overrides = None,
    norms: PathLike | None = None,
    sex: Literal["f", "m"] | None = None,
    age: float | None = None,
    patients: PathLike | None = None,
    before: Earlier | Sequence[Earlier] = (),
    language: str | None = None,
    calibration: Calibration | None = None,
    channel: int | None = None,
    order: Sequence[str] = (),
    exclude: Sequence[str] = (),
    textgrids: PathLike | None = None,
) -> Assessment:
    """Assess one visit as `voicereport visit` does, or one recording as `voicereport report` does.

    Parameters:
        source: An uncut recording or a folder of recordings; or a `Recording`; or an array.
        rate: The samples in a second, for an array.
        kind: "visit" measures every task, and "report" the longest sustained /a/.
        pipeline: The name of a shipped pipeline, or the path of a YAML file.
        overrides: Settings by their names in `--set`, such as {"auto.floor_hz": 60}.
        norms: The reference ranges: "adults", or a file from `voicereport norms`.
        sex: Whose reference ranges apply.
        age: The age in years; by default, the ranges are an adult's.
        patients: A table with each patient's sex and age.
        before: For a visit, the earlier ones: tables of them, or this patient's assessments with the oldest first.
        language: For a visit, the language of the speech, such as "nl", for the published cut-offs.
        calibration: What `calibrate` gave, for sound levels.
        channel: The microphone's channel in a file, counting from 1; by default it is found.
        order: For a visit, the order of the tasks, such as ["a", "speech"], where no name gives them.
        exclude: For a visit, patterns for the names of files or folders to leave out.
        textgrids: For a visit, the folder of its TextGrids, if they are not beside the recordings.

    Example:
        >>> visit = assess("sample_audio/visit", norms="adults", sex="m")
        >>> visit
        <Assessment of sample_audio/visit: no findings; 0 outside, 16 within, 0 not judged>
        >>> visit.judgements["avqi"].verdict, visit.row()["vowel_takes"]
        ('within', 2)
    """
    require_known(kind, ("visit", "report"), "kind")
    earlier = one_or_several(before)
    is_path = isinstance(source, str | os.PathLike) and rate is None
    if channel and not is_path:
        raise ConfigError("`channel` is for a file; for an array, give it to Recording.from_array")
    if is_path and kind == "visit":
        case = Case(os.fspath(source))  # type: ignore[arg-type]
    else:
        given = Selection(channel, calibration=calibration)
        recording = opened(source, given) if is_path else recording_from(source, rate)  # type: ignore[arg-type]
        calibration = calibration or recording.calibration
        case = Case(recording.file, recording=dataclasses.replace(recording, calibration=calibration))
    chosen = pipeline_for(pipeline, overrides, calibration)
    selection = Selection(channel, textgrids=path_or_none(textgrids), calibration=calibration)
    loaded_with = case.recording.options if case.recording else ()
    ranges, people = ranges_for(path_or_none(norms), sex, age), People(path_or_none(patients))
    if kind == "report":
        if earlier or language or order or exclude or textgrids:
            raise ConfigError('`before`, `language`, `order`, `exclude` and `textgrids` need kind="visit"')
        return _assessed(report_job(ReportAssessor(chosen, selection, loaded_with), [case], ranges, people, warn))
    from voicereport.workflow.visit_assessors import VisitAssessor
    from voicereport.workflow.visit_planning import plan_visits

    assessor = VisitAssessor(
        chosen, selection, loaded_with, protocol_for(order, exclude, calibration), language and language_code(language)
    )
    tables = [path_of(table, "before") for table in earlier if not isinstance(table, Assessment)]
    job = plan_visits(assessor, [case], ranges, people, tables, warn).job
    if visits := [visit._assessment for visit in earlier if isinstance(visit, Assessment)]:
        (course,) = job.courses
        past = Past([*course.past.visits, *visits], course.past.findings)
        job = replace(job, courses=[course._replace(past=past)], has_history=True)
    return _assessed(job)


def report(
    recording: model.Recording | PathLike,
    *,
    pipeline: PathLike = "default",
    overrides: Overrides = None,
    norms: PathLike | None = None,
    sex: Literal["f", "m"] | None = None,
    age: float | None = None,
) -> Row:
    """Measure the longest sustained /a/ of a recording, or else its speech.

    Parameters:
        recording: What `load` gave, or a path. A long file is read in chunks.
        pipeline: The name of a shipped pipeline, or the path of a YAML file.
        overrides: Settings by their names in `--set`, such as {"auto.floor_hz": 60}.
        norms: The reference ranges: "adults", or a file from `voicereport norms`.
        sex: Whose reference ranges apply.
        age: The age in years; by default, the ranges are an adult's.

    Returns:
        The row of `voicereport report`, by column name. An undefined value is None.

    Example:
        >>> row = report("sample_audio/synthetic_rough.wav")
        >>> round(row["jitter_local_pct"], 1), row["flags"]
        (3.0, 'low_hnr')
    """
    return assess(recording, kind="report", pipeline=pipeline, overrides=overrides, norms=norms, sex=sex, age=age).row()


def visit(
    path: PathLike,
    *,
    pipeline: PathLike = "default",
    overrides: Overrides = None,
    calibration: Calibration | None = None,
    channel: int | None = None,
    norms: PathLike | None = None,
    sex: Literal["f", "m"] | None = None,
    order: Sequence[str] = (),
    exclude: Sequence[str] = (),
    age: float | None = None,
) -> Row:
    """Measure all the tasks of one visit.

    Parameters:
        path: An uncut recording, or a folder of recordings.
        pipeline: The name of a shipped pipeline, or the path of a YAML file.
        overrides: Settings by their names in `--set`, such as {"auto.floor_hz": 60}.
        calibration: What `calibrate` gave, for sound levels.
        channel: The microphone's channel, counting from 1; by default it is found.
        norms: The reference ranges: "adults", or a file from `voicereport norms`.
        sex: Whose reference ranges apply.
        age: The age in years; by default, the ranges are an adult's.
        order: The order of the tasks, such as ["a", "speech"], where no name gives them.
        exclude: Patterns for the names of files or folders to leave out.

    Returns:
        The row of `voicereport visit`, by column name. An undefined value is None.

    Example:
        >>> row = visit("sample_audio/visit")
        >>> row["vowel_takes"], round(row["mpt_s"])
        (2, 14)
    """
    return assess(
        path,
        pipeline=pipeline,
        overrides=overrides,
        calibration=calibration,
        channel=channel,
        norms=norms,
        sex=sex,
        order=order,
        exclude=exclude,
        age=age,
    ).row()


@public
def avqi(
    speech: Sound,
    vowel: Sound,
    rate: int | None = None,
    *,
    version: str = "03.01",
    language: str | None = None,
    channel: int | None = None,
) -> Assessment:
    """Compute AVQI and ABI from a reading and a sustained /a/, as `voicereport avqi` does.

    Parameters:
        speech: The connected speech: a path, a `Recording` or an array.
        vowel: The sustained /a/ of the same visit.
        rate: The samples in a second, for arrays.
        version: Of AVQI's formula: "03.01" or "02.03".
        language: The language of the speech, such as "nl", for the published cut-offs.
        channel: The microphone's channel in files, counting from 1.

    Example:
        >>> avqi("sample_audio/visit/reading.flac", "sample_audio/visit/a_1.flac").row()["avqi"] < 2.43
        True
    """
    from voicereport.workflow.visit_assessors import PairAssessor

    spoken, sustained = (
        os.fspath(sound)
        if isinstance(sound, str | os.PathLike)
        else recording_from(sound, None if isinstance(sound, model.Recording) else rate)
        for sound in (speech, vowel)
    )
    assessor = PairAssessor(
        pipeline_for("default", None), Selection(channel), (), sustained, version, language and language_code(language)
    )
    case = Case(spoken) if isinstance(spoken, str) else Case(spoken.file, recording=spoken)
    return _assessed(AssessJob(assessor, [Course([case])]))


def protocol_for(order: Sequence[str], exclude: Sequence[str], calibration: Calibration | None) -> "Protocol":
    from voicereport.tasks.sorting.gathering import Protocol
    from voicereport.tasks.sorting.order import parsed_order

    return Protocol(
        parsed_order(",".join(words_in(order))) if order else (),
        words_in(exclude),
        calibration.file if calibration else None,
    )


def _assessed(job: AssessJob) -> Assessment:
    """Do a job of one case. Where a command would write a row with an error, this raises it."""
    (course,) = job.courses
    (case,) = course.cases
    earlier = course.earlier(case, [])

    def finish(now: assessment.Assessment, tracks: "Tracks | None") -> Assessment:
        return Assessment(now, job.judged(now, earlier), tracks, job, job.inputs_hash(case, earlier))

    def failed(error: Exception, _segment: str) -> NoReturn:
        with naming(case.path):
            raise error

    return next(job.assessor.assess(course.with_doubts(case, earlier), finish, failed))
