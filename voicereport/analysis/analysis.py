"""The tracks of one recording, each found once when it is asked for, and the methods that a pipeline can choose."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from voicereport.analysis import joining
from voicereport.analysis.joining import FrameValues
from voicereport.analysis.track import Track, track
from voicereport.analyzers import dropouts, span, working
from voicereport.analyzers.closures import loma, sff
from voicereport.analyzers.closures.chaining import Chain
from voicereport.analyzers.closures.sff import SffSettings
from voicereport.analyzers.cycles import matched, praat_pulses, salience
from voicereport.analyzers.cycles.matched import MatchedSettings
from voicereport.analyzers.cycles.salience import SalienceSettings
from voicereport.analyzers.dropouts import Dropouts
from voicereport.analyzers.egg import contacts
from voicereport.analyzers.egg.contacts import Contacts, EggSettings
from voicereport.analyzers.formants.settings import FormantSettings
from voicereport.analyzers.parts.sound import Frames, Sound, frames_of, sound_in
from voicereport.analyzers.pitch import auto_pitch, praat_pitch, wcepd
from voicereport.analyzers.pitch.auto_pitch import AutoSettings, Usual
from voicereport.analyzers.pitch.praat_pitch import PraatSettings
from voicereport.analyzers.pitch.wcepd import WcepdSettings
from voicereport.analyzers.span import Phonation, SpanSettings
from voicereport.analyzers.working import Excitation
from voicereport.audio.on_disk import loaded
from voicereport.columns import Column
from voicereport.errors import Unavailable
from voicereport.findings.finding import Finding
from voicereport.measures import cepstrum, harmonicity, quality, regularity, source
from voicereport.measures.background import Background
from voicereport.measures.clipping import check_clipping
from voicereport.measures.contact import Egg
from voicereport.measures.f0 import Voicing
from voicereport.measures.harmonicity import Hnr
from voicereport.measures.jitter import Jitter
from voicereport.measures.measure import Measure
from voicereport.measures.phonetics import Flow, Formants, Harmonics
from voicereport.measures.shimmer import Shimmer
from voicereport.measures.source import GlottalSource, Subharmonics
from voicereport.measures.tremor import Tremor
from voicereport.measures.trust import Trust
from voicereport.model import Closures, Cycles, Floats, FormantTrack, PitchTrack, Recording, Signal, Span
from voicereport.pipeline.pipeline import Pipeline
from voicereport.settings import S, Settings

if TYPE_CHECKING:
    from voicereport.analyzers.formants.flow import FlowPulses
    from voicereport.analyzers.formants.harmonic_levels import HarmonicLevels

T = TypeVar("T")
R = TypeVar("R")


class Spread(Protocol):
    """A function like `map`, which may use several cores."""

    def __call__(self, function: Callable[[T], R], items: Sequence[T], /) -> Iterator[R]: ...


class InChunks(Protocol):
    """What an analysis asks of a recording that is too long to hold; see `long_recording`."""

    @property
    def levels(self) -> Floats: ...

    @property
    def narrow(self) -> Signal: ...

    @property
    def sample(self) -> "Analysis": ...

    @property
    def clipping(self) -> Finding | None: ...

    def joined(self, asked: Track[T]) -> T: ...


def attempt(step: Callable[[], T]) -> T | None:
    """Return the step's result, or None if the recording lacks a signal that it needs."""
    try:
        return step()
    except Unavailable:
        return None


