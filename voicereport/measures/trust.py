"""How far jitter and shimmer can be trusted.

The signal types are those of Titze (1 nearly periodic, 2 subharmonics or strong modulation,
3 irregular) and Sprecher (4 mostly noise). They sorted voices by eye; the rule here is ours.
"""

import math
from typing import Annotated, ClassVar

from voicereport.analyzers.span import Phonation
from voicereport.columns import Shown
from voicereport.findings.finding import Finding, finding
from voicereport.measures import intervals
from voicereport.measures.background import Background
from voicereport.measures.f0 import F0
from voicereport.measures.harmonicity import Hnr
from voicereport.measures.intervals import Perturbation
from voicereport.measures.jitter import Jitter, Periods
from voicereport.measures.measure import Basis, Measure
from voicereport.measures.regularity import FEWEST_CYCLES, NOISE_COVER, Regularity
from voicereport.measures.shimmer import Amplitudes, Shimmer
from voicereport.measures.tremor import Tremor
from voicereport.model import PitchTrack, Span

LEAST_COVER = 0.6  # of the sounding time: cycles in less of it do not stand for the voice
IRREGULAR_PCT = 5.0  # jitter above this is irregular, after Titze's rule of thumb
NOISY_IRREGULAR_PCT = 1.5  # jitter above this can explain a low HNR by itself
ALTERNATION = 1.6  # periods alternate if neighbours differ this many times more than next-but-one,
ALTERNATING_PCT = 1.0  # at this much jitter
DOUBLED_SHARE = 0.3  # of the frames, for subharmonics
TWIN_CORRELATION = 0.6  # the correlation of a second pulse in mid-cycle
STRONG_TREMOR_PCT = 4.0  # of F0: a strong modulation
IRREGULAR_TYPES = (2, 3)  # of signal
LOW_HNR_DB = 14  # worth a warning; a healthy [a] has about 20
NOISE_HNR_DB = 10  # under this, noise rules
OWN_NOISE_DB = 10  # a background this far under the noise of the HNR is not its source
SHORTEST_S = 0.5  # of voice, for stable numbers
GLIDE_ST = 4  # a wider range of pitch adds to jitter


class Trust(Measure, frozen=True):
    name: ClassVar[str] = "trust"
    title: ClassVar[str] = "Trust"
    signal_type: Annotated[
        int | None,
        Shown("Signal type, 1 to 4", "1 nearly periodic, 2 subharmonics, 3 irregular, 4 mostly noise.", 0, "Type"),
    ] = None
    jitter_low_pct: Annotated[
        float, Shown("Local jitter, at least", "Lower end of a 95 % interval for `jitter_local_pct`.", 2)
    ] = math.nan
    jitter_high_pct: Annotated[float, Shown("Local jitter, at most", "Upper end of that interval.", 2)] = math.nan
    jitter_floor_pct: Annotated[
        float, Shown("Its noise floor", "The jitter that timing noise alone would give.", 2)
    ] = math.nan
    shimmer_low_pct: Annotated[
        float, Shown("Local shimmer, at least", "Lower end of a 95 % interval for `shimmer_local_pct`.", 2)
    ] = math.nan
    shimmer_high_pct: Annotated[float, Shown("Local shimmer, at most", "Upper end of that interval.", 2)] = math.nan
    shimmer_floor_pct: Annotated[
        float, Shown("Its noise floor", "The shimmer that the recording's noise alone would give.", 2)
    ] = math.nan

    def estimates(self, jitter: Jitter, shimmer: Shimmer) -> tuple[Perturbation, Perturbation]:
        is_irregular = self.signal_type in IRREGULAR_TYPES
        return (
            Perturbation("jitter", self.jitter_low_pct, jitter.jitter_local_pct, self.jitter_high_pct, is_irregular),
            Perturbation("shimmer", self.shimmer_low_pct, shimmer.shimmer_local_pct, self.shimmer_high_pct),
        )


