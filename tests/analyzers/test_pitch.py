import numpy as np
import pytest
from conftest import analysis_of, as_signal, rows, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport import kernels
from voicereport.analyzers.pitch import wcepd


def pitch_of(samples, rate, method="auto"):
    return analysis_of(samples, rate, methods__pitch=method).pitch


@pytest.mark.parametrize("f0", [42, 60, 110, 220, 480, 700, 1080])
def test_auto_covers_every_voice_without_options(f0):
    made = vowel(f0_hz=f0, snr_db=35)
    pitch = pitch_of(made.sound, made.rate)
    assert pitch.voiced.mean() > 0.85
    assert np.nanmedian(pitch.f0_hz) == pytest.approx(f0, rel=0.01)
    assert pitch.floor_hz < f0 < pitch.ceiling_hz < 5 * pitch.floor_hz


def test_auto_follows_two_speakers_in_one_file():
    pitch = pitch_of(np.concatenate([vowel(f0_hz=90).sound, vowel(f0_hz=310).sound]), 22050)
    np.testing.assert_allclose(np.interp([0.6, 1.8], pitch.times, pitch.f0_hz), [90, 310], rtol=0.02)


@given(st.integers(0, 99), st.integers(1, 4), st.integers(1, 5), st.integers(3, 70))
def test_centred_correlation_follows_the_definition(seed, hop, window, lags):
    x, tile = np.random.default_rng(seed).standard_normal(400).astype(np.float32), 4
    found = np.zeros((3, lags), np.float32)
    kernels.periodicity.add_centred(x, hop, window, tile, 1, found)
    for frame, lag in np.ndindex(found.shape):
        start = tile * (lags // (2 * tile) + 1 + frame * hop - (lag + tile) // (2 * tile))
        a, b = x[start : start + window * tile], x[start + lag : start + lag + window * tile]
        assert found[frame, lag] == pytest.approx(a @ b / np.sqrt((a @ a) * (b @ b)), abs=1e-4)


@pytest.mark.parametrize(("rate", "gain"), [(8000, 1), (20000, 0.001), (48000, 1)])
def test_wcepd_at_any_rate_and_level(rate, gain):
    pitch = pitch_of(gain * vowel(rate_hz=rate, f0_hz=140).sound, rate, "wcepd")
    assert pitch.voiced.mean() > 0.85
    assert np.nanmedian(pitch.f0_hz) == pytest.approx(140, rel=0.005)


@pytest.mark.parametrize("cut_s", [0.5, 1.19, 1.25, 1.6])
def test_wcepd_looks_ahead_no_further_than_its_corrections(cut_s):
    sound = np.concatenate([vowel(rate_hz=20000).sound / 10, vowel(rate_hz=20000, f0_hz=200).sound])
    settings = wcepd.WcepdSettings(centre_voicing=False)
    whole, cut = (wcepd.track_pitch(as_signal(x, 20000), settings) for x in (sound, sound[: int(cut_s * 20000)]))
    settled = int((cut.times < cut_s - 0.0256 - 2 * 0.018).sum())
    np.testing.assert_allclose(cut.f0_hz[:settled], whole.f0_hz[:settled], rtol=1e-5)


def test_wcepd_corrections():
    gap = [np.nan] * 3
    found = wcepd.corrected(np.array([*gap, 300, *gap, 100, 100, 100, np.nan, 110, 110, 110]), 3)
    np.testing.assert_array_equal(found, [*gap, np.nan, *gap, 100, 100, 100, 105, 110, 110, 110])


@pytest.mark.parametrize("method", ["auto", "wcepd", "sff", "praat"])
def test_noise_is_unvoiced(method):
    assert not pitch_of(np.random.default_rng(0).standard_normal(16000), 16000, method).voiced.any()


def test_bagshaw(corpora):
    pooled = rows("score", "pitch", corpora / "bagshaw")[-1]
    assert float(pooled["gross_high_pct"]) + float(pooled["gross_low_pct"]) < 0.3
    assert float(pooled["frame_error_pct"]) < 4


def test_a_brief_onset_does_not_double_a_whole_vowel(corpora):
    (row,) = rows("visit", corpora / "pvqd/PT014.flac")
    assert float(row["vowel_f0_median_hz"]) == pytest.approx(89, abs=1)
    assert float(row["vowel_hnr_db"]) > 18
