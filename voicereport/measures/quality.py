"""Faults of the recording, as opposed to the voice. The rules are ours, unless they name a source."""

import math

import numpy as np

from voicereport.columns import Column, Group, Row, number
from voicereport.dsp import stats
from voicereport.dsp.frames import decibels
from voicereport.flags import flag
from voicereport.measures.measure import Measure
from voicereport.measures.span import STEP_S, Phonation
from voicereport.model import Flag, Floats, PitchTrack, Signal

LEAST_SNR_DB = 30  # Deliyski and others (2005)
SHORTEST_PAUSE_S, STEADY_DB = 0.1, 3  # a background is this long, and this even
DIGITAL_SILENCE_DB = -100
CLIPPED_SHARE = 0.0005  # of the samples, in flat tops of three or more
LOWEST_RATE_HZ = 16000
MAINS_HZ, MAINS_HARMONICS, MAINS_TOLERANCE_HZ = (50, 60), 3, 0.4
HUM_PROMINENCE_DB, HUM_LEVEL_DB = 18, -35  # over the spectrum around it, and beside the whole sound
HUM_RATE_HZ, HUM_EXAMINED_S = 1000, 30


def background(levels: Floats, phonation: Phonation, auto_pitch: PitchTrack) -> Row:
    """Only a pause can tell a noisy room from a noisy voice."""
    inside = phonation.span.holds((np.arange(levels.size) + 0.5) * STEP_S)
    quiet = levels[(~inside | phonation.is_speech) & (levels > DIGITAL_SILENCE_DB)]
    floor = stats.quantile(quiet, 0.1)
    even = quiet[np.abs(quiet - floor) < STEADY_DB]
    voice = stats.quantile(levels[inside], 0.75 if phonation.is_speech else 0.5)
    known = even.size * STEP_S >= SHORTEST_PAUSE_S and auto_pitch.voiced.any() and voice - floor > 2 * STEADY_DB
    return {"snr_db": voice - stats.median(even) if known else math.nan}


def check_noise(row: Row) -> Flag | None:
    snr = number(row.get("snr_db"))
    if snr < LEAST_SNR_DB:
        return flag(
            "noisy",
            f"The background is only {snr:.0f} dB below the voice, which raises shimmer and lowers HNR and CPPS.",
        )
    return None


def check_clipping(voice: Signal) -> Flag | None:
    samples = voice.samples
    low, high = float(samples.min(initial=0)), float(samples.max(initial=0))
    flat = 0
    for rail in {low, high}:
        if abs(rail) > 0.4 * (high - low) > 0:
            at = np.flatnonzero(samples >= 0.99995 * rail if rail > 0 else samples <= 0.99995 * rail)
            flat += int((at[2:] - at[:-2] == 2).sum())
    return flag("clipped") if max(3, CLIPPED_SHARE * samples.size) < flat < samples.size - 2 else None


def check_rate(voice: Signal) -> Flag | None:
    return flag("low_rate") if voice.rate < LOWEST_RATE_HZ else None


def check_hum(narrow: Signal, auto_pitch: PitchTrack) -> Flag | None:
    """A line at a mains frequency that is narrower than any voice, and that the voice does not pass through."""
    step = narrow.rate // HUM_RATE_HZ
    part = narrow.samples[: min(narrow.samples.size // step, HUM_EXAMINED_S * HUM_RATE_HZ) * step]
    if part.size < narrow.rate // 2:
        return None
    taper, size = np.hanning(part.size // step), max(4096, 1 << (part.size // step).bit_length())
    spectrum = np.fft.rfft(part.reshape(-1, step) @ np.full(step, 1 / step, np.float32) * taper, size)
    levels = decibels(2 * np.abs(spectrum / taper.sum()) ** 2 / (stats.power(part) + 1e-20))
    frequencies, resolution = np.fft.rfftfreq(size, 1 / HUM_RATE_HZ), narrow.rate / part.size
    low, high = (stats.quantile(auto_pitch.f0_hz, share) for share in (0.02, 0.98))
    for mains in MAINS_HZ:
        for line in range(mains, mains * MAINS_HARMONICS + 1, mains):
            distance = np.abs(frequencies - line)
            level = levels[distance <= MAINS_TOLERANCE_HZ].max()
            around = stats.quantile(
                levels[(distance > 2 * resolution + MAINS_TOLERANCE_HZ) & (distance < 2 * resolution + 5)], 0.75
            )
            is_voice = high - low > 0.5 and any(
                0.97 * times * low < line < 1.03 * times * high for times in (0.5, 1, 2, 3)
            )
            if level > max(HUM_LEVEL_DB, around + HUM_PROMINENCE_DB) and not is_voice:
                return flag(
                    "hum", f"There is mains hum at {line} Hz, which raises jitter and shimmer and can pass for a voice."
                )
    return None


RECORDING = Measure(
    Group(
        "Noise", (Column("snr_db", "Voice over background", "From the pauses; empty if there is none of 0.1 s.", 1),)
    ),
    background,
    (check_clipping, check_noise, check_hum, check_rate),
)
