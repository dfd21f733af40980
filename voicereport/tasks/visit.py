"""A visit's sorted sounds, with the analyses that several tasks share. Each is made when it is first asked for."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.measures import Report
from voicereport.analysis.opening import analysis_of
from voicereport.analysis.uncut import Take
from voicereport.audio.on_disk import LONG_S, Spool, blocks_of, channel_of, is_long, loaded
from voicereport.dsp.resample import resample
from voicereport.model import Calibration, Recording, Signal
from voicereport.pipeline.pipeline import Pipeline
from voicereport.tasks.attempt import Attempt
from voicereport.tasks.sounds import Sounds

MARGIN_S = 0.04  # around each stretch of speech, which holds its onset and offset


class Visit:
    def __init__(self, sounds: Sounds, pipeline: Pipeline, calibration: Calibration | None = None) -> None:
        self.sounds = sounds
        self.pipeline = pipeline
        self.calibration = calibration

    @cached_property
    def vowel_reports(self) -> list[Report]:
        """One for each take of the sustained vowel."""
        excerpts = [take.excerpt for take in self.sounds.vowels]
        return [Report(excerpt, whole=excerpt, is_judged=True) for excerpt in excerpts]

    @cached_property
    def speech(self) -> Analysis | None:
        """All the speech, end to end."""
        if not self.sounds.speech:
            return None
        sound = sound_of(self.sounds.speech)
        pitch_alone = replace(self.pipeline, measures=())
        return analysis_of(
            Recording("", sound, None, sound.duration_s), pitch_alone, self.sounds.recordings[0].whole.spread
        )

    @property
    def longest_vowel(self) -> Take | None:
        return max(self.sounds.vowels, key=lambda take: take.length_s, default=None)

    @cached_property
    def sustained_a(self) -> Signal | None:
        """The end of the longest take, on which the indices are defined. A vowel with no sure name passes for /a/."""
        if self.longest_vowel is None or self.sounds.vowel_name not in ("a", ""):
            return None
        sound = sound_of([self.longest_vowel], 0)
        return loaded(sound.part(-LONG_S * sound.rate, sound.size))

    def attempts(self, *tasks: str) -> list[Attempt]:
        """Return the attempts at any of these tasks of a sustained sound."""
        declared = zip(self.sounds.declared, self._attempts, strict=True)
        return [attempt for (names, _), attempt in declared if names.intersection(tasks)]

    @cached_property
    def _attempts(self) -> list[Attempt]:
        return [Attempt(take) for _, take in self.sounds.declared]


def sound_of(takes: Sequence[Take], margin_s: float = MARGIN_S) -> Signal:
    """Join the takes' parts end to end, at the lowest of their rates."""
    rate = min(take.uncut.whole.voice.rate for take in takes)
    spool = Spool(rate, 1)
    for uncut, parts in takes:
        voice = uncut.whole.voice
        for start_s, end_s in (part.span for part in parts):
            part = voice.part(round(max(start_s - margin_s, 0) * voice.rate), round((end_s + margin_s) * voice.rate))
            for samples in blocks_of(part) if is_long(part) else [part.samples]:
                spool.add(resample(Signal(samples - np.float32(voice.extent.mean), voice.rate), rate).samples[:, None])
    return channel_of(spool.finished(), 0, rate)