class Analysis:
    """A `track` works on a recording of any length. A plain cached property is computed from tracks, or is a working
    copy of the sound, which a long recording has only in its `sample`."""

    def __init__(
        self, recording: Recording, pipeline: Pipeline, spread: Spread = map, long: InChunks | None = None
    ) -> None:
        self.recording = recording
        self.pipeline = pipeline
        self.spread = spread
        self.long = long

    @property
    def whole(self) -> "Analysis":
        """The analysis of the recording that this is a part of."""
        return self

    @property
    def sample(self) -> "Analysis":
        """The analysis that stands for this one where the sound must be in memory: itself, unless it is long."""
        return self.long.sample if self.long else self

    @property
    def is_known_voice(self) -> bool:
        """Whether the sound has been recognised as a vowel or as speech."""
        return False

    @property
    def for_faults(self) -> "Analysis":
        """The analysis in which the recording's faults are looked for."""
        return self

    def settings(self, kind: type[S]) -> S:
        return self.pipeline.settings(kind)

    def _signal(self, signal: Signal | None, what: str) -> Signal:
        if signal is None:
            raise Unavailable(f"has no {what}")
        # A signal keeps its peak once that is known, and a caller may change the samples between two analyses.
        return signal if self.long else Signal(loaded(signal).samples, signal.rate)

    # By the pipeline's methods.

    @track(joining.PITCH, Measure)
    def pitch(self) -> PitchTrack:
        return PITCH[self.pipeline.methods["pitch"]].find(self)

    @track(joining.BY_TIMES, Voicing, Tremor, Jitter, Shimmer, Trust)
    def cycles(self) -> Cycles:
        return CYCLES[self.pipeline.methods["cycles"]].find(self)

    @track(joining.CLOSURES, GlottalSource)
    def closures(self) -> Closures:
        return CLOSURES[self.pipeline.methods["gci"]].find(self)

    # The microphone signal and its working copies.

    @cached_property
    def voice(self) -> Signal:
        return self._signal(self.recording.voice, "microphone signal")

    @cached_property
    def resampled(self) -> Signal:
        return working.resampled(self.voice)

    @cached_property
    def wide(self) -> Signal:
        return working.wideband(self.resampled)

    @cached_property
    def narrow(self) -> Signal:
        return self.long.narrow if self.long else working.narrowband(self.wide)

    @cached_property
    def excitation(self) -> Excitation:
        return working.excitation(self.voice, self.wide)

    # Where there is sound, and which of it is measured.

    @track(joining.DROPOUTS, Background)
    def silences(self) -> Dropouts:
        return dropouts.find_dropouts(self.voice)

    @cached_property
    def dropouts(self) -> Dropouts:
        return dropouts.all_dropouts(self.silences, self.recording)

    @cached_property
    def levels(self) -> Floats:
        return self.long.levels if self.long else span.levels(self.narrow)

    @track(joining.SOUND_FRAMES)
    def sound_frames(self) -> Frames:
        return frames_of(self.narrow)

    @cached_property
    def sound(self) -> Sound:
        return sound_in(self.sound_frames)

    @cached_property
    def band_fault(self) -> Finding | None:
        return quality.check_band(self.sample.voice)

    @cached_property
    def clipping(self) -> Finding | None:
        return self.long.clipping if self.long else check_clipping(self.voice)

    @cached_property
    def phonation(self) -> Phonation:
        return span.phonation(self.narrow, self.levels, self.auto_pitch)

    @cached_property
    def span(self) -> Span:
        if self.recording.voice and self.settings(SpanSettings).part == "steady":
            return Span(*map(float, self.phonation.span))
        return self.recording.interval or Span(0, self.recording.length_s)

    @property
    def sounding_spans(self) -> list[Span]:
        """The span, without any long pauses that are known to lie in it."""
        return [self.span]

    # What several methods or measures build on.

    @track(joining.PITCH, Measure)
    def auto_pitch(self) -> PitchTrack:
        return auto_pitch.track_pitch(self.narrow, self.dropouts, self.settings(AutoSettings), self.usual_voice)

    @property
    def usual_voice(self) -> Usual | None:
        """The level and pitch of the whole recording, if this is a chunk of one."""
        return None

    @cached_property
    def praat_pitch(self) -> PitchTrack:
        return praat_pitch.track_pitch(self.voice, self.settings(PraatSettings))

    @cached_property
    def lines(self) -> loma.Lines:
        return loma.find_lines(self.excitation, self.pitch, self.settings(loma.LomaSettings))

    @cached_property
    def closure_chain(self) -> Chain:
        return loma.closure_chain(self.lines, self.excitation, self.settings(loma.LomaSettings))

    @cached_property
    def impulse_sequence(self) -> Signal:
        return sff.impulse_sequence(self.voice, self.settings(SffSettings))

    @cached_property
    def impulses(self) -> Closures:
        return sff.find_impulses(self.impulse_sequence, self.auto_pitch, self.settings(SffSettings))

    @track(joining.PITCH, Subharmonics)
    def perceived_pitch(self) -> PitchTrack:
        return sff.track_pitch(self.impulse_sequence, self.auto_pitch, self.settings(SffSettings))

    @track(joining.VALUES, Hnr)
    def frame_correlations(self) -> FrameValues:
        return FrameValues(self.pitch.times, harmonicity.frame_correlations(self.voice, self.pitch))

    @track(joining.VALUES, Trust, Subharmonics)
    def doubling(self) -> FrameValues:
        return FrameValues(self.auto_pitch.times, source.doubling(self.narrow, self.auto_pitch))

    @track(joining.VALUES, Trust)
    def cycle_correlations(self) -> FrameValues:
        return FrameValues(self.cycles.times, regularity.correlation_of(self.excitation, self.cycles))

    @cached_property
    def twins(self) -> float:
        return regularity.twin_correlation(self.sample.excitation, self.sample.cycles.within(self.sample.span))

    @track(joining.PROMINENCES)
    def prominences(self) -> cepstrum.Prominences:
        return cepstrum.prominences(cepstrum.low_band(self.voice, self.resampled), self.voice.duration_s)

    # The vocal tract. Its analyzers are imported where they are used, since a plain report needs none of them.

    @cached_property
    def is_telephone(self) -> bool:
        return self.sample.is_telephone if self.long else quality.is_telephone(self.voice, self.resampled)

    @track(joining.BY_TIMES, Formants, Harmonics)
    def formants(self) -> FormantTrack:
        from voicereport.analyzers.formants.tracking import Band, track_formants

        band = Band(self.voice.rate)
        if self.is_telephone:
            low_hz, high_hz = quality.TELEPHONE_FORMANTS_HZ
            low_hz = 0 if quality.has_bass(self.narrow) else low_hz
            band = Band(min(band.rate, self.narrow.rate), low_hz, high_hz, formants=3)
        return track_formants(self.wide, band, self.pitch, self.closure_chain, self.settings(FormantSettings))

    @track(joining.BY_TIMES, Harmonics)
    def harmonic_levels(self) -> "HarmonicLevels":
        from voicereport.analyzers.formants.harmonic_levels import harmonic_levels, without_levels

        return without_levels(self.formants.times) if self.is_telephone else harmonic_levels(self.wide, self.formants)

    @track(joining.VALUES, Harmonics)
    def subharmonic_ratios(self) -> FrameValues:
        from voicereport.analyzers.formants.subharmonic_ratio import subharmonic_ratios

        times = self.formants.times
        return FrameValues(times, subharmonic_ratios(self.narrow, self.pitch, times, has_bass=not self.is_telephone))

    @cached_property
    def flow_derivative(self) -> Signal:
        from voicereport.analyzers.formants.flow import flow_derivative

        return flow_derivative(self.excitation, self.closure_chain, self.formants)

    @track(joining.BY_TIMES, Flow)
    def flow_pulses(self) -> "FlowPulses":
        from voicereport.analyzers.formants.flow import flow_pulses, without_pulses

        if self.is_telephone:
            return without_pulses(self.closure_chain)
        return flow_pulses(self.flow_derivative, self.closure_chain, self.formants)

    @track(joining.CONTACTS, Egg, is_of_egg=True)
    def contacts(self) -> Contacts:
        return contacts.find_contacts(self._signal(self.recording.egg, "EGG"), self.settings(EggSettings))


