"""How far jitter and shimmer can be trusted.

The signal types are those of Titze (1 nearly periodic, 2 subharmonics or strong modulation,
3 irregular) and Sprecher (4 mostly noise). They sorted voices by eye; the rule here is ours.
"""

import math
from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.span import SOUNDING_DB, STEP_S, Phonation
from voicereport.analyzers.working import RATE_HZ, Excitation
from voicereport.columns import Column, Group, Row, number
from voicereport.dsp import stats
from voicereport.dsp.frames import frames_at
from voicereport.flags import flag
from voicereport.measures import doubt
from voicereport.measures.f0 import F0
from voicereport.measures.harmonicity import HNR
from voicereport.measures.measure import Measure
from voicereport.measures.perturbation import JITTER, SHIMMER, PerturbationSettings, few_cycles
from voicereport.measures.source import SOURCE
from voicereport.measures.tremor import TREMOR
from voicereport.model import Cycles, Flag, Floats, Indices, PitchTrack, Span

LEAST_COVER, NOISE_COVER = 0.6, 0.3  # of the sounding time, by cycles
CLEAR_LIKENESS, LEAST_LIKENESS, LEAST_STRENGTH = 0.85, 0.7, 0.62  # between the two, the pitch must be strong too
FEWEST_CYCLES = 10
IRREGULAR_PCT, NOISY_IRREGULAR_PCT = 5.0, 1.5
ALTERNATION, ALTERNATING_PCT = 1.6, 1.0  # neighbours differ this much more than next-but-one, at this much jitter
DOUBLING, DOUBLED_SHARE = 0.05, 0.3  # see `source.doubling`
TWIN_LIKENESS = 0.6  # a second pulse in mid-cycle
STRONG_TREMOR_PCT = 4.0
LOW_HNR_DB, NOISE_HNR_DB = 14, 10
SHORTEST_S = 0.5
GLIDE_ST = 4


class Regularity(NamedTuple):
    cycles: int
    cover: float
    likeness: float  # of neighbouring cycles: the lower quartile
    strength: float
    jitter_pct: float  # with every pair counted, and the noise left in
    alternation: float
    doubled: float
    twins: float

    @property
    def are_alike(self) -> bool:
        return self.likeness >= CLEAR_LIKENESS or (self.likeness >= LEAST_LIKENESS and self.strength >= LEAST_STRENGTH)

    @property
    def can_follow(self) -> bool:
        return self.are_alike and self.cycles >= FEWEST_CYCLES

    @property
    def is_too_brief(self) -> bool:
        """The cycles are good, and only too few: no fault of the voice."""
        return self.are_alike and self.cycles < FEWEST_CYCLES and self.cover >= NOISE_COVER


