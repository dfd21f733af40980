"""The Dysphonia Severity Index (Wuyts and others), in the form of Maryn's script 02.01 for Praat."""

from voicereport.analyzers.cycles import praat_pulses
from voicereport.analyzers.pitch import praat_pitch
from voicereport.analyzers.pitch.praat_pitch import PraatSettings
from voicereport.measures.indices.concatenation import VOWEL_S
from voicereport.measures.jitter import jitter_of, usable_periods
from voicereport.measures.perturbation import PerturbationSettings
from voicereport.model import Signal


def dsi_of(*, phonation_s: float, softest_db: float, highest_hz: float, ppq5_pct: float) -> float:
    """The softest level is that at 30 cm from the mouth."""
    return 1.127 + 0.164 * phonation_s - 0.038 * softest_db + 0.0053 * highest_hz - 5.30 * ppq5_pct


def ppq5_pct_of(vowel: Signal) -> float:
    """Return Praat's PPQ5 of the end of a sustained /a/."""
    end = Signal(vowel.samples[-VOWEL_S * vowel.rate :], vowel.rate)
    limits = PerturbationSettings()
    pitch = praat_pitch.track_pitch(end, PraatSettings(floor_hz=70, correlation="ac"))
    cycles = praat_pulses.find_cycles(end, pitch)
    return jitter_of(usable_periods(cycles, limits.period_range(pitch), limits.max_period_factor)).jitter_ppq5_pct
