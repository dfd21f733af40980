"""AVQI and ABI from two files."""

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.evidence import index_evidence, spoken_evidence, vowel_evidence
from voicereport.analysis.measures import Report
from voicereport.analysis.rows import OUTCOME, RECORDING
from voicereport.analysis.uncut import Excerpt, UncutRecording, chosen_part
from voicereport.analyzers.parts import choice
from voicereport.analyzers.parts.joining import find_parts
from voicereport.analyzers.working import narrowband, resampled, wideband
from voicereport.assessment.assessment import Assessment, Conditions, allowed_for
from voicereport.assessment.correcting import corrected_groups, corrected_values
from voicereport.assessment.rows import ATTENTION
from voicereport.audio.load import in_memory
from voicereport.columns import Column, Group
from voicereport.correction.estimate import UNCORRECTABLE, Correction, check_correction, correct
from voicereport.correction.evidence import Evidence
from voicereport.correction.targets import ABI, AVQI, OLDER_AVQI
from voicereport.errors import InputError
from voicereport.findings.finding import Finding, codes_of
from voicereport.measures.indices.abi import AbiComponents
from voicereport.measures.indices.avqi import LATEST, AvqiComponents
from voicereport.measures.indices.both import INDICES, Indices, indices_of, require_band
from voicereport.model import Recording, Signal
from voicereport.pipeline.pipeline import Pipeline
from voicereport.tasks.speech import faults_of_speech

TRIMMED_S = 0.15  # of quiet at an end: a cut by hand leaves about this much
LONGEST_S = 600  # its transforms hold a whole signal


def pair_groups() -> list[Group]:
    files = Column("file", "Speech", "The speech's path."), Column("vowel_file", "Vowel", "The vowel's path.")
    return [
        RECORDING.of(*files, *OUTCOME, ATTENTION),
        INDICES.of(*INDICES.columns[:2]),
        AvqiComponents.group(),
        INDICES.of(*INDICES.columns[2:]),
        AbiComponents.group(),
        *corrected_groups((AVQI, ABI)),
    ]


def assess_pair(speech: Analysis, vowel: Analysis, version: str = LATEST, language: str | None = None) -> Assessment:
    """Both analyses are from `opened_for_indices`. `version` is that of AVQI's formula."""
    try:
        indices = indices_of(speech.voice, held_part(vowel.voice))
    except InputError as error:
        raise InputError(f"{speech.recording.file}: {error}") from error
    take, reading = chosen_part(vowel), _spoken_part(speech)
    findings = [
        *_of_file(speech, faults_of_speech(reading) if reading else []),
        *_of_file(vowel, Report(take, is_judged=True).faults),
        *indices.findings,
    ]
    values = indices.row(version) | indices.avqi.row() | indices.abi.row() | {"vowel_file": vowel.recording.file}
    correction = _correction(reading, take, indices, findings)
    values |= corrected_values(correction, values, (AVQI if version == LATEST else OLDER_AVQI, ABI))
    findings += filter(None, [check_correction(correction)])
    return Assessment(
        "indices",
        speech.recording.file,
        pair_groups(),
        values,
        allowed_for(findings, ["vowel", "speech"] if correction.shifts else []),
        Conditions(language=language, grade=correction.grading.recording_grade),
    )


def _spoken_part(speech: Analysis) -> Excerpt | None:
    """The file is taken for speech, whatever it sounds like."""
    uncut = UncutRecording(speech)
    spoken = [part for part in uncut.sounds if part.kind == "speech"] or uncut.sounds
    return uncut.excerpt(spoken) if spoken else None


def _correction(reading: Excerpt | None, take: Analysis, indices: Indices, findings: list[Finding]) -> Correction:
    faults = set(codes_of(findings))
    if UNCORRECTABLE & faults or reading is None:
        return correct(Evidence(), faults)
    return correct(
        Evidence([vowel_evidence(take, take)], spoken_evidence(reading, reading), index_evidence(indices)), faults
    )


def held_part(vowel: Signal) -> Signal:
    """Return the sound without what lies before and after the vowel. An end that is already trimmed stays as it is."""
    parts = find_parts(narrowband(wideband(resampled(vowel))))
    held = choice.chosen([part for part in parts if part.kind == "vowel"])
    if not held:
        return vowel
    start_s, end_s = choice.extent_of(next(group for group in choice.touching(parts) if held[0] in group))
    first = round(start_s * vowel.rate) if start_s > TRIMMED_S else 0
    stop = round(end_s * vowel.rate) if vowel.duration_s - end_s > TRIMMED_S else None
    return Signal(vowel.samples[first:stop], vowel.rate)


def opened_for_indices(recording: Recording, pipeline: Pipeline) -> Analysis:
    if (voice := recording.voice) is None or not voice.extent.peak:
        raise InputError("has no microphone signal")
    require_band(voice)
    if voice.duration_s > LONGEST_S:
        raise InputError(f"is longer than the {LONGEST_S} s that AVQI takes")
    return Analysis(in_memory(recording), pipeline)


def _of_file(analysis: Analysis, faults: list[Finding]) -> list[Finding]:
    """`faults` are those of its measured part. Clipping is looked for in the whole file."""
    file, parts_own = analysis.recording.file, [fault for fault in faults if fault.code != "clipped"]
    every = (*analysis.recording.findings, analysis.clipping, *parts_own)
    return [fault._replace(file=file, place=file) for fault in every if fault]
