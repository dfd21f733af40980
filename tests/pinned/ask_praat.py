"""Writes goldens/praat.json, with Praat as a black box. README.md says how to run it.

No analysis of ours takes part: Praat also cuts and joins the signal of AVQI and ABI.
"""

import math
import os
import re
import tempfile
from pathlib import Path

import numpy as np
import parselmouth
from conftest import SAMPLES
from golden_files import write_golden
from parselmouth import Sound
from parselmouth.praat import call
from praat_cases import PAIRS

# For each of our columns, its line in the Voice report, and the factor from Praat's unit to ours.
VOICE_REPORT_LINES = {
    "f0_median_hz": ("Median pitch", 1),
    "f0_mean_hz": ("Mean pitch", 1),
    "f0_sd_hz": ("Standard deviation", 1),
    "f0_min_hz": ("Minimum pitch", 1),
    "f0_max_hz": ("Maximum pitch", 1),
    "pulses": ("Number of pulses", 1),
    "cycles": ("Number of periods", 1),
    "period_mean_ms": ("Mean period", 1e3),
    "period_sd_ms": ("Standard deviation of period", 1e3),
    "unvoiced_pct": ("Fraction of locally unvoiced frames", 1),
    "voice_breaks": ("Number of voice breaks", 1),
    "voice_breaks_pct": ("Degree of voice breaks", 1),
    "jitter_local_pct": ("Jitter (local)", 1),
    "jitter_local_us": ("Jitter (local, absolute)", 1e6),
    "jitter_rap_pct": ("Jitter (rap)", 1),
    "jitter_ppq5_pct": ("Jitter (ppq5)", 1),
    "jitter_ddp_pct": ("Jitter (ddp)", 1),
    "shimmer_local_pct": ("Shimmer (local)", 1),
    "shimmer_local_db": ("Shimmer (local, dB)", 1),
    "shimmer_apq3_pct": ("Shimmer (apq3)", 1),
    "shimmer_apq5_pct": ("Shimmer (apq5)", 1),
    "shimmer_apq11_pct": ("Shimmer (apq11)", 1),
    "shimmer_dda_pct": ("Shimmer (dda)", 1),
    "autocorrelation": ("Mean autocorrelation", 1),
    "nhr": ("Mean noise-to-harmonics ratio", 1),
    "hnr_db": ("Mean harmonics-to-noise ratio", 1),
}
AVQI_WEIGHTS = {
    "cpps_db": -0.177,
    "hnr_db": -0.006,
    "shimmer_local_pct": -0.037,
    "shimmer_local_db": 0.941,
    "slope_db": 0.01,
    "tilt_db": 0.093,
}
ABI_WEIGHTS = {
    "abi_cpps_db": -0.172,
    "abi_jitter_local_pct": -0.193,
    "abi_gne": -1.283,
    "abi_hfno": -0.396,
    "abi_hnrd_db": 0.01,
    "abi_h1_h2_db": 0.017,
    "abi_shimmer_local_db": 1.473,
    "abi_shimmer_local_pct": -0.088,
    "abi_period_sd_ms": -0.068295,
}
ABI_RATE_HZ = 44100
BLOCK_S = 0.03
FRAME_S = 0.1
NEAR_HZ = 20  # on each side of a harmonic


def microphone(path):
    return Sound(str(path)).extract_channel(1)


def voice_report(sound):
    pitch = call(sound, "To Pitch (cc)", 0, 75, 15, False, 0.03, 0.45, 0.01, 0.35, 0.14, 600)
    pulses = call([sound, pitch], "To PointProcess (cc)")
    text = call([sound, pitch, pulses], "Voice report", 0, 0, 75, 600, 1.3, 1.6, 0.03, 0.45)
    return {
        column: factor * float(re.search(re.escape(line) + r": (-?[\d.]+(E-?\d+)?)", text)[1])
        for column, (line, factor) in VOICE_REPORT_LINES.items()
    }


