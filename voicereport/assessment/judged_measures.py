"""The measures that are held against a reference range or an earlier visit.

A judged measure has the name of a report's column, or of one that only a visit has. In a visit, the former has
`vowel_` first.
"""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from msgspec import Struct, field

from voicereport.columns import VOWEL_PREFIX
from voicereport.correction import targets
from voicereport.correction.targets import Target
from voicereport.findings.rules import Family

# The local value and the ends of its interval. The other forms of a family are taken to be as unsure.
INTERVALS = {
    Family.JITTER: ("jitter_local_pct", "jitter_low_pct", "jitter_high_pct"),
    Family.SHIMMER: ("shimmer_local_pct", "shimmer_low_pct", "shimmer_high_pct"),
}
_TARGETS = {target.plain: target for target in targets.TARGETS if target is not targets.OLDER_AVQI}


class Retest(NamedTuple):
    """95 % of the differences between two takes of one voice are smaller."""

    size: float
    is_ratio: bool = False

    def limits_between(self, first: float, second: float) -> float:
        """Return how far apart two values lie, as a multiple of this limit."""
        if not self.is_ratio:
            return abs(second - first) / self.size
        return abs(math.log(max(second, 1e-9) / max(first, 1e-9))) / math.log(self.size)


class JudgedMeasure(Struct, frozen=True, eq=False):
    name: str
    label: str
    meaning: str  # in a sentence for a clinician or a patient
    worse: Literal["high", "low", "either"]
    family: Family
    stages: tuple[str, ...]  # of the analysis that make it; see `revisions`
    tasks: tuple[str, ...] = ("vowel",)  # that it is taken from
    retest: Retest | None = None
    is_headline: bool = False  # on a sheet, and followed from visit to visit
    families: Mapping[str, Family] = field(default_factory=dict)  # for a task that gives it something else

    def __repr__(self) -> str:
        return f"<JudgedMeasure {self.name}>"

    @property
    def is_of_vowel(self) -> bool:
        return self.tasks == ("vowel",)

    @property
    def is_level(self) -> bool:
        return self.family in (Family.SOFT, Family.LOUD)

    @property
    def target(self) -> Target | None:
        """Where its corrected value is, if it has one."""
        return _TARGETS.get(self.name)

    @property
    def columns(self) -> tuple[str, ...]:
        """Its names in a report and in a visit."""
        return (self.name, VOWEL_PREFIX + self.name) if self.is_of_vowel else (self.name,)

    def family_in(self, task: str) -> Family:
        """Return the kind of value that it takes from this task, which says what faults disturb it there."""
        return self.families.get(task, self.family)


