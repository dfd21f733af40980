"""The measures of one recording, each taken when it is first asked for; and the list of them all."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from voicereport.analysis.analysis import METHODS, Analysis, attempt
from voicereport.analysis.evidence import correction_of, sounding_share
from voicereport.analyzers.egg.contacts import EggSettings
from voicereport.columns import Group, Row
from voicereport.correction.corrected import Corrected
from voicereport.correction.estimate import Correction, check_correction
from voicereport.errors import Unavailable
from voicereport.findings.finding import Finding, codes_of, finding
from voicereport.measures import (
    background,
    cepstrum,
    contact,
    f0,
    intervals,
    noise_floor,
    phonetics,
    quality,
    source,
    spectrum,
    tremor,
    trust,
)
from voicereport.measures.background import Background
from voicereport.measures.cepstrum import Cpps
from voicereport.measures.contact import Egg
from voicereport.measures.f0 import F0, Voicing, check_voice
from voicereport.measures.gne import Gne, gne_within
from voicereport.measures.harmonicity import Hnr, harmonicity
from voicereport.measures.jitter import Jitter, Periods, check_jitter, jitter_of, usable_periods
from voicereport.measures.level import Level, level_of
from voicereport.measures.measure import Basis, Measure
from voicereport.measures.perturbation import PerturbationSettings
from voicereport.measures.phonetics import Flow, Formants, Harmonics
from voicereport.measures.regularity import Regularity, regularity_of
from voicereport.measures.shimmer import Amplitudes, Shimmer, check_shimmer, shimmer_of, usable_amplitudes
from voicereport.measures.source import GlottalSource, Subharmonics
from voicereport.measures.spectrum import Spectrum
from voicereport.measures.tremor import Tremor
from voicereport.measures.trust import Trust
from voicereport.model import Cycles, Span
from voicereport.pipeline.pipeline import Pipeline

M = TypeVar("M", bound=Measure)
Findings = Iterator[Finding | None]


class Report:
    """A measure is empty if the pipeline leaves it out, its signal is missing, or it is withheld."""

    OF_TRUST = frozenset(kind.name for kind in (Trust, Jitter, Shimmer, Hnr, Tremor))  # with all that it weighs

    def __init__(
        self,
        analysis: Analysis,
        whole: Analysis | None = None,
        *,
        measures: Collection[str] = (),
        is_judged: bool = False,
    ) -> None:
        """`whole` is what `cpps_db` covers, if not the whole recording. `measures` are taken beside the pipeline's.
        `is_judged` says that the values will get verdicts.
        """
        self.analysis = analysis
        self.whole = whole or analysis.whole
        self.measures = {*analysis.pipeline.measures, *measures}
        self.is_judged = is_judged

    def has(self, kind: type[Measure]) -> bool:
        return kind.name in self.measures

    def values(self, without: type[Measure] | None = None) -> Row:
        """Return all the measures, by column."""
        values: Row = {}
        for entry in self._entries(without):
            values |= entry.values(self).row()
        return values

    def findings(self, without: type[Measure] | None = None) -> list[Finding]:
        """Return the recording's faults, whichever measures were asked for, and then what comes with each measure."""
        a = self.analysis
        if not a.recording.voice:
            found: list[Finding | None] = [finding("egg_only")]
        else:
            found = [check_voice(a.voice, a.pitch, is_voice=a.is_known_voice), *self.faults]
            found += [] if self._with_trust is self else [self._echoes]
        for entry in reversed(self._entries(without)):
            with suppress(Unavailable):
                found += entry.findings(self)
        return list(dict.fromkeys(filter(None, found)))

    def _entries(self, without: type[Measure] | None) -> list["Entry"]:
        return [entry for name, entry in MEASURES.items() if name in self.measures and entry.kind is not without]

    def take(self, kind: type[M], measure: Callable[[Analysis], M]) -> M:
        found = attempt(lambda: measure(self.analysis)) if self.has(kind) else None
        if found is None:
            return kind()
        return found.withheld() if kind.rests_on and kind.rests_on & self.lacking else found

    @cached_property
    def f0(self) -> F0:
        return self.take(F0, lambda a: f0.f0_statistics(a.pitch.within(a.span)))

    @cached_property
    def voicing(self) -> Voicing:
        return self.take(Voicing, lambda a: f0.voicing(a.pitch.within(a.span), self.periods, a.span))

    @cached_property
    def tremor(self) -> Tremor:
        return self.take(Tremor, lambda _: tremor.tremor_of(self.cycles))

    @cached_property
    def jitter(self) -> Jitter:
        return self.take(Jitter, lambda _: jitter_of(self.periods))

    @cached_property
    def shimmer(self) -> Shimmer:
        return self.take(Shimmer, lambda _: shimmer_of(self.amplitudes))

    @cached_property
    def hnr(self) -> Hnr:
        return self.take(Hnr, lambda a: harmonicity(a.frame_correlations.values, a.pitch, a.span))

    @cached_property
    def cpps(self) -> Cpps:
        found = self.take(Cpps, lambda _: cepstrum.cpps(self.whole.prominences, self._cepstral_span))
        return replace(found, cpps_db=found.cpps_span_db) if self.analysis.recording.interval else found

    @cached_property
    def gne(self) -> Gne:
        return self.take(Gne, lambda a: gne_within(a.voice, a.span))

    @cached_property
    def level(self) -> Level:
        return self.take(Level, lambda a: level_of(a.voice, a.sounding_spans, a.recording.calibration))

    @cached_property
    def egg(self) -> Egg:
        return self.take(Egg, lambda a: contact.egg_measures(a.contacts, a.span, a.settings(EggSettings), self._limits))

    @cached_property
    def formants(self) -> Formants:
        return self.take(Formants, lambda a: phonetics.formants_within(a.formants, a.span))

    @cached_property
    def harmonics(self) -> Harmonics:
        return self.take(
            Harmonics, lambda a: phonetics.harmonics_within(a.harmonic_levels, a.subharmonic_ratios.values, a.span)
        )

    @cached_property
    def spectrum(self) -> Spectrum:
        return self.take(Spectrum, self._spectrum_of)

    @cached_property
    def flow(self) -> Flow:
        return self.take(Flow, lambda a: phonetics.flow_within(a.flow_pulses, a.span))

    @cached_property
    def source(self) -> GlottalSource:
        return self.take(GlottalSource, lambda a: source.source_measures(a.closures, a.span))

    @cached_property
    def subharmonics(self) -> Subharmonics:
        return self.take(Subharmonics, lambda _: self.heard_subharmonics)

    @cached_property
    def trust(self) -> Trust:
        return self.take(
            Trust,
            lambda a: trust.trust_in(
                self.regularity, a.phonation, a.span, self.periods, self.amplitudes, self.hnr, self.tremor
            ),
        )

    @cached_property
    def background(self) -> Background:
        return self.take(Background, _background_of)

    @cached_property
    def corrected(self) -> Corrected:
        return self.take(Corrected, lambda _: self._corrected())

    # What several measures share.

    @cached_property
    def cycles(self) -> Cycles:
        """The cycles of the analysed part."""
        return self.analysis.cycles.within(self.analysis.span)

    @cached_property
    def periods(self) -> Periods:
        allowed = self._limits.period_range(self.analysis.pitch)
        return usable_periods(self.cycles, allowed, self._limits.max_period_factor)

    @cached_property
    def amplitudes(self) -> Amplitudes:
        return usable_amplitudes(self.periods, self._limits.max_amplitude_factor)

    @cached_property
    def heard_subharmonics(self) -> Subharmonics:
        a = self.analysis
        return source.subharmonic_share(a.perceived_pitch, a.auto_pitch, a.doubling.values, a.span)

    @cached_property
    def regularity(self) -> Regularity:
        a = self.analysis
        correlation = a.cycle_correlations.values[a.span.holds(a.cycles.times)]
        return regularity_of(self.cycles, correlation, a.twins, a.auto_pitch, a.doubling.values, a.levels, a.span)

    @cached_property
    def faults(self) -> list[Finding]:
        """The faults of the recording itself.

        Noise and hum are told from the voice by our own pitch track, which would double the time that Praat's numbers
        take. So with Praat's pitch they are looked for only if the values are judged, or the background is asked for.
        """
        a = self.analysis.for_faults
        found = [a.clipping, quality.check_dropouts(a.silences, a.recording, self.analysis.sounding_spans)]
        if self.is_judged or self.has(Background) or self.analysis.pipeline.methods["pitch"] != "praat":
            level = self.background if self.has(Background) else _background_of(a)
            found += [
                background.check_noise(level),
                background.check_hum(a.narrow, a.levels, a.phonation, a.auto_pitch),
            ]
        return [fault for fault in (*found, a.band_fault) if fault]

    @cached_property
    def _with_trust(self) -> "Report":
        """A report with all that the finding of echoes rests on."""
        return self if self.measures >= self.OF_TRUST else Report(self.analysis, self.whole, measures=self.OF_TRUST)

    @property
    def _echoes(self) -> Finding | None:
        """Only the cycles of a sustained vowel show a room, and only some measures suffer from it."""
        a = self.analysis
        can_tell = METHODS["cycles"][a.pipeline.methods["cycles"]].hears_echoes and (
            self.has(Shimmer) or not a.phonation.is_speech
        )
        if not can_tell or not self.measures & {Shimmer.name, Hnr.name, Cpps.name, Gne.name}:
            return None
        return next((each for each in self._with_trust.trust_findings() if each and each.code == "room"), None)

    @cached_property
    def correction(self) -> Correction:
        return correction_of(self.analysis, self.whole, codes_of([*self.analysis.recording.findings, *self.faults]))

    def _spectrum_of(self, a: Analysis) -> Spectrum:
        voiced_times = a.pitch.times[a.pitch.voiced & a.span.holds(a.pitch.times)]
        top_hz = quality.top_of_band_hz(a.sample.voice, a.sample.resampled)
        deviation_db = cepstrum.deviation(self.whole.prominences, self._cepstral_span)
        return spectrum.spectrum_measures(a.voice, voiced_times, top_hz, deviation_db)

    @property
    def _cepstral_span(self) -> Span:
        """The span in the time of the `whole`. The frames of an interval may reach into its context."""
        recording = self.analysis.recording
        start_s, end_s = self.analysis.span.shifted(recording.start_s - self.whole.recording.start_s)
        reach_s = cepstrum.WINDOW_S / 2 if recording.interval else 0
        return Span(start_s - reach_s, end_s + reach_s)

    def _corrected(self) -> Corrected:
        a = self.analysis
        plain = self.cpps.row()
        if not a.phonation.is_speech:
            plain |= self.hnr.row() | self.shimmer.row()
        return Corrected(self.correction, plain, sounding_share(a))

    @cached_property
    def lacking(self) -> Basis:
        return trust.lacking(self.regularity, self.analysis.phonation) if self.has(Trust) else Basis.NOTHING

    @property
    def _limits(self) -> PerturbationSettings:
        return self.analysis.settings(PerturbationSettings)

    # The findings that come with a measure.

    def jitter_findings(self) -> Findings:
        yield check_jitter(self.cycles, self.jitter, has_trust=self.has(Trust))

    def shimmer_findings(self) -> Findings:
        yield check_shimmer(self.cycles, self.shimmer, has_trust=self.has(Trust))

    def formant_findings(self) -> Findings:
        is_told = self.has(Background) and any(each.code == "narrow_band" for each in self.faults)
        yield None if is_told else phonetics.check_formants(self.analysis.is_telephone)

    def egg_findings(self) -> Findings:
        a = self.analysis
        yield contact.check_egg(a.contacts)
        yield contact.check_openings(a.contacts, a.span)
        rates = contact.check_rates(a.contacts, a.pitch.within(a.span)) if self.f0.f0_mean_hz > 0 else None
        yield rates or contact.check_jitters(self.egg, self.jitter)

    def trust_findings(self) -> Findings:
        a, found = self.analysis, self.trust
        yield trust.check_type(found, self.regularity, a.phonation)
        yield trust.check_sample(found, a.phonation, a.auto_pitch, a.span, self.f0)
        is_lossy = any(each.code == "lossy" for each in a.recording.findings)
        may_be_recording = is_lossy or noise_floor.echoes_in(self.cycles) >= noise_floor.SOME_ECHOES
        yield trust.check_hnr(found, self.hnr, self.background, self.jitter, may_be_recording=may_be_recording)
        yield from intervals.check_estimates(*found.estimates(self.jitter, self.shimmer), self.cycles, self.background)

    def correction_findings(self) -> Findings:
        yield check_correction(self.correction)