def signal_type(regularity: Regularity, *, hnr_db: float, tremor_pct: float) -> int:
    if regularity.cover < NOISE_COVER:
        return 4
    if regularity.cover < LEAST_COVER or not regularity.can_follow:
        return 3
    if regularity.alternation >= ALTERNATION and regularity.jitter_pct >= ALTERNATING_PCT:
        return 2
    if regularity.jitter_pct > IRREGULAR_PCT:
        return 3
    if regularity.doubled >= DOUBLED_SHARE or regularity.twins >= TWIN_CORRELATION or tremor_pct >= STRONG_TREMOR_PCT:
        return 2
    if hnr_db < NOISE_HNR_DB:
        return 3 if regularity.jitter_pct > NOISY_IRREGULAR_PCT else 4
    return 1


def lacking(regularity: Regularity, phonation: Phonation) -> Basis:
    found = Basis.SUSTAINED if phonation.is_speech else Basis.NOTHING
    if not _is_followed(regularity, phonation):
        found |= Basis.CYCLES
    if regularity.cover < NOISE_COVER and not (phonation.is_speech and regularity.can_follow):
        found |= Basis.PITCH
    return found


def trust_in(
    regularity: Regularity,
    phonation: Phonation,
    span: Span,
    periods: Periods,
    amplitudes: Amplitudes,
    hnr: Hnr,
    tremor: Tremor,
) -> Trust:
    kind = None
    is_sound = phonation.is_sounding and span.end_s - span.start_s >= SHORTEST_S / 5
    if is_sound and not regularity.is_too_brief and not (phonation.is_speech and regularity.can_follow):
        kind = signal_type(regularity, hnr_db=hnr.hnr_db, tremor_pct=tremor.tremor_extent_pct)
    if not _is_followed(regularity, phonation):
        return Trust(kind)
    jitter, shimmer = intervals.intervals(periods, amplitudes, is_irregular=kind in IRREGULAR_TYPES)
    return Trust(kind, *jitter, periods.floor_pct, *shimmer, amplitudes.floor_pct)


def _is_followed(regularity: Regularity, phonation: Phonation) -> bool:
    return regularity.can_follow and (phonation.is_speech or regularity.cover >= LEAST_COVER)


def check_type(trust: Trust, regularity: Regularity, phonation: Phonation) -> Finding | None:
    if regularity.is_too_brief:
        return finding("few_cycles", "all", needed=FEWEST_CYCLES, count=regularity.cycles)
    if trust.signal_type is None or trust.signal_type == 1:
        return None
    if not _is_followed(regularity, phonation):
        return finding("no_cycles")
    return {2: finding("subharmonics"), 3: finding("irregular")}.get(trust.signal_type)


def check_sample(trust: Trust, phonation: Phonation, auto_pitch: PitchTrack, span: Span, f0: F0) -> Finding | None:
    if phonation.is_speech:
        return finding("not_sustained")
    if auto_pitch.voiced.any() and span.end_s - span.start_s < SHORTEST_S:
        return finding("short", "voice", length_s=span.length_s)
    return finding("gliding") if f0.f0_range_st > GLIDE_ST and trust.signal_type == 1 else None


def check_hnr(
    trust: Trust, hnr: Hnr, background: Background, jitter: Jitter, *, may_be_recording: bool
) -> Finding | None:
    """A codec and a room make noise only while the voice sounds, so a quiet pause does not clear them."""
    if not hnr.hnr_db < LOW_HNR_DB or trust.signal_type not in (1, 4):
        return None
    snr_db = background.snr_db
    quiet_db = hnr.hnr_db + OWN_NOISE_DB
    if jitter.jitter_local_pct > NOISY_IRREGULAR_PCT and not snr_db < quiet_db:
        return finding("low_hnr", "jitter")
    if math.isnan(snr_db):
        return finding("low_hnr", "no_pause")
    if may_be_recording and snr_db > quiet_db:
        return finding("low_hnr", "recording")
    return finding("low_hnr", "voice" if snr_db > quiet_db else "background")
