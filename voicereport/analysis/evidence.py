"""Gathers what `correction` needs from an analysis.

The model was trained on the tracks of the default methods, so it gets those whatever the pipeline has chosen.
"""

import math
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np
from msgspec.structs import astuple, replace

from voicereport.analysis.analysis import METHODS, Analysis
from voicereport.analysis.uncut import Excerpt
from voicereport.analyzers import working
from voicereport.analyzers.span import STEP_S
from voicereport.audio.on_disk import is_long, loaded
from voicereport.correction.estimate import UNCORRECTABLE, Correction, correct
from voicereport.correction.evidence import (
    Evidence,
    IndexEvidence,
    SpeechEvidence,
    Surroundings,
    TaskFrames,
    VowelEvidence,
)
from voicereport.dsp.frames import nearest_index
from voicereport.measures.cepstrum import WINDOW_S
from voicereport.model import Floats, Span

if TYPE_CHECKING:
    from voicereport.measures.indices.both import Indices

SHORTEST_S = 0.3  # a shorter sound tells nothing of its room
AROUND_S = 5  # of a long recording is read on each side of a task,
LONGEST_S = 60  # and this much of the task
TRAINED_METHODS = {kind: next(iter(METHODS[kind])) for kind in ("pitch", "cycles")}


def correction_of(analysis: Analysis, around: Analysis, faults: Collection[str]) -> Correction:
    """Estimate the correction of what a report measures: a vowel or speech, whose CPPS is taken from the frames of
    `around`.

    `faults` are the codes of the recording's findings.
    """
    has_voice = analysis.auto_pitch.voiced.any() and analysis.span.length_s >= SHORTEST_S
    if not has_voice or UNCORRECTABLE.intersection(faults):
        return correct(Evidence(), faults)
    if not analysis.phonation.is_speech:
        return correct(Evidence([vowel_evidence(analysis, around)]), faults)
    return correct(Evidence(speech=spoken_evidence(analysis, around)), faults)


def sounding_share(analysis: Analysis) -> float:
    """Return the share of the measured span that has sound. The rest is pauses, whose CPPS no room lowers."""
    return min(sum(span.length_s for span in _sounding_spans(analysis)) / max(analysis.span.length_s, STEP_S), 1)


def _sounding_spans(analysis: Analysis) -> list[Span]:
    is_in_parts = isinstance(analysis, Excerpt) and analysis.is_speech
    return analysis.sounding_spans if is_in_parts else [analysis.phonation.span]


def vowel_evidence(analysis: Analysis, around: Analysis) -> VowelEvidence:
    """Gather the evidence of a take, or of a recording that holds one vowel. Its CPPS is taken from the frames of
    `around`.
    """
    sample = _by_trained_methods(analysis.sample)
    span = sample.phonation.span
    steady = Span(span.start_s + WINDOW_S / 2, span.end_s - WINDOW_S / 2)
    return VowelEvidence(
        surroundings=surroundings_of(analysis),
        frames=_frames_of(sample, [steady], around),
        correlations=sample.frame_correlations.values[span.holds(sample.pitch.times)],
        cycles=sample.cycles.within(span),
        is_lossy=_is_lossy(analysis),
    )


def spoken_evidence(analysis: Analysis, around: Analysis) -> SpeechEvidence:
    """Gather the evidence of the speech as it lies in one recording."""
    frames = _frames_of(analysis, _sounding_spans(analysis), around)
    return SpeechEvidence([surroundings_of(analysis)], frames, _is_lossy(analysis))


def speech_evidence(joined: Analysis, sources: Sequence[Analysis]) -> SpeechEvidence:
    """Gather the evidence of speech that was `joined` from parts of the `sources`."""
    return SpeechEvidence(
        surroundings=[surroundings_of(each) for each in sources],
        frames=_frames_of(joined, [Span(0, joined.voice.duration_s)], joined),
        is_lossy=any(map(_is_lossy, sources)),
    )


def surroundings_of(analysis: Analysis) -> Surroundings:
    whole = analysis.whole
    if isinstance(analysis, Excerpt):
        own = list(analysis.spans)
        others = [part.span for part in analysis.uncut.sounds if part.span not in analysis.spans]
    else:
        own = [analysis.phonation.span]
        others = []
    if not is_long(whole.voice):
        return Surroundings(whole.resampled, own, others)
    start_s = max(own[0].start_s - AROUND_S, 0)
    rate = whole.voice.rate
    end_s = min(own[-1].end_s, own[0].start_s + LONGEST_S) + AROUND_S

    def inside(spans: list[Span]) -> list[Span]:
        return [span.shifted(-start_s) for span in spans if span.end_s > start_s and span.start_s < end_s]

    part = loaded(whole.voice.part(round(start_s * rate), round(end_s * rate)))
    return Surroundings(working.resampled(part), inside(own), inside(others))


def _by_trained_methods(analysis: Analysis) -> Analysis:
    if TRAINED_METHODS.items() <= analysis.pipeline.methods.items():
        return analysis
    pipeline = replace(analysis.pipeline, methods=analysis.pipeline.methods | TRAINED_METHODS)
    again = Analysis(analysis.recording, pipeline)
    again.phonation = analysis.phonation
    return again


def _frames_of(analysis: Analysis, spans: Sequence[Span], around: Analysis) -> TaskFrames:
    prominences, pitch, levels = around.prominences, analysis.auto_pitch, analysis.levels
    offset_s = around.recording.start_s - analysis.recording.start_s
    times = np.concatenate([np.arange(span.start_s, span.end_s, STEP_S) for span in spans])

    def at_times(values: Floats, own_times: Floats) -> Floats:
        return values[nearest_index(times, own_times)] if values.size else np.full(times.size, np.nan)

    return TaskFrames(
        prominence_db=at_times(prominences.decibels, prominences.times + offset_s),
        level_db=at_times(levels, STEP_S * (np.arange(levels.size) + 0.5)),
        f0_hz=at_times(pitch.f0_hz, pitch.times),
        strength=at_times(pitch.strength, pitch.times),
    )


def _is_lossy(analysis: Analysis) -> bool:
    return any(each.code == "lossy" for each in analysis.recording.findings)


def index_evidence(indices: "Indices") -> IndexEvidence | None:
    from voicereport.measures.indices.avqi import LATEST

    quality, breathiness = indices.avqi, indices.abi
    if math.isnan(quality.cpps_db):
        return None
    return IndexEvidence(quality.index(LATEST), breathiness.index, astuple(quality) + astuple(breathiness))
