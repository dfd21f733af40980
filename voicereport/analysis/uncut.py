"""An uncut recording: its parts, and the analysis of some of them alone."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from voicereport.analysis.analysis import Analysis, InChunks
from voicereport.analyzers import span
from voicereport.analyzers.parts import choice
from voicereport.analyzers.parts.glides import is_glide
from voicereport.analyzers.parts.joining import parts_in
from voicereport.analyzers.span import Phonation, SpanSettings
from voicereport.audio.load import cut, in_memory
from voicereport.audio.on_disk import StoredSignal, is_long
from voicereport.model import Kind, Part, Recording, Samples, Signal, Span

FADE_S = 0.02  # at the edge of a sound that is left out, so that it leaves no click


class UncutRecording:
    def __init__(self, whole: Analysis, corrected: list[Part] | None = None) -> None:
        """`corrected` are the parts, if a user has said what they are. So is an interval's label in a tier of parts."""
        labelled = Part.labelled(whole.recording.part_label, Span(0, whole.recording.length_s))
        self.whole = whole
        self.corrected = [labelled] if labelled else corrected
        self._excerpts: dict[tuple[Span, ...], Excerpt] = {}

    @cached_property
    def sounds(self) -> list[Part]:
        """The parts, before any pitch is known."""
        return self.corrected or parts_in(self.whole.sound, self.whole.narrow.duration_s)

    @cached_property
    def parts(self) -> list[Part]:
        return [part._replace(kind="glide") if self._glides(part) else part for part in self.sounds]

    def divided(self, pieces: Mapping[Part, Sequence[Part]]) -> "UncutRecording":
        """Return the recording with each of these parts replaced by its pieces. What was analysed so far is kept."""
        parts = [piece for part in self.parts for piece in pieces.get(part, [part])]
        if parts == self.parts:
            return self
        divided = copy(self)
        divided.sounds = divided.parts = parts
        divided._excerpts = {spans: copy(excerpt) for spans, excerpt in self._excerpts.items()}
        for excerpt in divided._excerpts.values():
            excerpt.uncut = divided
        return divided

    def excerpt(self, parts: Sequence[Part]) -> "Excerpt":
        """It is kept for the next time, unless the recording is long, and so may hold any number of them."""
        key = tuple(part.span for part in parts)
        whole = self.whole.recording
        if key in self._excerpts:
            return self._excerpts[key]
        extent = choice.extent_of(parts)
        own = set(key)
        window = choice.with_pauses(extent, self.sounds, whole.length_s)
        others = [part.span for part in self.sounds if part.span not in own]
        between = [each for each in others if extent.start_s < each.start_s < extent.end_s]
        is_all = not others and window == (0, whole.length_s)
        recording = whole if is_all else _silenced(cut(whole, window), between, window)
        if is_long(recording.leading):
            from voicereport.analysis.long_recording import LongRecording

            long = LongRecording(recording, self.whole.pipeline, self.whole.spread, parts[0].kind == "speech")
            return Excerpt(self, parts, recording, long)
        if is_long(whole.leading):
            return Excerpt(self, parts, in_memory(recording))
        return self._excerpts.setdefault(key, Excerpt(self, parts, recording))

    def _glides(self, part: Part) -> bool:
        if part.kind != "vowel" or self.corrected:
            return False
        alone = self.excerpt([part])
        return is_glide(part, alone.auto_pitch.within(alone.extent), self.sounds)


class Take(NamedTuple):
    """Some parts of one recording."""

    uncut: UncutRecording
    parts: list[Part]

    @property
    def excerpt(self) -> "Excerpt":
        return self.uncut.excerpt(self.parts)

    @property
    def length_s(self) -> float:
        return sum(part.span.length_s for part in self.parts)

    def only(self, *kinds: Kind) -> "Take":
        return self._replace(parts=[part for part in self.parts if part.kind in kinds])

    def without(self, parts: Collection[Part]) -> "Take":
        return self._replace(parts=[part for part in self.parts if part not in parts])

    @property
    def has_gap(self) -> bool:
        """Whether the file has lost sound within one of its parts."""
        return any((gap & part.span).length_s for gap in self.uncut.whole.recording.gaps for part in self.parts)

    @property
    def file(self) -> str:
        return self.uncut.whole.recording.file