TRACKS: dict[str, Track[Any]] = {name: each for name, each in vars(Analysis).items() if isinstance(each, Track)}


# Every method, by what it finds and by its name in `--method`. The first of each kind is the default.


class Method(NamedTuple, Generic[T]):
    find: Callable[[Analysis], T]
    settings: type[Settings] | None = None  # naming it here makes it a section of the pipeline
    details: tuple[Column, ...] = ()  # what a closure method knows beyond the time
    holds_whole: bool = False  # it cannot work in chunks, since its frames or its scale depend on all of the sound
    step_s: float | None = None  # between its frames, if that is fixed
    also_uses: tuple[type[Settings], ...] = ()  # the settings of the methods that it builds on
    since: str = "0.2.0"  # the first release in which it gave today's values
    hears_echoes: bool = False  # its cycles show a room


CYCLES: dict[str, Method[Cycles]] = {
    "matched": Method(
        lambda a: matched.find_cycles(
            a.voice, a.excitation, a.lines, a.pitch, a.dropouts, a.phonation, a.settings(MatchedSettings)
        ),
        MatchedSettings,
        also_uses=(loma.LomaSettings, AutoSettings),
        since="0.3.0",
        hears_echoes=True,
    ),
    "salience": Method(
        lambda a: salience.find_cycles(a.voice, a.pitch, a.dropouts, a.settings(SalienceSettings)), SalienceSettings
    ),
    "praat": Method(
        lambda a: praat_pulses.find_cycles(a.voice, a.praat_pitch), holds_whole=True, also_uses=(PraatSettings,)
    ),
    "egg": Method(lambda a: a.contacts.cycles),
}
CLOSURES: dict[str, Method[Closures]] = {
    "loma": Method(lambda a: loma.find_closures(a.closure_chain, a.lines, a.excitation), details=loma.DETAILS),
    "sff": Method(
        lambda a: sff.find_closures(a.narrow, a.auto_pitch, a.settings(SffSettings)), SffSettings, sff.DETAILS, True
    ),
    "egg": Method(lambda a: contacts.find_closures(a.contacts), details=contacts.DETAILS),
}
PITCH: dict[str, Method[PitchTrack]] = {
    "auto": Method(lambda a: a.auto_pitch, AutoSettings, step_s=auto_pitch.STEP_S, since="0.3.0"),
    "wcepd": Method(lambda a: wcepd.track_pitch(a.voice, a.settings(WcepdSettings)), WcepdSettings),
    "sff": Method(
        lambda a: a.perceived_pitch, SffSettings, step_s=sff.STEP_S, also_uses=(AutoSettings,), since="0.3.0"
    ),
    "praat": Method(lambda a: a.praat_pitch, PraatSettings, holds_whole=True),
    "egg": Method(
        lambda a: contacts.track_pitch(a.contacts, a.settings(EggSettings)), EggSettings, step_s=contacts.PITCH_STEP_S
    ),
}
METHODS: dict[str, dict[str, Method[Any]]] = {"cycles": CYCLES, "gci": CLOSURES, "pitch": PITCH}
