"""A long recording, of which only one chunk of sound is held at a time. Its tracks are the chunks', end to end."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from voicereport.analysis import chunks
from voicereport.analysis.analysis import TRACKS, Analysis, Spread
from voicereport.analysis.chunks import Chunk, WholeVoice
from voicereport.analysis.track import Track
from voicereport.analyzers import span, working
from voicereport.analyzers.pitch import auto_pitch
from voicereport.analyzers.working import NARROW_RATE_HZ, Moments
from voicereport.audio.on_disk import StoredSignal
from voicereport.dsp import stats
from voicereport.dsp.frames import excerpt
from voicereport.errors import Unavailable
from voicereport.findings.finding import Finding
from voicereport.measures.measure import Measure
from voicereport.model import Floats, Recording, Samples, Signal, Span
from voicereport.pipeline.pipeline import Pipeline

T = TypeVar("T")

PROBES = 16  # of a second and its margins each
SAMPLE_S = 20  # stands for the recording's band, clipping and kind of sound


class _Survey(NamedTuple):
    levels: Floats
    pitch_band_levels: Floats
    moments: Moments  # as sums, so that those of several chunks can be added


class LongRecording:
    def __init__(self, recording: Recording, pipeline: Pipeline, spread: Spread, is_speech: bool | None = None) -> None:
        """If `is_speech` is not known, the sample decides."""
        self.recording = recording
        self.pipeline = pipeline
        self.spread = spread
        self._is_speech = is_speech
        self._found: dict[str, Any] = {}

    def joined(self, asked: Track[T]) -> T:
        """Return one track. Those that the pipeline's measures will ask for are found in the same pass."""
        if not self._has_signal_for(asked):
            raise Unavailable(f"has no {'EGG' if asked.is_of_egg else 'microphone signal'}")
        if not asked.joining.needs_pauses:
            return asked.joining.join([each[asked.name] for each in self._cut_anywhere(partial(_pieces, [asked.name]))])
        if asked.name not in self._found:
            names = [name for name, each in TRACKS.items() if each is asked or self._will_be_asked(each)]
            pieces = list(self.each_chunk(partial(_pieces, names), has_cycles=Analysis.cycles.name in names))
            for name in names:
                self._found[name] = TRACKS[name].joining.join([each.pop(name) for each in pieces])
        found: T = self._found[asked.name]
        return found

    def _has_signal_for(self, track: Track[Any]) -> bool:
        return bool(self.recording.egg if track.is_of_egg else self.recording.voice)

    def _will_be_asked(self, track: Track[Any]) -> bool:
        is_needed = any(kind is Measure or kind.name in self.pipeline.measures for kind in track.needed_by)
        return is_needed and self._has_signal_for(track) and track.name not in self._found

    # Passes over the recording.

    def each_chunk(self, find: Callable[[Chunk], T], *, has_cycles: bool) -> Iterator[T]:
        """Apply `find` to each chunk in order, with the cuts in pauses. Only cycles need to know if this is speech."""
        is_speech = bool(self.recording.voice) and has_cycles and self._sounds_like_speech()
        work = partial(_in_chunk, find, self.recording, self.pipeline, self._whole_voice, is_speech)
        return self._spread_over(work, chunks.at_pauses(self.levels))

    def _cut_anywhere(self, find: Callable[[Chunk], T]) -> list[T]:
        """Apply `find` to even chunks of the leading signal alone."""
        recording = chunks.as_leading(self.recording)
        work = partial(_in_chunk, find, recording, self.pipeline, None, False)
        return list(self._spread_over(work, chunks.evenly(recording.length_s)))

    def _spread_over(self, work: Callable[[Span], T], spans: Sequence[Span]) -> Iterator[T]:
        _ = self.recording.leading.extent  # found once, and not by each worker
        return self.spread(work, spans)

    # What holds for the whole recording.

    @cached_property
    def _survey(self) -> _Survey:
        levels, pitch_band_levels, moments = zip(*self._cut_anywhere(_survey_of), strict=True)
        return _Survey(np.concatenate(levels), np.concatenate(pitch_band_levels), Moments(*np.sum(moments, 0).tolist()))

    @property
    def levels(self) -> Floats:
        return self._survey.levels

    @cached_property
    def _whole_voice(self) -> WholeVoice:
        """The usual pitch comes from probes that are spread evenly over the sound."""
        loud_db = chunks.loud_level(self._survey.pitch_band_levels)
        voice = WholeVoice(auto_pitch.Usual(loud_db), self._survey.moments)
        if self.recording.voice is None:
            return voice
        sounding = np.flatnonzero(self.levels > loud_db - chunks.SOUNDING_DB)
        times = span.STEP_S * sounding[(np.arange(PROBES) * 2 + 1) * sounding.size // (2 * PROBES)]
        recording = chunks.as_leading(self.recording)
        probes = (Chunk(recording, self.pipeline, Span(time_s, time_s + 1), voice) for time_s in times.tolist())
        low_hz = stats.quantile(np.concatenate([probe.auto_pitch.f0_hz for probe in probes]), auto_pitch.LOW_SHARE)
        return voice._replace(pitch=auto_pitch.Usual(loud_db, low_hz))

    def _sounds_like_speech(self) -> bool:
        if self._is_speech is not None:
            return self._is_speech
        return span.phonation(self.sample.narrow, self.sample.levels, self.sample.auto_pitch).is_speech

    @cached_property
    def sample(self) -> Chunk:
        """The chunk that has the most sound."""
        sums = np.cumsum(10 ** (self.levels / 20))
        size = round(SAMPLE_S / span.STEP_S)
        return self._around(span.STEP_S * (int((sums[size:] - sums[:-size]).argmax()) + size / 2))

    def _around(self, time_s: float) -> Chunk:
        return Chunk(
            self.recording, self.pipeline, Span(time_s - SAMPLE_S / 2, time_s + SAMPLE_S / 2), self._whole_voice
        )

    @property
    def clipping(self) -> Finding | None:
        return self.sample.clipping or self._around(span.STEP_S * int(self.levels.argmax())).clipping

    @property
    def narrow(self) -> Signal:
        if self.recording.voice is None:
            raise Unavailable("has no microphone signal")
        size = round(self.recording.voice.duration_s * NARROW_RATE_HZ)
        return StoredSignal(partial(_narrow, chunks.as_leading(self.recording), self.pipeline), size, NARROW_RATE_HZ)


# These run in worker processes, which may need them pickled.


def _in_chunk(
    find: Callable[[Chunk], T],
    whole: Recording,
    pipeline: Pipeline,
    voice: WholeVoice | None,
    is_speech: bool,
    own: Span,
) -> T:
    return find(Chunk(whole, pipeline, own, voice, is_speech=is_speech))


def _pieces(names: list[str], chunk: Chunk) -> dict[str, Any]:
    return {name: TRACKS[name].joining.piece_of(getattr(chunk, name), chunk) for name in names}


def _survey_of(chunk: Chunk) -> _Survey:
    keep = chunk.own_frames(chunk.levels.size, span.STEP_S)

    def own(signal: Signal) -> Samples:
        hop = round(span.STEP_S * signal.rate)
        return excerpt(signal.samples, 0, keep.size * hop).reshape(keep.size, hop)[keep].ravel()

    residual = working.residual_of(chunk.wide)
    wide, flat, sparse = map(own, (chunk.wide, residual, working.sparse_residual(residual)))
    sums = Moments(float(wide @ wide), float(flat @ flat), float(sparse**2 @ sparse))
    return _Survey(chunk.levels[keep], span.levels(auto_pitch.low_band(chunk.narrow))[keep], sums)


def _narrow(whole: Recording, pipeline: Pipeline, start: int, stop: int) -> Samples:
    chunk = Chunk(whole, pipeline, Span(start / NARROW_RATE_HZ, stop / NARROW_RATE_HZ))
    first = round(chunk.offset_s * NARROW_RATE_HZ)
    return excerpt(chunk.narrow.samples, start - first, stop - first)
