import numpy as np
import pytest
from conftest import as_signal
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import ndimage, signal

from voicereport import kernels
from voicereport.dsp import filters, frames, peaks, resample, stats

values = arrays(np.float32, st.integers(1, 200), elements=st.floats(-1, 1, width=32))


@given(values, values)
def test_correlate_is_numpys(x, taps):
    expected = np.correlate(x.astype(float), taps, "valid") if taps.size <= x.size else []
    np.testing.assert_allclose(kernels.filters.correlate(x, taps), expected, atol=1e-4)


@given(values, st.integers(0, 30))
def test_moving_max_is_scipys(x, half_width):
    np.testing.assert_array_equal(
        filters.moving_max(x, half_width), ndimage.maximum_filter1d(x, 2 * half_width + 1, mode="nearest")
    )


@given(values, st.floats(0, 1))
def test_quantile_is_numpys(x, share):
    assert stats.quantile(np.append(x, np.nan), share) == pytest.approx(np.quantile(x.astype(float), share), abs=1e-6)


@given(values, st.lists(st.integers(-300, 300), max_size=5), st.integers(1, 50))
def test_frames_have_zeros_outside_the_signal(x, starts, size):
    padded = np.pad(x, 400)
    found = frames.frames_at(x, np.array(starts, np.intp), size)
    assert found.tolist() == [padded[400 + start : 400 + start + size].tolist() for start in starts]


@pytest.mark.parametrize(("high", "order"), [(True, 2), (False, 4)])
def test_butterworth_is_scipys(high, order):
    x = np.random.default_rng(0).standard_normal(4000)
    expected = signal.sosfiltfilt(signal.butter(order, 300, "high" if high else "low", fs=8000, output="sos"), x)
    found = filters.butterworth(as_signal(x, 8000), 300, high=high, order=order).samples
    np.testing.assert_allclose(found[300:-300], expected[300:-300], atol=1e-4)


@given(st.floats(-0.5, 0.5))
def test_upsampled_peak_is_timed_within_a_microsecond(offset):
    wave = np.cos(2 * np.pi * 900 / 8000 * (np.arange(100) - 50 - offset)).astype(np.float32)
    assert abs(peaks.refine_upsampled(wave, np.array([50]), 25)[0] - 50 - offset) / 8000 < 1e-6


@given(arrays(float, (3, 2), elements=st.floats(-1e9, 1e9) | st.just(np.nan)), st.integers(0, 6))
def test_rows_of_numbers_read_back(numbers, decimals):
    text = kernels.text.join_rows(numbers, np.array([decimals] * 2), [b"", b","], b"\n", b"nan", ord("."))
    found = [[float(cell) for cell in line.split(",")] for line in text.decode().splitlines()]
    np.testing.assert_allclose(found, numbers, atol=0.51 * 10.0**-decimals, rtol=1e-14)


@pytest.mark.parametrize("rate", [5000, 6000, 8000])
def test_going_up_like_praat_rounds_each_sample_only_once(rate):
    sound = resample.normalise(as_signal(np.random.default_rng(rate).standard_normal(rate // 10), rate))
    found = resample.resample_like_praat(sound, 10000, sound).samples
    positions = (np.arange(found.size) - (found.size - 1) / 2) * rate / 10000 + (sound.samples.size - 1) / 2
    distances = positions[:, None] - np.arange(sound.samples.size)
    taper = np.cos(np.pi / 2 * np.clip(distances / (resample.PRAAT_DEPTH + 0.5), -1, 1)) ** 2
    expected = np.sinc(distances) * taper @ resample.normalise(sound).samples
    np.testing.assert_allclose(found, expected, rtol=2**-23, atol=1e-10)
