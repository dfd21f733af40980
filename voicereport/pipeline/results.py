"""From an analysis to rows: the report, and the series of cycles, closures or frames."""

from collections.abc import Iterable

import numpy as np

from voicereport.analyzers.registry import METHODS
from voicereport.columns import FILE, SEGMENT, Column, Group, Result, Row, defined
from voicereport.errors import ConfigError
from voicereport.flags import flag
from voicereport.measures.contact import check_egg
from voicereport.measures.f0 import check_voice
from voicereport.measures.registry import MEASURES
from voicereport.measures.series import SERIES
from voicereport.model import Flag
from voicereport.pipeline.analysis import Analysis
from voicereport.pipeline.config import Pipeline
from voicereport.pipeline.limits import passed_limits
from voicereport.version import VERSION

RECORDING = Group(
    "Recording",
    (
        FILE,
        SEGMENT,
        Column("status", "Status", "`ok`, `warning` (see the flags) or `error` (nothing was measured)."),
        Column("message", "Message", "The warnings or the error, in plain words."),
        Column("flags", "Flags", "The warnings as words, joined by `;`."),
        Column("channels", "Channels", "Which signals were taken as the microphone and the EGG."),
        Column("sample_rate_hz", "Sample rate", "Of the microphone signal, or else the EGG.", 0),
        Column("duration_s", "Duration", "Length of the file.", 3),
        Column("start_s", "From", "Start of the analysed part.", 3),
        Column("end_s", "To", "End of the analysed part.", 3),
    ),
)
PROVENANCE = Group(
    "Provenance",
    (
        Column("pipeline", "Pipeline", "The pipeline's name, or its file's stem."),
        Column("settings_hash", "Settings", "Changes with any method, measure, setting or input option."),
        Column("version", "Version", "The release of voicereport."),
    ),
)


def report_groups(pipeline: Pipeline) -> list[Group]:
    return [RECORDING, *(MEASURES[name].group for name in pipeline.measures), PROVENANCE]


def series_groups(name: str) -> list[Group]:
    summary = SERIES[name].summary
    return [Group(RECORDING.title, (FILE, SEGMENT)), *([summary.group] if summary else [])]


def series_columns(name: str, pipeline: Pipeline) -> tuple[Column, ...]:
    series = SERIES[name]
    return series.columns + (METHODS[series.kind][pipeline.methods[series.kind]].details if series.kind else ())


def require_microphone_methods(pipeline: Pipeline) -> None:
    for kind, name in pipeline.methods.items():
        if name == "egg":
            raise ConfigError(
                f"methods.{kind} cannot be egg in a report, where the EGG has the egg_* columns to itself"
            )


def measure_all(analysis: Analysis) -> Result:
    recording, measures = analysis.recording, [MEASURES[name] for name in analysis.pipeline.measures]
    span = analysis["span"]
    analysis.row |= {"start_s": recording.start_s + span.start_s, "end_s": recording.start_s + span.end_s}
    for measure in measures:
        analysis.row |= {name: defined(value) for name, value in (analysis.attempt(measure.compute) or {}).items()}
    flags = [analysis.attempt(check_voice) if recording.voice else flag("egg_only")]
    flags += [analysis.attempt(check) for measure in reversed(measures) for check in measure.checks]  # trust first
    flags += passed_limits(analysis.row, analysis.pipeline.limits)
    return Result(described(analysis, flags) | analysis.row)


def tabulate(analysis: Analysis, name: str) -> Result:
    series = SERIES[name]
    arrays = analysis.run(series.tabulate)
    table = np.column_stack(
        [
            arrays[column.name] + (analysis.recording.start_s if column.unit == "s" else 0)
            for column in series_columns(name, analysis.pipeline)
        ]
    ).astype(float)
    flags = []
    if not np.isfinite(arrays.get("f0_hz", table)).any():
        reason = analysis.attempt(check_egg if analysis.pipeline.methods.get(series.kind) == "egg" else check_voice)
        flags.append(reason or flag("no_voice", "The method found nothing to mark."))
    return Result(described(analysis, flags) | (analysis.run(series.summary.compute) if series.summary else {}), table)


def described(analysis: Analysis, found: Iterable[Flag | None]) -> Row:
    """The columns that say which recording this is and how it fared."""
    recording = analysis.recording
    return outcome([*recording.flags, *found]) | {
        "file": recording.file,
        "segment": recording.segment or None,
        "channels": recording.channels or None,
        "sample_rate_hz": recording.leading.rate,
        "duration_s": recording.duration_s,
        "start_s": recording.start_s,
        "end_s": recording.start_s + recording.length_s,
    }


def outcome(found: Iterable[Flag | None]) -> Row:
    flags = [each for each in found if each]
    return {
        "status": "warning" if flags else "ok",
        "message": "\n".join(each.message for each in flags) or None,
        "flags": ";".join(dict.fromkeys(each.word for each in flags)) or None,
    }


def with_flag(row: Row, added: Flag) -> Row:
    message, flags = (row.get(name) for name in ("message", "flags"))
    return row | {
        "status": "warning",
        "message": f"{message}\n{added.message}" if message else added.message,
        "flags": f"{flags};{added.word}" if flags else added.word,
    }


def has_flag(row: Row, word: str) -> bool:
    return word in str(row.get("flags")).split(";")


def provenance(pipeline: Pipeline, options: dict[str, object]) -> Row:
    """`options` are the input options that were given; they count as settings."""
    return {"pipeline": pipeline.name, "settings_hash": pipeline.digest(options), "version": VERSION}