_BOTH, _SPEECH = ("vowel", "speech"), ("speech",)
_CYCLES, _PITCH, _HNR, _RANGE = ("span", "pitch", "cycles"), ("span", "pitch"), ("span", "pitch", "hnr"), ("range",)
# The retest limits are from benchmarks/retest.py, but for that of DSI: see docs/norms.md.
# fmt: off
JUDGED_MEASURES = {measure.name: measure for measure in (
    JudgedMeasure(
        "avqi", "AVQI",
        "The Acoustic Voice Quality Index sums up hoarseness in speech and a sustained vowel. Higher is worse.",
        "high", Family.INDEX, ("indices",), _BOTH, Retest(0.9), is_headline=True),
    JudgedMeasure(
        "abi", "ABI", "The Acoustic Breathiness Index sums up how breathy the voice sounds. Higher is worse.",
        "high", Family.INDEX, ("indices",), _BOTH, Retest(0.8), is_headline=True),
    JudgedMeasure(
        "cpps_span_db", "CPPS",
        "Smoothed cepstral peak prominence is how far the tone stands out of the noise. Lower is worse.",
        "low", Family.NOISE, ("span", "cpps"), retest=Retest(3.3), is_headline=True),
    JudgedMeasure(
        "hnr_db", "HNR",
        "The harmonics-to-noise ratio compares the regular part of the vowel with its noise. Lower is worse.",
        "low", Family.NOISE, _HNR, retest=Retest(5.5), is_headline=True),
    JudgedMeasure(
        "nhr", "NHR", "The noise-to-harmonics ratio is the share of noise in the vowel. Higher is worse.",
        "high", Family.NOISE, _HNR),
    JudgedMeasure(
        "gne", "GNE",
        "The glottal-to-noise excitation ratio falls when air leaks between the vocal folds. Lower is worse.",
        "low", Family.NOISE, ("span", "gne")),
    JudgedMeasure(
        "jitter_local_pct", "Jitter",
        "Jitter is how much each vocal cycle differs in length from the next. Higher is worse.",
        "high", Family.JITTER, _CYCLES, retest=Retest(3.1, is_ratio=True), is_headline=True),
    JudgedMeasure(
        "jitter_rap_pct", "Jitter, RAP", "This is jitter, held against the mean of three cycles. Higher is worse.",
        "high", Family.JITTER, _CYCLES),
    JudgedMeasure(
        "jitter_ppq5_pct", "Jitter, PPQ5", "This is jitter, held against the mean of five cycles. Higher is worse.",
        "high", Family.JITTER, _CYCLES),
    JudgedMeasure(
        "shimmer_local_pct", "Shimmer",
        "Shimmer is how much each vocal cycle differs in strength from the next. Higher is worse.",
        "high", Family.SHIMMER, _CYCLES, retest=Retest(2, is_ratio=True), is_headline=True),
    JudgedMeasure(
        "shimmer_local_db", "Shimmer in dB", "This is shimmer as a difference of level. Higher is worse.",
        "high", Family.SHIMMER, _CYCLES),
    JudgedMeasure(
        "shimmer_apq11_pct", "Shimmer, APQ11",
        "This is shimmer, held against the mean of eleven cycles. Higher is worse.",
        "high", Family.SHIMMER, _CYCLES),
    JudgedMeasure(
        "f0_median_hz", "F0",
        "The fundamental frequency is how often the vocal folds vibrate each second. It is heard as pitch.",
        "either", Family.PITCH, _PITCH, retest=Retest(1.13, is_ratio=True), is_headline=True),
    JudgedMeasure(
        "f0_sd_st", "F0 unsteadiness",
        "This is how much the pitch wavers during the sustained vowel, in semitones. Higher is worse.",
        "high", Family.PITCH, _PITCH, retest=Retest(2.6, is_ratio=True), is_headline=True),
    JudgedMeasure(
        "egg_oq", "EGG open quotient",
        "This is the share of each cycle in which the vocal folds are apart, by electroglottograph.",
        "either", Family.EGG, ("span", "egg"), is_headline=True),
    JudgedMeasure(
        "speech_f0_mean_hz", "Speech F0", "This is the mean pitch of the speech.",
        "either", Family.PITCH, ("pitch",), _SPEECH, Retest(1.1, is_ratio=True), is_headline=True),
    JudgedMeasure(
        "speech_f0_sd_st", "Speech F0 spread",
        "This is how much the pitch varies in speech, in semitones. A low value means a monotone.",
        "low", Family.PITCH, ("pitch",), _SPEECH, Retest(1.3, is_ratio=True)),
    JudgedMeasure(
        "speech_cpps_db", "Speech CPPS",
        "This is how clearly the tone stands out of the noise in speech. Lower is worse.",
        "low", Family.NOISE, ("cpps",), _SPEECH, Retest(1.1), is_headline=True),
    JudgedMeasure(
        "mpt_s", "Phonation time", "The maximum phonation time is the longest vowel on one breath. Shorter is worse.",
        "low", Family.TIME, _RANGE, ("mpt",), is_headline=True),
    JudgedMeasure(
        "f0_lowest_hz", "Lowest pitch", "This is the lowest pitch that was sung, without creak.",
        "high", Family.PITCH, _RANGE, ("low", "glide")),
    JudgedMeasure(
        "f0_highest_hz", "Highest pitch", "This is the highest pitch that was sung.",
        "low", Family.PITCH, _RANGE, ("high", "glide")),
    JudgedMeasure(
        "spl_min_db", "Softest voice", "This is the sound level of the softest voice. Higher is worse.",
        "high", Family.SOFT, _RANGE, ("soft",)),
    JudgedMeasure(
        "spl_max_db", "Loudest voice", "This is the sound level of the loudest voice. Lower is worse.",
        "low", Family.LOUD, _RANGE, ("loud",)),
    JudgedMeasure(
        "dsi", "DSI", "The Dysphonia Severity Index sums up what the voice can do at its limits. Lower is worse.",
        # Its jitter is Praat's, which a room raises.
        "low", Family.JITTER | Family.NOISE | Family.TIME | Family.SOFT, (*_RANGE, "indices"), ("vowel", "soft", "mpt"),
        Retest(2.5), is_headline=True,
        families={"vowel": Family.JITTER | Family.NOISE, "soft": Family.SOFT, "mpt": Family.TIME}),
)}
# fmt: on
BY_COLUMN = {column: measure for measure in JUDGED_MEASURES.values() for column in measure.columns}
