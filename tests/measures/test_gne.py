import numpy as np
import pytest
from conftest import report_of, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport import kernels


def gne(samples, rate):
    return report_of(samples, rate, pipeline="praat", measures="gne")["gne"]


@pytest.mark.parametrize(("snr", "rate"), [(45, 44100), (20, 22050), (8, 16000)])
def test_gne_is_praats(snr, rate):
    parselmouth, sound = pytest.importorskip("parselmouth"), vowel(snr_db=snr, rate_hz=rate, duration_s=0.6).sound
    found = parselmouth.praat.call(parselmouth.Sound(sound, rate), "To Harmonicity (gne)", 500, 4500, 1000, 80)
    assert gne(sound, rate) == pytest.approx(found.values.max(), abs=0.005)


def test_noise_lowers_it_and_jitter_does_not():
    clear, rough, breathy = (gne(vowel(**given).sound, 22050) for given in ({}, {"jitter_pct": 5}, {"snr_db": -5}))
    assert min(clear, rough) > 0.95
    assert breathy < 0.75
    assert gne(np.zeros(9000), 22050) is None
    assert gne(vowel().sound[3000:3500], 22050) is None


@given(st.integers(0, 99), st.integers(1, 20), st.integers(1, 40))
def test_the_transforms_follow_their_definitions(seed, count, length):
    rows = np.random.default_rng(seed).standard_normal((count, 2 * length)).astype(np.float32)
    lagged = [np.correlate(row, row, "full")[row.size - 1 :][:length] for row in rows]
    np.testing.assert_allclose(kernels.spectra.autocorrelations(rows, 128, length) / 128, lagged, atol=1e-3)
    expected = np.abs(np.fft.ifft(rows.view(np.complex64), 64))[:, :50]
    np.testing.assert_allclose(kernels.spectra.envelopes(rows, 64, 50) / 64, expected, atol=1e-5)
