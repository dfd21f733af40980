"""CPPS against a plain twin in numpy, which follows the definition step by step in double precision."""

import numpy as np
import pytest
from conftest import report_of, sentence, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport.measures import cepstrum

RATE = 10_000


def resampled(samples, rate):
    """Exactly band-limited, with the new samples centred in the sound as Praat's are."""
    count = round(samples.size * RATE / rate)
    times = (samples.size - 1) / (2 * rate) + (np.arange(count) - (count - 1) / 2) / RATE
    return np.array([samples @ np.sinc(RATE * (time - np.arange(samples.size) / rate)) for time in times]) * RATE / rate


def interpolated_mean(values, width):
    """Along the last axis: the mean, over `width` steps or what there is of them, of the line through the values."""
    count = values.shape[-1]
    weights = np.zeros((count, count))
    for centre in range(count):
        low, high = max(centre - width / 2, 0), min(centre + width / 2, count - 1)
        points = low + (np.arange(400) + 0.5) / 400 * (high - low)
        below = np.minimum(points.astype(int), count - 1)
        np.add.at(weights[centre], below, 1 - (points - below))
        np.add.at(weights[centre], np.minimum(below + 1, count - 1), points - below)
    return values @ weights.T / 400


def prominence(levels_db):
    """The parabolic peak between 60 and 330 Hz, over the line of Theil's incomplete fit."""
    quefrencies, half = np.arange(levels_db.size), levels_db.size // 2
    slope = np.quantile((levels_db[half + 1 :] - levels_db[:half]) / (half + 1), 0.5, method="higher")
    offset = np.median(levels_db - slope * quefrencies)
    searched = quefrencies[(quefrencies >= RATE / 330) & (quefrencies <= RATE / 60)]
    top = searched[levels_db[searched].argmax()]
    around = levels_db[top - 1 : top + 2]
    curve = np.polyfit([-1, 0, 1], around, 2)
    shift = -curve[1] / (2 * curve[0]) if around[1] == around.max() else 0
    return np.polyval(curve, shift) - offset - slope * (top + shift)


def plain_prominences(samples):
    """For each frame of a sound at 10 kHz."""
    window, step = 1000, 20
    emphasised = samples - np.exp(-2 * np.pi * 50 / RATE) * np.r_[0, samples[:-1]]
    count = (samples.size - window) // step + 1
    first = (samples.size - window - (count - 1) * step + 1) // 2
    frames = np.array([emphasised[first + k * step :][:window] for k in range(count)])
    offsets = (np.arange(window) - (window - 1) / 2) / (window + 1)
    frames = (frames - frames.mean(1, keepdims=True)) * (np.exp(-48 * offsets**2) - np.exp(-12))
    cepstra = np.fft.irfft(np.log(np.abs(np.fft.rfft(frames, 1024)) ** 2))[:, :513] ** 2
    over_time = interpolated_mean(np.pad(cepstra.T, ((0, 0), (3, 3))), 5)[:, 3:-3].T
    return np.array([prominence(row) for row in 10 * np.log10(interpolated_mean(over_time, 10))])


@given(st.integers(0, 99), st.floats(70, 320), st.floats(0, 5), st.floats(0, 50), st.integers(1000, 1900))
def test_each_frame_is_that_of_the_twin(seed, f0_hz, jitter_pct, snr_db, size):
    sound = vowel(f0_hz=f0_hz, jitter_pct=jitter_pct, snr_db=snr_db, seed=seed, rate_hz=RATE, duration_s=0.4).sound
    part = sound[1000:][:size].astype(np.float32)
    found = cepstrum.prominences(part, (size + 0.01) / RATE).decibels
    np.testing.assert_allclose(found, plain_prominences(part.astype(float)), atol=0.05)


@pytest.mark.parametrize("rate", [RATE, 16_000, 22_050, 44_100])
def test_the_reported_cpps_is_that_of_the_twin(rate):
    sound = vowel(rate_hz=rate, snr_db=25, jitter_pct=1, duration_s=0.5).sound
    expected = plain_prominences(resampled(sound - sound.mean(), rate)).mean()
    assert report_of(sound, rate)["cpps_db"] == pytest.approx(expected, abs=0.1)


def test_the_cpps_of_speech_is_that_of_the_twin():
    sound = sentence()[:16_000] + np.random.default_rng(0).normal(0, 1e-3, 16_000)
    expected = plain_prominences(resampled(sound - sound.mean(), 22_050)).mean()
    assert report_of(sound, 22_050)["cpps_db"] == pytest.approx(expected, abs=0.1)
