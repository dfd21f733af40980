"""The parts of a recording with the syllables that a visit would count in them, so that a user can check the count."""

from pathlib import PurePath

import numpy as np
from msgspec.structs import replace

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.parts import SYLLABLES, parts_of, rows_of_parts
from voicereport.analysis.uncut import Take, UncutRecording
from voicereport.columns import Result
from voicereport.model import PATIENT, Floats
from voicereport.tasks.ddk import attempts_in, onsets_of
from voicereport.tasks.repeats import trains_in
from voicereport.tasks.sorting.words import TaskSettings, named_in
from voicereport.tasks.timing import nuclei_of

NEAR_S = 0.05  # an onset may lie this far before its part


def list_parts(analysis: Analysis) -> Result:
    """Return an item for each part, and the times of the syllables as the series."""
    uncut, measured = parts_of(analysis)
    result = rows_of_parts(uncut, measured)
    times = _syllables_in(uncut)
    edges_s = [part.span.start_s - NEAR_S for part in uncut.parts]
    counts = np.diff(np.searchsorted(times, [*edges_s, np.inf])).tolist()
    items = [item | {SYLLABLES.name: count or None} for item, count in zip(result.items or [], counts, strict=True)]
    return replace(result, series=analysis.recording.start_s + times[:, None], items=items)


def _syllables_in(uncut: UncutRecording) -> Floats:
    own = Take(uncut, [part for part in uncut.parts if part.speaker == PATIENT])
    words = uncut.whole.pipeline.settings(TaskSettings)
    is_named = any(task == "ddk" for task, _ in named_in(PurePath(uncut.whole.recording.file).stem, words))
    attempts = attempts_in(own if is_named else Take(uncut, trains_in(own)))
    repeated = {part for attempt in attempts for part in attempt.parts}
    speech = Take(uncut, [part for part in own.only("speech").parts if part not in repeated])
    return np.sort(np.concatenate([nuclei_of(speech), *map(onsets_of, attempts)]))