def regularity(
    cycles: Cycles, excitation: Excitation, auto_pitch: PitchTrack, doubling: Floats, levels: Floats, span: Span
) -> Regularity:
    cycles, frames = cycles.within(span), span.holds(auto_pitch.times) & auto_pitch.voiced
    levels = levels[span.holds((np.arange(levels.size) + 0.5) * STEP_S)]
    sounding_s = STEP_S * (levels > stats.quantile(levels, 0.9) - SOUNDING_DB).sum()
    periods, linked = cycles.periods, np.isfinite(cycles.periods)
    marks, lengths = (np.rint(values[linked] * RATE_HZ).astype(np.intp) for values in (cycles.times, periods))
    # The blend is the more robust to noise, and the residual to a formant that rings on into the next cycle.
    alike = (
        kernels.periodicity.near_periods(view, marks - lengths // 5, lengths * 7 // 10, lengths, 1)
        for view in (excitation.blend, excitation.residual)
    )
    likeness = np.fmax(*alike)
    change = stats.mean(np.abs(np.diff(periods)))
    lost_s = 0 if cycles.lost is None else np.diff(cycles.times)[cycles.lost[:-1]].sum()
    return Regularity(
        cycles=marks.size,
        cover=float(periods[linked].sum() + lost_s) / max(sounding_s, STEP_S),
        likeness=stats.quantile(likeness[:, 0], 0.25),
        strength=stats.median(auto_pitch.strength[frames]),
        jitter_pct=100 * change / stats.mean(periods),
        alternation=change / max(stats.mean(np.abs(periods[2:] - periods[:-2])), 1e-12),
        # Irregular cycles repeat now better, now worse after two periods; only the balance is a pattern.
        doubled=stats.mean(np.sign(doubling[frames]) * (np.abs(doubling[frames]) > DOUBLING)),
        twins=_twin_likeness(excitation, marks, lengths),
    )


def _twin_likeness(excitation: Excitation, marks: Indices, lengths: Indices) -> float:
    """How like each closure the best match in mid-cycle is. If high, a pair of pulses was taken for one cycle."""
    if not marks.size:
        return math.nan
    period, some = int(stats.median(lengths.astype(float))), slice(None, None, max(1, marks.size // 100))
    sharp = np.diff(frames_at(excitation.residual, marks[some] - period // 8, period + 2), axis=1)
    own, later = sharp[:, : period // 4 + 1], np.lib.stride_tricks.sliding_window_view(sharp, period // 4 + 1, axis=1)
    later = later[:, int(0.38 * period) : int(0.62 * period) + 1]
    energies = np.einsum("ij,ij->i", own, own)[:, None] + np.einsum("ikj,ikj->ik", later, later)
    return stats.median((2 * np.einsum("ij,ikj->ik", own, later) / (energies + 1e-20)).max(1))


def signal_type(regularity: Regularity, *, hnr_db: float, tremor_pct: float) -> int:
    if regularity.cover < NOISE_COVER:
        return 4
    if regularity.cover < LEAST_COVER or not regularity.can_follow:
        return 3
    if regularity.alternation >= ALTERNATION and regularity.jitter_pct >= ALTERNATING_PCT:
        return 2
    if regularity.jitter_pct > IRREGULAR_PCT:
        return 3
    if regularity.doubled >= DOUBLED_SHARE or regularity.twins >= TWIN_LIKENESS or tremor_pct >= STRONG_TREMOR_PCT:
        return 2
    if hnr_db < NOISE_HNR_DB:
        return 3 if regularity.jitter_pct > NOISY_IRREGULAR_PCT else 4
    return 1


def trust(
    regularity: Regularity,
    phonation: Phonation,
    cycles: Cycles,
    pitch: PitchTrack,
    span: Span,
    row: Row,
    settings: PerturbationSettings,
) -> Row:
    found = doubt.intervals(cycles.within(span), pitch, settings)
    withheld = [TREMOR] if phonation.is_speech else []
    if not _is_followed(regularity, phonation):
        found, withheld = {}, [JITTER, SHIMMER, TREMOR, SOURCE]
    if regularity.cover < NOISE_COVER and not (phonation.is_speech and regularity.can_follow):
        withheld += [F0, HNR]
    is_sound = phonation.is_sounding and span.end_s - span.start_s >= SHORTEST_S / 5
    if is_sound and not regularity.is_too_brief and not (phonation.is_speech and regularity.can_follow):
        found["signal_type"] = signal_type(
            regularity, hnr_db=number(row.get("hnr_db")), tremor_pct=number(row.get("tremor_extent_pct"))
        )
    names = {column.name for measure in withheld for column in measure.group.columns} - {"f0_floor_hz", "f0_ceiling_hz"}
    return {"signal_type": None} | found | dict.fromkeys(names & row.keys())


def _is_followed(regularity: Regularity, phonation: Phonation) -> bool:
    return regularity.can_follow and (phonation.is_speech or regularity.cover >= LEAST_COVER)


def check_type(regularity: Regularity, phonation: Phonation, row: Row) -> Flag | None:
    if regularity.is_too_brief:
        return few_cycles(regularity.cycles, "Jitter and shimmer need", FEWEST_CYCLES)
    if row.get("signal_type") in (None, 1):
        return None
    if not _is_followed(regularity, phonation):
        return flag("no_cycles")
    return {2: flag("subharmonics"), 3: flag("irregular")}.get(int(number(row["signal_type"])))


def check_sample(phonation: Phonation, auto_pitch: PitchTrack, span: Span, row: Row) -> Flag | None:
    if phonation.is_speech:
        return flag("not_sustained")
    if auto_pitch.voiced.any() and span.end_s - span.start_s < SHORTEST_S:
        return flag("short", f"Only {span.end_s - span.start_s:.2f} s of voice: too little for stable numbers.")
    return flag("gliding") if number(row.get("f0_range_st")) > GLIDE_ST and row.get("signal_type") == 1 else None


def check_parts(phonation: Phonation, span: Span) -> Flag | None:
    return flag("several_parts") if phonation.others and span == phonation.span else None


def check_hnr(row: Row) -> Flag | None:
    hnr, snr = number(row.get("hnr_db")), number(row.get("snr_db"))
    if not hnr < LOW_HNR_DB or row.get("signal_type") not in (1, 4):
        return None
    if number(row.get("jitter_local_pct")) > NOISY_IRREGULAR_PCT and not snr < hnr + 10:
        return flag("low_hnr", "HNR is low; the jitter alone may explain that.")
    if math.isnan(snr):
        return flag(
            "low_hnr",
            "There is much noise; with no pause, its source (voice or recording) cannot be told.",
        )
    source = "voice, not the background" if snr > hnr + 10 else "background"
    return flag("low_hnr", f"There is much noise, and it comes from the {source}.")


TRUST = Measure(
    Group(
        "Trust",
        (
            Column(
                "signal_type",
                "Signal type, 1 to 4",
                "1 nearly periodic, 2 subharmonics, 3 irregular, 4 mostly noise.",
                0,
                "Type",
            ),
            Column(
                "jitter_low_pct", "Local jitter, at least", "Lower end of a 95 % interval for `jitter_local_pct`.", 2
            ),
            Column("jitter_high_pct", "Local jitter, at most", "Upper end of that interval.", 2),
            Column(
                "jitter_floor_pct",
                "Its noise floor",
                "The jitter that timing noise alone would give.",
                2,
            ),
            Column(
                "shimmer_low_pct", "Local shimmer, at least", "Lower end of a 95 % interval for `shimmer_local_pct`.", 2
            ),
            Column("shimmer_high_pct", "Local shimmer, at most", "Upper end of that interval.", 2),
            Column(
                "shimmer_floor_pct", "Its noise floor", "The shimmer that the recording's noise alone would give.", 2
            ),
        ),
    ),
    trust,
    (check_type, check_sample, check_parts, check_hnr, doubt.check_room, doubt.check_jitter, doubt.check_shimmer),
)
