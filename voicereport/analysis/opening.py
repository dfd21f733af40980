"""From a recording to its analysis: whole if it is short, and in chunks if it is long."""

import gc

from voicereport.analysis.analysis import METHODS, Analysis, Spread
from voicereport.audio.load import in_memory
from voicereport.audio.on_disk import is_long
from voicereport.model import Recording
from voicereport.pipeline.pipeline import Pipeline

COLLECT_S = 10  # before a shorter recording, collecting garbage would cost more than it frees


def analysis_of(recording: Recording, pipeline: Pipeline, spread: Spread = map, *, is_whole: bool = False) -> Analysis:
    """A long recording that must be held whole is refused here, if there is no memory for that."""
    if recording.length_s > COLLECT_S:
        gc.collect()  # a sitting and its excerpts refer to each other, so earlier files' signals may linger
    is_whole |= any(METHODS[kind][name].holds_whole for kind, name in pipeline.methods.items())
    if is_whole or not is_long(recording.leading):
        return Analysis(in_memory(recording), pipeline)
    from voicereport.analysis.long_recording import LongRecording

    return Analysis(recording, pipeline, spread, LongRecording(recording, pipeline, spread))