def _background_of(analysis: Analysis) -> Background:
    return background.background(analysis.narrow, analysis.levels, analysis.phonation, analysis.auto_pitch)


class Entry(NamedTuple):
    kind: type[Measure]
    values: Callable[[Report], Measure]
    findings: Callable[[Report], Findings] = lambda _: iter(())


# In the order of the columns. Their findings come in the opposite order, so that those of the recording lead.
MEASURES = {
    entry.kind.name: entry
    for entry in (
        Entry(F0, lambda report: report.f0),
        Entry(Voicing, lambda report: report.voicing),
        Entry(Tremor, lambda report: report.tremor),
        Entry(Jitter, lambda report: report.jitter, Report.jitter_findings),
        Entry(Shimmer, lambda report: report.shimmer, Report.shimmer_findings),
        Entry(Hnr, lambda report: report.hnr),
        Entry(Cpps, lambda report: report.cpps),
        Entry(Gne, lambda report: report.gne),
        Entry(Level, lambda report: report.level),
        Entry(Egg, lambda report: report.egg, Report.egg_findings),
        Entry(Formants, lambda report: report.formants, Report.formant_findings),
        Entry(Harmonics, lambda report: report.harmonics),
        Entry(Spectrum, lambda report: report.spectrum),
        Entry(Flow, lambda report: report.flow),
        Entry(GlottalSource, lambda report: report.source),
        Entry(Subharmonics, lambda report: report.subharmonics),
        Entry(Trust, lambda report: report.trust, Report.trust_findings),
        Entry(Corrected, lambda report: report.corrected, Report.correction_findings),
        Entry(Background, lambda report: report.background),
    )
}


def groups_of(measures: Sequence[str]) -> list[Group]:
    """Return the columns of these measures. One that two of them have, as `h1_h2_db`, is the later one's."""
    groups = [MEASURES[name].kind.group() for name in measures]
    owners = {column.name: group for group in groups for column in group.columns}
    return [group.of(*(each for each in group.columns if owners[each.name] is group)) for group in groups]


def with_levels(pipeline: Pipeline) -> Pipeline:
    """Add the sound level, which a calibration asks for whatever the pipeline lists."""
    return replace(pipeline, measures=tuple(name for name in MEASURES if name in (*pipeline.measures, Level.name)))
