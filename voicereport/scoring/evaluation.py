"""Scoring a recording against its reference file or its EGG. A result's `series` is its tally."""

import numpy as np

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.rows import PROVENANCE, RECORDING, result_for
from voicereport.audio.sources import beside
from voicereport.columns import FILE, SEGMENT, Column, Group, Result, Row
from voicereport.errors import InputError
from voicereport.measures.contact import check_egg
from voicereport.model import Floats, Span
from voicereport.scoring import tallies, truth_files
from voicereport.scoring.tallies import ScoreSettings

POOLED = "(pooled)"
SCORES = {"gci": tallies.closure_scores, "pitch": tallies.pitch_scores}
_REFERENCE = Column("reference", "Reference", "`egg`, or the reference file's name.")


def score_groups(kind: str) -> list[Group]:
    outcome = tuple(column for column in RECORDING.columns if column.name in ("status", "message"))
    about = RECORDING.of(FILE._replace(heading="File"), SEGMENT, *outcome, _REFERENCE)
    return [
        about,
        Group("Accuracy", tallies.CLOSURE_COLUMNS if kind == "gci" else tallies.PITCH_COLUMNS),
        PROVENANCE.of(*PROVENANCE.columns[1:]),
    ]


def score(analysis: Analysis, kind: str, against: str) -> Result:
    recording = analysis.recording
    settings = analysis.pipeline.settings(ScoreSettings)
    suffixes = truth_files.MARK_SUFFIXES if kind == "gci" else truth_files.F0_SUFFIXES + truth_files.MARK_SUFFIXES
    path = None if against == "egg" else beside(recording.file, suffixes)
    if path is None and (against == "files" or recording.egg is None):
        wanted = {
            "egg": "EGG",
            "files": f"{' or '.join(suffixes)} file",
            "auto": f"EGG and no {' or '.join(suffixes)} file",
        }
        raise InputError(f"has no {wanted[against]} to score against")
    part = Span(0, recording.length_s)
    row: Row = {"reference": path.name if path else "egg"}
    if path and path.suffix.lower() in truth_files.F0_SUFFIXES:
        times, f0 = truth_files.read_f0(path, settings.reference_step_s, recording.duration_s)
        inside = part.holds(times - recording.start_s)
        tally = tallies.tally_pitch(analysis.pitch, times[inside] - recording.start_s, f0[inside])
        return result_for(recording, values=row | tallies.pitch_scores(tally), series=tally)
    truth = truth_files.read_marks(path, recording.duration_s) - recording.start_s if path else _egg_closures(analysis)
    truth = truth[part.holds(truth)]
    if kind == "gci":
        tally = tallies.tally_closures(analysis.closures.times, truth, settings)
        row["delay_ms"] = 1000 * tallies.delay_of(analysis.closures.times, truth)
    else:
        delay = 0 if path else np.nan_to_num(tallies.delay_of(analysis.closures.times, truth))
        times = np.arange(0, recording.length_s, settings.reference_step_s)
        tally = tallies.tally_pitch(analysis.pitch, times, tallies.f0_from_marks(truth + delay, times, settings))
    return result_for(recording, values=row | SCORES[kind](tally), series=tally)


def pooled(kind: str, found: list[Floats | None]) -> Row | None:
    """Return one row for the tallies of all the recordings that have one."""
    total = np.sum([tally for tally in found if tally is not None], 0)
    return {"file": POOLED, "status": "ok"} | SCORES[kind](total) if total.any() else None


def _egg_closures(analysis: Analysis) -> Floats:
    if fault := check_egg(analysis.contacts):
        raise InputError(f"its EGG is no reference. {fault.message}")
    return analysis.contacts.closings
