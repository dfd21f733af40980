"""The assessment of a visit: what each task measures, and the indices that join them."""

from collections.abc import Iterator, Mapping

from voicereport.analysis.rows import OUTCOME, RECORDING
from voicereport.assessment.account import LEFT_OUT, account_of
from voicereport.assessment.assessment import Assessment, Conditions, allowed_for
from voicereport.assessment.correcting import corrected_groups, corrected_values, correction_of
from voicereport.assessment.person import PATIENT, Person
from voicereport.assessment.rows import ATTENTION, CLIPPED_IN, MISSING, USED, VOICE_FINDINGS
from voicereport.audio.on_disk import loaded
from voicereport.columns import FILE, VOWEL_PREFIX, Column, Group, Row, Value, with_prefix
from voicereport.correction.severity import Severity
from voicereport.errors import InputError
from voicereport.findings.finding import Finding, finding
from voicereport.measures.indices import avqi
from voicereport.measures.indices.abi import AbiComponents
from voicereport.measures.indices.avqi import AvqiComponents
from voicereport.measures.indices.both import INDICES, Indices, indices_of, require_band
from voicereport.measures.level import Level
from voicereport.measures.level_scale import LevelScale
from voicereport.phrases import phrase
from voicereport.pipeline.limits import Limit, passed_limits
from voicereport.pipeline.pipeline import Pipeline
from voicereport.tasks import vowel
from voicereport.tasks.dsi import Dsi, measure_dsi
from voicereport.tasks.sounds import SPEECH, VOWEL
from voicereport.tasks.table import MEASURINGS, TABLE
from voicereport.tasks.task import TaskResult
from voicereport.tasks.visit import Visit
from voicereport.tasks.vowel import STATED_ONCE

LONGEST_SPEECH_S = 60  # for AVQI and ABI, which were validated on a few seconds
AVQI_PREFIX = "avqi_"
FILES = Column("recordings", "Recordings", "How many files were read.", 0)


def visit_groups(measures: tuple[str, ...]) -> list[Group]:
    """Return the columns of what a visit measures and finds. Only files hold the components of the indices."""
    of_avqi = AvqiComponents.group()
    components = (
        of_avqi.of(*(each._replace(name=AVQI_PREFIX + each.name) for each in of_avqi.columns)),
        AbiComponents.group(),
    )
    return [
        RECORDING.of(FILE, *OUTCOME, ATTENTION, VOICE_FINDINGS, FILES, USED, LEFT_OUT, MISSING, CLIPPED_IN),
        PATIENT,
        INDICES,
        Severity.group(),
        *corrected_groups(),
        *(group for each in MEASURINGS if each is not vowel.MEASURING for group in each.groups(measures)),
        Dsi.group(),
        Group("Calibration", tuple(each for each in Level.group().columns if each.name in STATED_ONCE)),
        *vowel.MEASURING.groups(measures),
        *(group._replace(is_listed=False) for group in components),
    ]


def visit_limits(pipeline: Pipeline) -> dict[str, Limit]:
    """A limit on a column of the report holds for the vowel."""
    return {VOWEL_PREFIX + name: limit for name, limit in pipeline.limits.items()} | pipeline.visit_limits


def assess_visit(visit: Visit, file: str, person: Person, language: str | None = None) -> Assessment:
    """`language` is that of the speech, if the user has said."""
    sounds = visit.sounds
    indices = indices_in(visit)
    values, findings = measure_visit(visit, indices)
    corrected = correction_of(visit, indices, findings)
    values |= corrected_values(corrected.correction, values)
    speech_kind = str(values["speech_kind"]) if sounds.speech else None
    # The estimate of severity was made on adults who sustained an /a/ and read English.
    if speech_kind == "reading" and language in (None, "en") and sounds.vowel_name and not person.is_child:
        values |= corrected.correction.severity.row()
    findings = [*findings, *corrected.findings, *passed_limits(values, visit_limits(visit.pipeline))]
    conditions = Conditions(
        sound=(sounds.vowel_name or "vowel") if sounds.vowels else "a",
        speech_kind=speech_kind,
        language=language,
        grade=corrected.correction.grading.recording_grade,
        task_grades=corrected.task_grades,
        level_scale=LevelScale.under(visit.calibration),
    )
    groups = visit_groups(visit.pipeline.measures)
    findings = allowed_for(findings, corrected.corrected_tasks)
    return Assessment("visit", file, groups, values, findings, conditions, account_of(visit), person)


def measure_visit(visit: Visit, indices: Indices) -> TaskResult:
    """Return the values as they are in the recordings, and their findings."""
    results = [measuring.measure(visit) for measuring in MEASURINGS]
    values: Row = {FILES.name: len(visit.sounds.recordings)}
    for result in results:
        values |= result.values
    dsi = measure_dsi(visit, values)
    values |= dsi.values | indices.row(avqi.LATEST) | indices.abi.row() | with_prefix(AVQI_PREFIX, indices.avqi.row())
    if visit.calibration:
        values |= {name: value for name, value in Level.under(visit.calibration).row().items() if name in STATED_ONCE}
    of_tasks = [*(each for result in (*results, dsi) for each in result.findings), *_failed_tasks(visit, values)]
    of_tasks.sort(key=lambda each: bool(each.place))  # what is amiss with a task comes before the details of its sound
    of_indices = [each.reaching([VOWEL, SPEECH]) for each in indices.findings]
    return TaskResult(values, [*visit.sounds.findings, *of_tasks, *of_indices])


def indices_in(visit: Visit) -> Indices:
    if visit.speech is None or visit.sustained_a is None:
        return Indices()
    try:
        speech = visit.speech.voice
        require_band(speech)
        require_band(visit.sustained_a)
        return indices_of(loaded(speech.part(0, LONGEST_SPEECH_S * speech.rate)), visit.sustained_a)
    except InputError as error:
        return Indices(findings=(finding("no_index", "indices", cause=str(error)),))


def _failed_tasks(visit: Visit, values: Mapping[str, Value]) -> Iterator[Finding]:
    for task in TABLE:
        is_expected = (
            task.fills and task.name in visit.sounds.named and (visit.calibration or not task.needs_calibration)
        )
        if is_expected and values.get(task.fills) is None:
            yield finding("task_failed", "voice", task=phrase(task.label)).reaching([task.name])