def joined(speech, vowel):
    """A millisecond of silence, the voiced blocks of the speech, and the last three seconds of the vowel."""
    speech, vowel = (call(sound, "Filter (stop Hann band)", 0, 34, 0.1) for sound in (speech, vowel))
    grid = call(speech, "To TextGrid (silences)", 50, 0.003, -25, 0.1, 0.1, "silence", "sounding")
    sounding = call(call([speech, grid], "Extract intervals where", 1, False, "is equal to", "sounding"), "Concatenate")
    least_power = 0.3 * call(sounding, "Get power in air")
    rate = round(speech.sampling_frequency)
    size = round(BLOCK_S * rate)
    samples = sounding.values[0]
    blocks = [Sound(samples[start : start + size], rate) for start in range(0, samples.size - 2 * size, size)]
    loud = [block for block in blocks if call(block, "Get power in air") > least_power]
    voiced = [block.values[0] for block in loud if has_few_crossings(block)]
    return Sound(np.concatenate([np.zeros(rate // 1000), *voiced, vowel.values[0][-3 * rate :]]), rate)


def has_few_crossings(block):
    crossings = call(call(block, "To PointProcess (zeroes)", 1, True, True), "To Matrix").values[0]
    first, late = np.abs(crossings - 0.0025).argmin(), np.flatnonzero(crossings >= 0.0275)
    return late.size > 0 and late[0] - first < 3000 * (crossings[late[0]] - crossings[first])


def cpps(sound):
    cepstra = call(sound, "To PowerCepstrogram", 60, 0.002, 5000, 50)
    return call(cepstra, "Get CPPS", False, 0.01, 0.001, 60, 330, 0.05, "Parabolic", 0.001, 0, "Straight", "Robust")


def avqi(speech, vowel):
    sound = joined(speech, vowel)
    pulses = call(sound, "To PointProcess (periodic, cc)", 50, 400)
    limits = 0, 0, 0.0001, 0.02, 1.3, 1.6
    spectrum = call(sound, "To Ltas", 1)
    bands = 0, 1000, 1000, 10000, "energy"
    components = {
        "cpps_db": cpps(sound),
        "hnr_db": voice_report(sound)["hnr_db"],
        "shimmer_local_pct": 100 * call([sound, pulses], "Get shimmer (local)", *limits),
        "shimmer_local_db": call([sound, pulses], "Get shimmer (local_dB)", *limits),
        "slope_db": call(spectrum, "Get slope", *bands),
        "tilt_db": call(call(spectrum, "Compute trend line", 1, 10000), "Get slope", *bands),
    }
    return {"avqi": 2.8902 * (4.152 + weighted_sum(components, AVQI_WEIGHTS))} | components


def abi(speech, vowel):
    sound = joined(*(at_abi_rate(half) for half in (speech, vowel)))
    pulses = call(sound, "To PointProcess (periodic, cc)", 70, 600)
    limits = 0, 0, 0.8 / 600, 1.25 / 70, 1.3
    size = round(FRAME_S * ABI_RATE_HZ)
    starts = range(0, sound.n_samples - size + 1, size)
    frames = [Sound(sound.values[0][start : start + size], ABI_RATE_HZ) for start in starts]
    noise, hnr, balance = np.mean([frame_measures(frame) for frame in frames], axis=0)
    components = {
        "abi_cpps_db": cpps(sound),
        "abi_jitter_local_pct": 100 * call(pulses, "Get jitter (local)", *limits),
        "abi_gne": call(sound, "To Harmonicity (gne)", 500, 4500, 1000, 80).values.max(),
        "abi_hfno": noise,
        "abi_hnrd_db": hnr,
        "abi_h1_h2_db": balance,
        "abi_shimmer_local_db": call([sound, pulses], "Get shimmer (local_dB)", *limits, 1.6),
        "abi_shimmer_local_pct": 100 * call([sound, pulses], "Get shimmer (local)", *limits, 1.6),
        "abi_period_sd_ms": 1000 * call(pulses, "Get stdev period", *limits),
    }
    return {"abi": 2.9257400394 * (5.0447730915 + weighted_sum(components, ABI_WEIGHTS))} | components


def at_abi_rate(sound):
    return sound if sound.sampling_frequency == ABI_RATE_HZ else sound.resample(ABI_RATE_HZ)


def frame_measures(frame):
    """Return the high-frequency noise, Dejonckere's HNR, and H1-H2."""
    spectrum = frame.to_spectrum()
    fine, coarse = call(spectrum, "To Ltas (1-to-1)"), call(spectrum, "To Ltas", 6)
    least_db = call(fine, "Get minimum", 0, 10000, "None")
    low_db, high_db = (call(fine, "Get mean", *band, "energy") for band in ((0, 6000), (6000, 10000)))
    cepstrum = call(call(frame, "To PowerCepstrogram", 60, 0.002, 5000, 50), "To PowerCepstrum (slice)", FRAME_S / 2)
    cepstrum = call(cepstrum, "Subtract trend", 0.001, 0, "Straight", "Robust")
    guess_hz = 1 / call(cepstrum, "Get quefrency of peak", 60, 400, "Parabolic")
    f0_hz = call(coarse, "Get frequency of maximum", guess_hz - NEAR_HZ, guess_hz + NEAR_HZ, "None")

    def harmonic_db(levels, number):
        return call(levels, "Get maximum", number * f0_hz - NEAR_HZ, number * f0_hz + NEAR_HZ, "None")

    def valley_db(number):
        return call(fine, "Get minimum", number * f0_hz + NEAR_HZ, (number + 1) * f0_hz - NEAR_HZ, "None")

    first = math.ceil(500 / f0_hz)
    peaks = [harmonic_db(fine, number) for number in range(first, math.floor(1500 / f0_hz) + 1)]
    valleys = [valley_db(number) for number in range(first, math.floor(1500 / guess_hz))]
    noise = (low_db - least_db) / (high_db - least_db)
    return noise, np.mean(peaks) - np.mean(valleys), harmonic_db(coarse, 1) - harmonic_db(coarse, 2)


def weighted_sum(components, weights):
    return sum(weight * components[column] for column, weight in weights.items())


def rounded(values):
    return {column: round(float(value), 6) for column, value in values.items()}


def main(folder):
    reports = {path.name: rounded(voice_report(microphone(path))) for path in sorted(SAMPLES.glob("*.wav"))}
    indices = {}
    for name, files_in in PAIRS.items():
        speech, vowel = map(microphone, files_in(folder))
        indices[name] = rounded(avqi(speech, vowel) | abi(speech, vowel))
    source = f"Praat {parselmouth.PRAAT_VERSION}, through parselmouth {parselmouth.VERSION}"
    write_golden("praat", {"source": source, "voice_report": reports, "indices": indices})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch  # The ledger of written files stays out of the user's home.
        main(Path(scratch))
