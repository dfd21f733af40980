"""Scoring a recording against its reference file or its EGG. A result's `series` is its tally."""

import numpy as np

from voicereport.audio import references
from voicereport.columns import FILE, SEGMENT, Column, Group, Result
from voicereport.errors import InputError
from voicereport.measures import scoring
from voicereport.measures.contact import check_egg
from voicereport.measures.scoring import ScoreSettings
from voicereport.model import Floats, Span
from voicereport.pipeline.analysis import Analysis
from voicereport.pipeline.results import PROVENANCE, RECORDING, described

POOLED = "(pooled)"
SCORES = {"gci": scoring.closure_scores, "pitch": scoring.pitch_scores}
_REFERENCE = Column("reference", "Reference", "`egg`, or the reference file's name.")


def score_groups(kind: str) -> list[Group]:
    outcome = tuple(column for column in RECORDING.columns if column.name in ("status", "message"))
    about = Group(RECORDING.title, (FILE._replace(heading="File"), SEGMENT, *outcome, _REFERENCE))
    return [about, Group("Accuracy", scoring.CLOSURE_COLUMNS if kind == "gci" else scoring.PITCH_COLUMNS), PROVENANCE]


def score(analysis: Analysis, kind: str, against: str) -> Result:
    recording, settings = analysis.recording, analysis.pipeline.settings(ScoreSettings)
    suffixes = references.MARK_SUFFIXES if kind == "gci" else references.F0_SUFFIXES + references.MARK_SUFFIXES
    path = None if against == "egg" else references.beside(recording.file, suffixes)
    if path is None and (against == "files" or recording.egg is None):
        wanted = {
            "egg": "EGG",
            "files": f"{' or '.join(suffixes)} file",
            "auto": f"EGG and no {' or '.join(suffixes)} file",
        }
        raise InputError(f"has no {wanted[against]} to score against")
    part, row = Span(0, recording.length_s), described(analysis, []) | {"reference": path.name if path else "egg"}
    if path and path.suffix.lower() in references.F0_SUFFIXES:
        times, f0 = references.read_f0(path, settings.reference_step_s, recording.duration_s)
        inside = part.holds(times - recording.start_s)
        tally = scoring.tally_pitch(analysis["pitch"], times[inside] - recording.start_s, f0[inside])
        return Result(row | scoring.pitch_scores(tally), tally)
    truth = references.read_marks(path, recording.duration_s) - recording.start_s if path else _egg_closures(analysis)
    truth = truth[part.holds(truth)]
    if kind == "gci":
        tally = scoring.tally_closures(analysis["gci"].times, truth, settings)
        row["delay_ms"] = 1000 * scoring.delay_of(analysis["gci"].times, truth)
    else:
        delay = 0 if path else np.nan_to_num(scoring.delay_of(analysis["gci"].times, truth))
        times = np.arange(0, recording.length_s, settings.reference_step_s)
        tally = scoring.tally_pitch(analysis["pitch"], times, scoring.f0_from_marks(truth + delay, times, settings))
    return Result(row | SCORES[kind](tally), tally)


def _egg_closures(analysis: Analysis) -> Floats:
    if fault := analysis.run(check_egg):
        raise InputError(f"its EGG is no reference. {fault.message}")
    return analysis["contacts"].closings
