"""One measure of one sound at a time. Each is what a report gives, and what bears on it is told as a warning."""

from collections.abc import Callable
from typing import TypeVar

from msgspec.structs import replace

from voicereport.analysis.measures import MEASURES, Report
from voicereport.analysis.opening import analysis_of
from voicereport.analysis.uncut import chosen_part
from voicereport.api.arguments import Overrides, PathLike, Sound, naming, pipeline_for, public, warn
from voicereport.api.recordings import recording_from
from voicereport.assessment.reports import findings_of, require_microphone_methods
from voicereport.findings.rules import Family, Kind
from voicereport.measures.cepstrum import Cpps
from voicereport.measures.harmonicity import Hnr
from voicereport.measures.jitter import Jitter
from voicereport.measures.measure import Measure
from voicereport.measures.shimmer import Shimmer
from voicereport.measures.trust import Trust

M = TypeVar("M", bound=Measure)


@public
def jitter(
    sound: Sound, rate: int | None = None, *, pipeline: PathLike = "default", overrides: Overrides = None
) -> Jitter:
    """Measure the jitter of the longest sustained /a/. `pipeline="praat"` gives Praat's, of the whole sound.

    Parameters:
        sound: A `Recording`, a path or an array.
        rate: The samples in a second, for an array.
        pipeline: The name of a shipped pipeline, or the path of a YAML file.
        overrides: Settings by their names in `--set`.

    Returns:
        Its forms, as attributes with the names of their columns. An undefined one is NaN.

    Example:
        >>> round(jitter("sample_audio/synthetic_steady.wav").jitter_local_pct, 1)
        0.3
    """
    return _measured(Jitter, lambda report: report.jitter, Family.JITTER, sound, rate, pipeline, overrides)


@public
def shimmer(
    sound: Sound, rate: int | None = None, *, pipeline: PathLike = "default", overrides: Overrides = None
) -> Shimmer:
    """Measure the shimmer, with the arguments of `jitter`. It is not corrected for the room; `assess` does that."""
    return _measured(Shimmer, lambda report: report.shimmer, Family.SHIMMER, sound, rate, pipeline, overrides)


@public
def hnr(sound: Sound, rate: int | None = None, *, pipeline: PathLike = "default", overrides: Overrides = None) -> Hnr:
    """Measure the harmonics-to-noise ratio, with the arguments of `jitter`. It is not corrected for the room."""
    return _measured(Hnr, lambda report: report.hnr, Family.NOISE, sound, rate, pipeline, overrides)


@public
def cpps(sound: Sound, rate: int | None = None, *, pipeline: PathLike = "default", overrides: Overrides = None) -> Cpps:
    """Measure CPPS, with the arguments of `jitter`. `cpps_db` is of all the sound, and `cpps_span_db` of its vowel."""
    return _measured(Cpps, lambda report: report.cpps, Family.NOISE, sound, rate, pipeline, overrides)


def _measured(
    kind: type[M],
    take: Callable[[Report], M],
    family: Family,
    sound: Sound,
    rate: int | None,
    name: PathLike,
    overrides: Overrides,
) -> M:
    pipeline = pipeline_for(name, overrides)
    require_microphone_methods(pipeline)
    # Whether a voice has the measure at all is for `trust` to say, which weighs these others.
    needed = {kind.name, *(Report.OF_TRUST if Trust.name in pipeline.measures else ())}
    pipeline = replace(pipeline, measures=tuple(measure for measure in MEASURES if measure in needed))
    recording = recording_from(sound, rate)
    with naming(recording.file):
        report = Report(chosen_part(analysis_of(recording, pipeline, is_report=True)))
        values = take(report)
        is_empty = not any(value is not None for value in values.row().values())
        for finding in findings_of(report):
            is_general = finding.kind is not Kind.NOTE and not finding.disturbs(~Family.NONE)
            if finding.bears_on("vowel") and (is_empty or is_general or finding.disturbs(family)):
                warn(f"{recording.file}: {finding.text()}")
    return values
