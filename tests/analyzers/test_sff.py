import numpy as np
import pytest
from conftest import analysis_of
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from voicereport.analyzers.closures.sff import SffSettings, envelope_variance


@given(st.integers(0, 99), st.sampled_from([10, 45, 200]))
def test_the_filter_bank_follows_equations_1_to_7(seed, spacing):
    s = np.random.default_rng(seed).standard_normal(120).astype(np.float32)
    shifts = np.pi - 2 * np.pi * np.arange(spacing, 4001, spacing) / 8000
    shifted = np.diff(s, prepend=s[0]) * np.exp(1j * shifts[:, None] * np.arange(s.size))
    expected = np.abs(signal.lfilter([1], [1, 0.995], shifted)).var(0)
    np.testing.assert_allclose(envelope_variance(s, SffSettings(spacing_hz=spacing)), expected, rtol=1e-3, atol=1e-4)


@pytest.mark.parametrize("pipeline", ["default", "papers"])
def test_figure_5(pipeline):
    train = np.zeros(8000)
    train[25::50] = 1 - 0.9 * np.linspace(0, 1, 160) * (np.arange(160) % 2)
    analysis = analysis_of(train, 8000, pipeline=pipeline)
    pitch, times = analysis.perceived_pitch, analysis.impulses.times
    np.testing.assert_allclose(np.interp([0.15, 0.9], pitch.times, pitch.f0_hz), [160, 80], rtol=0.02)
    strong = np.flatnonzero(train > 0.4)[16:] / 8000
    assert np.abs(strong[:, None] - times).min(1).max() < 0.00025
