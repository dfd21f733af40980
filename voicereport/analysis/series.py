"""Tracks as tables of numbers: one row per cycle, closure or frame."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from voicereport.analysis.analysis import METHODS, Analysis, attempt
from voicereport.analysis.measures import Entry, Report
from voicereport.analysis.rows import RECORDING, result_for
from voicereport.analyzers.closures import sff
from voicereport.audio.on_disk import is_long
from voicereport.columns import FILE, SEGMENT, Column, Group, Result
from voicereport.findings.finding import Finding, finding
from voicereport.measures.contact import check_egg
from voicereport.measures.f0 import check_voice
from voicereport.measures.phonetics import Flow, Formants, Harmonics, check_formants, formant_arrays, harmonic_arrays
from voicereport.measures.source import Subharmonics
from voicereport.model import Closures, Cycles, Floats, PitchTrack
from voicereport.pipeline.pipeline import Pipeline

if TYPE_CHECKING:
    from voicereport.analysis.chunks import Chunk


class Series(NamedTuple):
    own_columns: tuple[Column, ...]
    arrays: Callable[[Analysis], dict[str, Floats]]  # by column name
    kind: str = ""  # the kind of method that `--method` chooses
    summary: Entry | None = None  # for the whole recording, repeated on each row
    holds_whole: bool = False  # as a method may
    own_step_s: float | None = None  # between its rows, if it has no method
    check: Callable[[Analysis], Finding | None] = lambda _: None  # a warning that explains empty cells
    praat_formats: tuple[str, ...] = ()  # that it can be written in

    def step_s(self, pipeline: Pipeline) -> float | None:
        return METHODS[self.kind][pipeline.methods[self.kind]].step_s if self.kind else self.own_step_s

    @property
    def groups(self) -> list[Group]:
        return [RECORDING.of(FILE, SEGMENT), *([self.summary.kind.group()] if self.summary else [])]

    def columns(self, pipeline: Pipeline) -> tuple[Column, ...]:
        return self.own_columns + (METHODS[self.kind][pipeline.methods[self.kind]].details if self.kind else ())


def cycle_arrays(cycles: Cycles) -> dict[str, Floats]:
    return {"time_s": cycles.times, "period_ms": 1000 * cycles.periods, "amplitude": cycles.amplitudes}


def closure_arrays(closures: Closures) -> dict[str, Floats]:
    return {"time_s": closures.times, **closures.details}


def pitch_arrays(pitch: PitchTrack, strength: str) -> dict[str, Floats]:
    return {"time_s": pitch.times, "f0_hz": pitch.f0_hz, strength: pitch.strength}


def _formant_frames(analysis: Analysis) -> dict[str, Floats]:
    track = analysis.formants
    harmonics = harmonic_arrays(analysis.harmonic_levels, analysis.subharmonic_ratios.values)
    return {"time_s": track.times, "f0_hz": track.f0_hz} | formant_arrays(track) | harmonics


def _flow_pulses(analysis: Analysis) -> dict[str, Floats]:
    return {"time_s": analysis.flow_pulses.times, "naq": analysis.flow_pulses.naq, "qoq": analysis.flow_pulses.qoq}


MARK_FORMATS = ("textgrid", "pointprocess", "pitchtier")
_FRAME = Column("time_s", "Time", "The frame's centre.", 3)
_F0 = Column("f0_hz", "F0", "The frame's F0; empty when it is unvoiced.", 1)

SERIES = {
    "cycles": Series(
        (
            Column("time_s", "Time", "The cycle's mark.", 5),
            Column("period_ms", "Period", "Time to the next mark; empty before a break.", 3),
            Column("amplitude", "Amplitude", "The amplitude that shimmer is measured on.", 4),
        ),
        lambda a: cycle_arrays(a.cycles),
        "cycles",
        praat_formats=MARK_FORMATS,
    ),
    "gci": Series(
        (Column("time_s", "Time", "The glottal closure.", 5),),
        lambda a: closure_arrays(a.closures),
        "gci",
        praat_formats=MARK_FORMATS,
    ),
    "pitch": Series(
        (_FRAME, _F0, Column("strength", "Strength", "The method's evidence for this F0; higher is surer.", 3)),
        lambda a: pitch_arrays(a.pitch, "strength"),
        "pitch",
        praat_formats=MARK_FORMATS,
    ),
    "sff": Series(
        (_FRAME, _F0, Column("saliency", "Saliency", "Normalised autocorrelation of the impulses.", 3)),
        lambda a: pitch_arrays(a.perceived_pitch, "saliency"),
        summary=Entry(Subharmonics, lambda report: report.heard_subharmonics),
        own_step_s=sff.STEP_S,
    ),
    "impulses": Series(
        (Column("time_s", "Time", "The impulse.", 5), *sff.DETAILS),
        lambda a: closure_arrays(a.impulses),
        holds_whole=True,
    ),
    "formants": Series(
        (
            _FRAME,
            _F0._replace(definition="The frame's F0. Only voiced frames have a row."),
            *Formants.group().columns,
            *(each._replace(is_minor=each.name not in ("h1c_h2c_db", "shr")) for each in Harmonics.group().columns),
        ),
        _formant_frames,
        check=lambda a: check_formants(a.is_telephone),
        praat_formats=("formant",),
    ),
    "flow": Series(
        (Column("time_s", "Time", "The closure that ends the pulse.", 5), *Flow.group().columns),
        _flow_pulses,
        check=lambda a: check_formants(a.is_telephone),
    ),
}


def tabulate(analysis: Analysis, name: str) -> Result:
    series = SERIES[name]
    table = _table(analysis, name)
    findings = [series.check(analysis) if _has_values(table, series) else _why_empty(analysis, series)]
    summary = series.summary.values(Report(analysis)).row() if series.summary else {}
    return result_for(analysis.recording, findings, summary, series=table)


def tabulate_in_pieces(analysis: Analysis, name: str) -> Iterator[Result]:
    """A long recording's rows come a chunk at a time, unless each repeats a summary of them all."""
    series = SERIES[name]
    recording = analysis.recording
    has_values = False
    if not is_long(recording.leading) or series.summary:
        yield tabulate(analysis, name)
        return
    from voicereport.analysis.long_recording import LongRecording

    assert isinstance(analysis.long, LongRecording)
    for table in analysis.long.each_chunk(partial(_own_rows, name), has_cycles=name == "cycles"):
        has_values |= _has_values(table, series)
        yield result_for(replace(recording, findings=()), series=table)
    yield result_for(recording, [series.check(analysis) if has_values else _why_empty(analysis.sample, series)])


def _table(analysis: Analysis, name: str) -> Floats:
    series = SERIES[name]
    start_s = analysis.recording.start_s
    arrays = series.arrays(analysis)
    columns = series.columns(analysis.pipeline)
    shifted = [arrays[each.name] + (start_s if each.unit == "s" else 0) for each in columns]
    return np.column_stack(shifted).astype(float)


def _own_rows(name: str, chunk: "Chunk") -> Floats:
    table = _table(chunk, name)
    return table[chunk.owns(table[:, 0] - chunk.recording.start_s)]


def _has_values(table: Floats, series: Series) -> bool:
    return bool(np.isfinite(table[:, series.own_columns.index(_F0)] if _F0 in series.own_columns else table).any())


def _why_empty(analysis: Analysis, series: Series) -> Finding:
    if analysis.pipeline.methods.get(series.kind) == "egg":
        reason = check_egg(analysis.contacts)
    else:
        reason = attempt(lambda: check_voice(analysis.voice, analysis.pitch))
    return reason or finding("no_voice", "no_marks")
