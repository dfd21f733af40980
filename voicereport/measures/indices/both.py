"""AVQI and ABI of some speech and a sustained /a/."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from voicereport.analyzers.working import resampled
from voicereport.columns import Column, Group, Row, defined
from voicereport.dsp import stats
from voicereport.dsp.resample import resample
from voicereport.errors import InputError
from voicereport.findings.finding import Finding, finding
from voicereport.measures import cepstrum
from voicereport.measures.indices import abi, avqi
from voicereport.measures.indices.abi import AbiComponents
from voicereport.measures.indices.avqi import AvqiComponents
from voicereport.measures.indices.concatenation import VOWEL_S, halves_of
from voicereport.measures.quality import has_empty_top
from voicereport.model import Samples, Signal

LOWEST_RATE_HZ = 20000  # the spectrum is read up to 10 kHz
FAR_TOO_SHORT_S = 1  # ours: a vowel under this should be recorded again
INDICES = Group(
    "Indices, higher is worse",
    (
        Column("avqi", "AVQI", "The Acoustic Voice Quality Index; higher is worse.", 2, "AVQI"),
        Column("avqi_version", "Its version", "03.01 or 02.03."),
        Column("abi", "ABI", "The Acoustic Breathiness Index; higher is worse.", 2, "ABI"),
    ),
)


class Indices(NamedTuple):
    avqi: AvqiComponents = AvqiComponents()
    abi: AbiComponents = AbiComponents()
    findings: tuple[Finding, ...] = ()

    def row(self, version: str) -> Row:
        return {"avqi": defined(self.avqi.index(version)), "avqi_version": version, "abi": defined(self.abi.index)}


def require_band(signal: Signal) -> None:
    if signal.rate < LOWEST_RATE_HZ:
        raise InputError(f"its sample rate is {signal.rate} Hz; AVQI reads up to 10 kHz, and needs {LOWEST_RATE_HZ} Hz")


def indices_of(speech: Signal, vowel: Signal) -> Indices:
    """Both have passed `require_band`, and the vowel is trimmed."""
    rate = min(speech.rate, vowel.rate)
    halves = halves_of(resample(speech, rate), resample(vowel, rate))
    own = halves.joined(rate)
    cpps_db, low = _low_band(own)
    if rate == abi.RATE_HZ:
        breathiness = abi.abi_components(own, cpps_db, low)
    else:  # at another rate the blocks fall elsewhere
        other = halves.joined(abi.RATE_HZ)
        breathiness = abi.abi_components(other, *_low_band(other))
    quality = avqi.avqi_components(own, cpps_db)
    return Indices(quality, breathiness, tuple(_findings(quality, speech, vowel)))


def _low_band(signal: Signal) -> tuple[float, Samples]:
    """CPPS, and the signal at its rate."""
    low = cepstrum.low_band(signal, resampled(signal))
    return stats.mean(cepstrum.prominences(low, signal.duration_s).decibels), low


def _findings(quality: AvqiComponents, speech: Signal, vowel: Signal) -> Iterator[Finding]:
    if vowel.duration_s < 0.99 * VOWEL_S:
        case = "far_under_avqi" if vowel.duration_s < FAR_TOO_SHORT_S else "under_avqi"
        yield finding("short", case, length_s=vowel.duration_s, wanted_s=VOWEL_S)
    if math.isnan(quality.index(avqi.LATEST)):
        yield finding("no_voice", "indices")
    if has_empty_top(speech) or has_empty_top(vowel):
        yield finding("empty_band")