class Excerpt(Analysis):
    """Some parts with the pauses beside them. Whatever lies between two of them is silenced."""

    def __init__(
        self, uncut: UncutRecording, own: Sequence[Part], recording: Recording, long: InChunks | None = None
    ) -> None:
        super().__init__(recording, uncut.whole.pipeline, uncut.whole.spread, long)
        self.uncut = uncut
        self.is_speech = own[0].kind == "speech"
        self.spans = dict.fromkeys(part.span for part in own)  # in order, and quick to look up
        self._is_all = recording is uncut.whole.recording
        self.extent = choice.extent_of(own).shifted(uncut.whole.recording.start_s - recording.start_s)

    @property
    def whole(self) -> Analysis:
        return self.uncut.whole

    @property
    def is_known_voice(self) -> bool:
        return all(part.kind != "other" for part in self.parts)

    @property
    def parts(self) -> list[Part]:
        return [part for part in self.uncut.parts if part.span in self.spans]

    @property
    def left_out(self) -> list[Part]:
        return [part for part in self.uncut.parts if part.span not in self.spans]

    @property
    def sounding_spans(self) -> list[Span]:
        shift_s = self.whole.recording.start_s - self.recording.start_s
        return [each.shifted(shift_s) for each in self.spans] if self.is_speech else [self.span]

    @cached_property
    def voice(self) -> Signal:
        return self.whole.voice if self._is_all else super().voice

    @cached_property
    def resampled(self) -> Signal:
        return self.whole.resampled if self._is_all else super().resampled

    @cached_property
    def wide(self) -> Signal:
        return self.whole.wide if self._is_all else super().wide

    @cached_property
    def narrow(self) -> Signal:
        return self.whole.narrow if self._is_all else super().narrow

    @cached_property
    def phonation(self) -> Phonation:
        if self.is_speech:
            return Phonation(self.extent, is_speech=True)
        return span.sustained_phonation(self.narrow, self.levels, self.auto_pitch, self.extent)


def chosen_part(analysis: Analysis) -> Analysis:
    """Return the part that a report measures. That is all of it under `span.part: whole`, and with no microphone or no
    sound.
    """
    if not analysis.recording.voice or analysis.settings(SpanSettings).part == "whole":
        return analysis
    uncut = UncutRecording(analysis)
    return uncut.excerpt(choice.chosen(uncut.parts)) if uncut.parts else analysis


def reported(analysis: Analysis) -> Iterable[Analysis]:
    """Return one for each row of a report."""
    options = dict(analysis.recording.options)
    if isinstance(count := options.get("divide"), int):
        from voicereport.analysis.divisions import divisions_of

        return divisions_of(analysis, count)
    return each_vowel(analysis) if options.get("each_vowel") else [chosen_part(analysis)]


def each_vowel(analysis: Analysis) -> Iterator[Analysis]:
    """Yield each sustained vowel as a segment of its own; with none, what a report would measure."""
    measured = chosen_part(analysis)
    if not isinstance(measured, Excerpt) or measured.parts[0].kind != "vowel":
        yield measured
        return
    for number, part in enumerate(measured.uncut.parts, 1):
        if part.kind == "vowel":
            take = measured.uncut.excerpt([part])
            segment = "/".join(filter(None, (analysis.recording.segment, f"{number}:{part.label}")))
            take.recording = replace(take.recording, segment=segment)
            yield take


def _silenced(recording: Recording, spans: list[Span], window: Span) -> Recording:
    """`spans` are in the time of the recording that `window` was cut from."""
    if not spans or (voice := recording.voice) is None:
        return recording
    edges = [[round((edge - window.start_s) * voice.rate) for edge in each] for each in spans]
    read = partial(_faded, voice, edges)
    silenced = StoredSignal(read, voice.size, voice.rate) if is_long(voice) else Signal(read(0, voice.size), voice.rate)
    return replace(recording, voice=silenced)


def _faded(voice: Signal, silences: list[list[int]], start: int, stop: int) -> Samples:
    samples = voice.part(start, stop).samples.copy()
    for first, last in silences:
        positions = np.arange(max(first, start), min(last, stop))
        inward = np.minimum(positions - first, last - 1 - positions) / (FADE_S * voice.rate)
        samples[positions - start] *= np.maximum(1 - inward, 0).astype(np.float32) ** 2
    return samples
