"""Many recordings or visits at once, as DataFrames; and what is made from such tables."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from msgspec.structs import replace

from voicereport.api.arguments import (
    Overrides,
    PathLike,
    Paths,
    path_of,
    path_or_none,
    paths_in,
    pipeline_for,
    public,
    warn,
    words_in,
)
from voicereport.api.assessing import protocol_for
from voicereport.api.frames import require_pandas, table_of
from voicereport.audio.load import Selection
from voicereport.audio.sources import Source, find_sources
from voicereport.batch.job import Job
from voicereport.batch.spreading import results_of
from voicereport.columns import Result
from voicereport.errors import ConfigError
from voicereport.judging.cut_offs import language_code
from voicereport.judging.ranges import ranges_for
from voicereport.model import Calibration
from voicereport.output.naming import Targets, stems_of
from voicereport.pipeline.validation import require_known
from voicereport.views.assessed import Assessed
from voicereport.workflow.assessors import ReportAssessor
from voicereport.workflow.planning import People, cases_of, report_job
from voicereport.workflow.sheet_files import CourseFiles, SheetFiles

if TYPE_CHECKING:
    from pandas import DataFrame


@public
def table(
    paths: Paths,
    *,
    kind: Literal["report", "visit", "study"] | None = None,
    pipeline: PathLike = "default",
    overrides: Overrides = None,
    norms: PathLike | None = None,
    sex: Literal["f", "m"] | None = None,
    age: float | None = None,
    patients: PathLike | None = None,
    sex_codes: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    before: Paths = (),
    language: str | None = None,
    order: Sequence[str] = (),
    exclude: Sequence[str] = (),
    calibration: Calibration | None = None,
    channel: int | None = None,
    egg_channel: int | None = None,
    no_egg: bool = False,
    start: float | None = None,
    end: float | None = None,
    tier: str | None = None,
    label: Sequence[str] = (),
    textgrids: PathLike | None = None,
    each_vowel: bool = False,
    divide: int | None = None,
    sheets: PathLike | None = None,
    courses: PathLike | None = None,
    jobs: int | None = 1,
) -> "DataFrame":
    """Measure many recordings or visits, and give the command's table. An input that fails has a row that says why.

    The arguments are the options of `report` and `visit` of the same names, and those of `assess`.

    Parameters:
        paths: Files or folders. For visits each is one visit, or with a `layout` a tree of them.
        kind: "report" has a row for each recording, "visit" for each visit, and "study" for each patient. By default
            it is "visit" if a `layout` or `before` is given, and else "report".
        sheets: A folder, into which each row's sheet is drawn.
        courses: A folder, into which each patient's course is drawn.
        jobs: The number of processes; None for one on each core.

    Example:
        >>> reports = table(["sample_audio/synthetic_steady.wav", "sample_audio/synthetic_rough.wav"])
        >>> reports["jitter_local_pct"].round(1).tolist()
        [0.3, 3.0]
    """
    require_pandas()
    inputs, tables = paths_in(paths), paths_in(before, "before")
    kind = kind or ("visit" if layout or tables else "report")
    require_known(kind, ("report", "visit", "study"), "kind")
    sources = sources_in(inputs)
    chosen = pipeline_for(pipeline, overrides, calibration)
    selection = Selection(
        channel,
        egg_channel,
        None,
        no_egg,
        start,
        end,
        tier and str(tier),
        words_in(label),
        path_or_none(textgrids),
        each_vowel,
        calibration,
        divide,
    )
    ranges, people = (
        ranges_for(path_or_none(norms), sex, age),
        People(path_or_none(patients), sex_codes, date_order, encoding),
    )
    if (kind == "study" or courses) and not (layout or tables):
        raise ConfigError('kind="study" and `courses` need each patient\'s earlier visits: give `layout` or `before`')
    if kind == "report":
        if layout or tables or language or order or exclude:
            raise ConfigError('`layout`, `before`, `language`, `order` and `exclude` need kind="visit"')
        job = report_job(
            ReportAssessor(chosen, selection, is_drawn=bool(sheets)), cases_of(sources), ranges, people, warn
        )
        stems = stems_of(source.path for source in sources)
    else:
        if start is not None or end is not None or label or each_vowel or divide:
            raise ConfigError('`start`, `end`, `label`, `each_vowel` and `divide` need kind="report"')
        from voicereport.workflow.visit_assessors import VisitAssessor
        from voicereport.workflow.visit_names import course_stems, visit_stems
        from voicereport.workflow.visit_planning import is_bids, plan_visits, visits_among

        protocol = protocol_for(order, exclude, calibration)
        assessor = VisitAssessor(chosen, selection, (), protocol, language and language_code(language))
        cases = visits_among(inputs, layout, protocol, date_order, warn)
        job = plan_visits(assessor, cases, ranges, people, tables, warn, inputs if is_bids(layout) else ()).job
        job = replace(job, gives_study=kind == "study")
        job = replace(job, course_files=CourseFiles(_folder(courses, course_stems(job.courses)))) if courses else job
        stems = visit_stems(cases)
    job = (
        replace(job, sheet_files=SheetFiles([_folder(sheets, stems)], textgrids=selection.textgrids)) if sheets else job
    )
    results = list(results_in(job, jobs))
    if kind != "study":
        return table_of((result.row for result in results), job.columns)
    from voicereport.records.study import study_groups

    columns = [
        column for group in study_groups(job.judged_columns, job.patient_columns or ()) for column in group.columns
    ]
    return table_of((each.study_row for each in results if isinstance(each, Assessed) and each.study_row), columns)


@public
def score(
    kind: Literal["gci", "pitch"],
    paths: Paths,
    *,
    method: str | None = None,
    against: Literal["auto", "egg", "files"] = "auto",
    pipeline: PathLike = "default",
    overrides: Overrides = None,
    jobs: int | None = 1,
) -> "DataFrame":
    """Score closures or pitch against an EGG or reference files, as `voicereport score` does. The last row pools all.

    Example:
        >>> score("gci", "sample_audio/synthetic_mic_egg.wav")["file"].tolist()
        ['sample_audio/synthetic_mic_egg.wav', '(pooled)']
    """
    from functools import partial

    from voicereport.batch.recordings import TrackJob
    from voicereport.scoring import evaluation

    require_pandas()
    require_known(kind, evaluation.SCORES, "kind")
    require_known(against, ("auto", "egg", "files"), "reference")
    chosen = pipeline_for(pipeline, {**(overrides or {}), **({f"methods.{kind}": method} if method else {})})
    job = TrackJob(
        sources_in(paths_in(paths)), chosen, Selection(), partial(evaluation.score, kind=kind, against=against)
    )
    results = list(results_in(job, jobs))
    rows = [result.row for result in results]
    if pooled := evaluation.pooled(kind, [result.series for result in results]):
        rows.append(pooled | job.settings)
    return table_of(rows, [column for group in evaluation.score_groups(kind) for column in group.columns])


@public
def compare(
    old: PathLike,
    new: PathLike,
    *,
    tolerances: Mapping[str, object] | None = None,
    by_name: bool = False,
    encoding: str | None = None,
) -> "DataFrame":
    """List what differs between two stored tables, as `voicereport compare` does.

    Parameters:
        tolerances: How far a column may move, such as {"jitter_*": "5%", "hnr_db": 0.5}.
        by_name: Whether to match recordings by their file names, whatever their folders.
    """
    from voicereport.catalogue import stored_columns
    from voicereport.judging import compare as comparing
    from voicereport.judging.tolerances import tolerances_from

    allowed = tolerances_from(stored_columns(), None, {name: str(size) for name, size in (tolerances or {}).items()})
    comparison = comparing.compare(
        path_of(old, "old"), path_of(new, "new"), allowed, by_name=by_name, encoding=encoding
    )
    for note in comparison.notes:
        warn(note)
    return table_of(comparison.findings, comparison.columns)


@public
def make_norms(
    reports: Paths,
    path: PathLike,
    *,
    description: str = "",
    patients: PathLike | None = None,
    sex_codes: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    encoding: str | None = None,
) -> None:
    """Write reference ranges to `path`, from stored tables of healthy controls, as `voicereport norms` does."""
    from voicereport.output.sink import write_whole
    from voicereport.workflow.own_norms import norms_yaml

    people = People(path_or_none(patients), sex_codes, date_order, encoding)
    write_whole(Path(path), norms_yaml(paths_in(reports, "reports"), description, people, warn))


def sources_in(inputs: Sequence[str]) -> list[Source]:
    if not (sources := find_sources(inputs)):
        raise ConfigError(f"no recordings in {', '.join(inputs) or 'an empty list of `paths`'}")
    return sources


def results_in(job: Job, jobs: int | None) -> Iterator[Result]:
    if jobs is not None and jobs < 1:
        raise ConfigError("`jobs` must be 1 or more, or None for one on each core")
    with closing(results_of(job, jobs)) as pieces:
        for piece in pieces:
            yield from piece


def _folder(path: PathLike, stems: Mapping[str, str]) -> Targets:
    targets = Targets(Path(path), stems, ".pdf", several=True)
    targets.prepare()
    return targets
