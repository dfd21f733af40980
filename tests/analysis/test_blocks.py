"""Results depend neither on the block size nor on the CPU's vector width."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from conftest import SAMPLES, analysis_of, report_of, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from voicereport import kernels
from voicereport.dsp import frames


def numbers(row):
    return {name: value for name, value in row.items() if isinstance(value, int | float)}


@pytest.mark.parametrize("pipeline", ["default", "praat", "papers"])
def test_any_block_size_gives_the_same_report(monkeypatch, pipeline):
    made = vowel(duration_s=3, f0_hz=200, jitter_pct=1, snr_db=30, breaks=1)
    large = numbers(report_of(made.sound, made.rate, made.contact(), pipeline))
    marks = analysis_of(made.sound, made.rate, pipeline=pipeline).cycles.times
    monkeypatch.setattr(frames, "BLOCK_VALUES", 3001)
    assert numbers(report_of(made.sound, made.rate, made.contact(), pipeline)) == pytest.approx(large, rel=1e-3)
    np.testing.assert_allclose(analysis_of(made.sound, made.rate, pipeline=pipeline).cycles.times, marks, atol=1e-7)


@pytest.mark.parametrize("pipeline", ["default", "praat", "papers"])
@pytest.mark.parametrize("narrower", ["1", "avx2"])
def test_portable_and_wide_vector_code_agree(pipeline, narrower):
    if kernels.filters.vector_code() in ("portable", narrower):
        pytest.skip("this CPU runs no wider code")
    words = [sys.executable, "-P", "-m", "voicereport", "report", SAMPLES, "--format", "json", "--pipeline", pipeline]
    wide, portable = (
        json.loads(subprocess.check_output(words, env=os.environ | {"VOICEREPORT_PORTABLE": flag}))
        for flag in ("0", narrower)
    )
    assert [numbers(row) for row in portable] == [pytest.approx(numbers(row), rel=2e-3, abs=2e-3) for row in wide]


@given(st.integers(0, 99), st.integers(1, 40))
def test_the_cepstrum_kernel_follows_the_definition(seed, count):
    x, taper = (
        np.random.default_rng(seed).standard_normal(count * 4 + 100).astype(np.float32),
        np.hanning(100).astype(np.float32),
    )
    windows = np.lib.stride_tricks.sliding_window_view(x.astype(float), 100)[: 4 * count : 4]
    windows = (windows - windows.mean(1, keepdims=True)) * taper
    power = np.fft.irfft(np.log(4 * np.abs(np.fft.rfft(windows, 128)) ** 2))[:, :65] ** 2
    power = ndimage.convolve1d(power, [0.125, 0.875, 1, 1, 1, 0.875, 0.125], axis=0, mode="constant")
    inside, box = np.r_[0.5, np.ones(63), 0.5], np.r_[0.5, np.ones(9), 0.5]
    levels = 10 * np.log10(
        ndimage.convolve1d(power * inside, box, mode="constant") / ndimage.convolve1d(inside, box, mode="constant")
    )
    expected = []
    for row in levels:
        slope, top = np.sort(row[33:] - row[:32])[16] / 33, 10 + row[10:40].argmax()
        curve = np.polyfit([-1, 0, 1], row[top - 1 : top + 2], 2)
        shift = -curve[1] / (2 * curve[0]) if row[top] == row[top - 1 : top + 2].max() else 0
        expected.append(np.polyval(curve, shift) - np.median(row - slope * np.arange(65)) - slope * (top + shift))
    np.testing.assert_allclose(kernels.cepstrum.prominences(x, count, 4, taper, 128, 10, 40), expected, atol=0.05)
