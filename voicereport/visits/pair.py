"""AVQI and ABI from two files."""

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.evidence import spoken_evidence, vowel_evidence
from voicereport.analysis.measures import Report
from voicereport.analysis.rows import OUTCOME, PROVENANCE, RECORDING
from voicereport.analysis.uncut import UncutRecording, chosen_part
from voicereport.analyzers.parts import choice
from voicereport.analyzers.parts.joining import find_parts
from voicereport.analyzers.working import narrowband, resampled, wideband
from voicereport.audio.load import Selection, in_memory, load_whole
from voicereport.audio.sources import Source
from voicereport.columns import Column, Group, Row
from voicereport.correction.estimate import UNCORRECTABLE, Correction, check_correction, correct
from voicereport.correction.evidence import Evidence
from voicereport.correction.targets import ABI, AVQI, OLDER_AVQI
from voicereport.errors import InputError
from voicereport.flags import outcome
from voicereport.model import Flag, Signal
from voicereport.pipeline.pipeline import Pipeline
from voicereport.version import VERSION
from voicereport.visits.abi import AbiComponents
from voicereport.visits.avqi import LATEST, AvqiComponents
from voicereport.visits.corrected import corrected_groups, corrected_row
from voicereport.visits.indices import Indices, index_group, indices_of, require_band

TRIMMED_S = 0.15  # of quiet at an end: a cut by hand leaves about this much
LONGEST_S = 600  # its transforms hold a whole signal


def pair_groups(version: str = LATEST, language: str | None = None) -> list[Group]:
    files = Column("file", "Speech", "The speech's path."), Column("vowel_file", "Vowel", "The vowel's path.")
    indices = index_group(version, language)
    return [
        RECORDING.of(*files + OUTCOME),
        Group(indices.title, indices.columns[:2]),
        AvqiComponents.group(),
        Group(indices.title, indices.columns[2:]),
        AbiComponents.group(),
        *corrected_groups((AVQI, ABI)),
        PROVENANCE.of(*PROVENANCE.columns[-1:]),
    ]


def pair_row(speech_path: str, vowel_path: str, version: str, channel: int | None, pipeline: Pipeline) -> Row:
    speech, speech_flags = _load(speech_path, channel, pipeline)
    vowel, vowel_flags = _load(vowel_path, channel, pipeline)
    try:
        found = indices_of(speech.voice, held_part(vowel.voice))
    except InputError as error:
        raise InputError(f"{speech_path}: {error}") from error
    flags = [*speech_flags, *vowel_flags, *found.flags]
    row = found.row(version) | found.avqi.row() | found.abi.row()
    correction = _correction(speech, vowel, found, flags)
    row |= corrected_row(correction, row, (AVQI if version == LATEST else OLDER_AVQI, ABI))
    row |= outcome([*flags, check_correction(correction)])
    return row | {"file": speech_path, "vowel_file": vowel_path, "version": VERSION}


def _correction(speech: Analysis, vowel: Analysis, found: Indices, flags: list[Flag]) -> Correction:
    """The files are taken for what they were given as, whatever they sound like."""
    take, uncut = chosen_part(vowel), UncutRecording(speech)
    faults = {each.word for each in (*flags, *Report(take).faults)}
    spoken = [part for part in uncut.sounds if part.kind == "speech"] or uncut.sounds
    if UNCORRECTABLE & faults or not spoken:
        return correct(Evidence(), faults)
    reading = uncut.excerpt(spoken)
    return correct(Evidence([vowel_evidence(take, take)], spoken_evidence(reading, reading), found.evidence), faults)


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


def _load(path: str, channel: int | None, pipeline: Pipeline) -> tuple[Analysis, list[Flag]]:
    try:
        recording = load_whole(Source(path), Selection(channel=channel))
        if (voice := recording.voice) is None or voice.samples.min() == voice.samples.max():
            raise InputError("has no microphone signal")
        require_band(voice)
        if voice.duration_s > LONGEST_S:
            raise InputError(f"is longer than the {LONGEST_S} s that AVQI takes")
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    analysis = Analysis(in_memory(recording), pipeline)
    found = [*recording.flags, analysis.clipping]
    return analysis, [Flag(each.word, f"{path}: {each.message}") for each in found if each]
