"""From a recording to its analysis: whole if it is short, and in chunks if it is long."""

import gc
from functools import cached_property

from msgspec.structs import replace

from voicereport.analysis.analysis import METHODS, Analysis, Spread
from voicereport.analyzers.span import SpanSettings
from voicereport.audio.load import in_memory
from voicereport.audio.on_disk import is_long
from voicereport.measures.contact import Egg
from voicereport.measures.f0 import F0, Voicing
from voicereport.measures.harmonicity import Hnr
from voicereport.measures.jitter import Jitter
from voicereport.measures.shimmer import Shimmer
from voicereport.model import Recording, Signal
from voicereport.pipeline.pipeline import Pipeline

COLLECT_S = 10  # before a shorter recording, collecting garbage would cost more than it frees
VOICE_REPORT = {kind.name for kind in (F0, Voicing, Jitter, Shimmer, Hnr, Egg)}


class VoiceReportOnDisk(Analysis):
    """Praat's Voice report of a long recording. Its methods read the sound in blocks, on the frames of the whole."""

    @cached_property
    def voice(self) -> Signal:
        return self.recording.leading

    @cached_property
    def for_faults(self) -> Analysis:
        """Faults are found in chunks, which Praat's methods do not allow."""
        from voicereport.analysis.long_recording import LongRecording

        pipeline = replace(
            self.pipeline, methods={kind: next(iter(names)) for kind, names in METHODS.items()}, measures=()
        )
        return Analysis(self.recording, pipeline, self.spread, LongRecording(self.recording, pipeline, self.spread))

    @staticmethod
    def serves(recording: Recording, pipeline: Pipeline) -> bool:
        return (
            recording.egg is None
            and pipeline.methods["pitch"] == pipeline.methods["cycles"] == "praat"
            and pipeline.settings(SpanSettings).part == "whole"
            and VOICE_REPORT.issuperset(pipeline.measures)
        )


def analysis_of(
    recording: Recording, pipeline: Pipeline, spread: Spread = map, *, is_whole: bool = False, is_report: bool = False
) -> Analysis:
    """A long recording that must be held whole is refused here, if there is no memory for that.

    `is_report` says that nothing but the pipeline's measures will be asked for.
    """
    if recording.length_s > COLLECT_S:
        gc.collect()  # a sitting and its excerpts refer to each other, so earlier files' signals may linger
    if is_report and is_long(recording.leading) and VoiceReportOnDisk.serves(recording, pipeline):
        return VoiceReportOnDisk(recording, pipeline, spread)
    is_whole |= any(METHODS[kind][name].holds_whole for kind, name in pipeline.methods.items())
    if is_whole or not is_long(recording.leading):
        return Analysis(in_memory(recording), pipeline)
    from voicereport.analysis.long_recording import LongRecording

    return Analysis(recording, pipeline, spread, LongRecording(recording, pipeline, spread))
