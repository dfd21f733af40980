"""The columns that say which recording a row is of, how it fared, and what made it."""

from collections.abc import Iterable, Mapping, Sequence

from voicereport.columns import FILE, SEGMENT, Column, Group, Result, Row
from voicereport.findings.finding import Finding, codes_of
from voicereport.model import Floats, Recording
from voicereport.pipeline.pipeline import Pipeline
from voicereport.version import VERSION

OUTCOME = (
    Column("status", "Status", "`ok`, `warning` (see the flags) or `error` (nothing was measured)."),
    Column("message", "Message", "The warnings or the error, in plain words."),
    Column("flags", "Flags", "The warnings as words, joined by `;`."),
)
RECORDING = Group(
    "Recording",
    (
        FILE,
        SEGMENT,
        *OUTCOME,
        Column("channels", "Channels", "Which signals were taken as the microphone and the EGG."),
        Column("sample_rate_hz", "Sample rate", "The sample rate of the microphone signal, or else of the EGG.", 0),
        Column("duration_s", "Duration", "Length of the file.", 3),
        Column("start_s", "From", "Start of the analysed part.", 3),
        Column("end_s", "To", "End of the analysed part.", 3),
    ),
    is_listed=False,
)
PROVENANCE = Group(
    "Provenance",
    (
        Column("analysis_hash", "Analysis", "Changes with any method or analysis setting, and with nothing else."),
        Column("pipeline", "Pipeline", "The pipeline's name, or its file's stem."),
        Column("settings_hash", "Settings", "Changes with any method, measure, setting or input option."),
        Column("version", "Version", "The release of voicereport."),
    ),
    is_listed=False,
)


def about_recording(recording: Recording) -> Row:
    return {
        "channels": recording.channels or None,
        "sample_rate_hz": recording.leading.rate,
        "duration_s": recording.duration_s,
        "start_s": recording.start_s,
        "end_s": recording.start_s + recording.length_s,
    }


def outcome_cells(findings: Sequence[Finding], error: str = "") -> Row:
    """Return the columns `status`, `message` and `flags`."""
    return {
        "status": "error" if error else "warning" if findings else "ok",
        "message": error or "\n".join(filter(None, (finding.message for finding in findings))) or None,
        "flags": ";".join(codes_of(findings)) or None,
    }


def result_for(
    recording: Recording,
    findings: Iterable[Finding | None] = (),
    values: Row | None = None,
    *,
    series: Floats | None = None,
    items: list[Row] | None = None,
) -> Result:
    """Return the result of a command that lists a recording's cycles, frames, parts or scores."""
    every = (*recording.findings, *filter(None, findings))
    row = {"file": recording.file, "segment": recording.segment or None} | outcome_cells(every)
    return Result(row | about_recording(recording) | (values or {}), series, items, every)


def settings_cells(pipeline: Pipeline, options: Mapping[str, object]) -> Row:
    """`options` are the input options that were given; they count as settings."""
    hashes: Row = {"analysis_hash": pipeline.analysis_digest, "settings_hash": pipeline.digest(options)}
    return hashes | {"pipeline": pipeline.name, "version": VERSION}
