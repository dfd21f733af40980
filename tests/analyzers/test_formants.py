"""Formants, the harmonics that are corrected for them, and the glottal flow, against known truth."""

import numpy as np
import pytest
import soxr
from conftest import analysis_of, report_of, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import voicereport
from voicereport import kernels
from voicereport.analyzers.formants.harmonic_levels import formant_gain_db, usual_bandwidths
from voicereport.simulation.vowel import FORMANTS, through_tract

RATE = 22050
SEEDS = st.integers(0, 999)


def medians(samples, rate=RATE, **overrides):
    centres = analysis_of(samples, rate, **overrides).formants.centres_hz
    return np.array([np.nanmedian(each) if np.isfinite(each).mean() > 0.5 else np.nan for each in centres.T])


def phonetics(samples, rate=RATE):
    return report_of(samples, rate, pipeline="phonetics")


def true_hz(name):
    return np.array([centre for centre, _ in FORMANTS[name][:4]], float)


@given(SEEDS, st.integers(1, 9))
def test_resonances_are_the_roots(seed, pairs):
    random = np.random.default_rng(seed)
    angles = np.sort((np.arange(pairs) + random.uniform(0.1, 0.9, pairs)) * np.pi / pairs)
    dampings = random.uniform(0.002, 0.4, pairs)
    roots = np.exp(1j * angles - dampings)
    taps = np.poly([*roots, *roots.conj(), *random.uniform(-0.9, 0.9, seed % 3)]).real
    found = kernels.poles.resonances(np.pad(taps, (0, 2))[None])[:, 0]
    np.testing.assert_allclose(found[:, :pairs], [angles, dampings], atol=1e-6)
    assert np.isnan(found[:, pairs:]).all()


@given(SEEDS, st.integers(1, 20))
def test_the_predictor_is_the_weighted_least_squares_fit(seed, order):
    random = np.random.default_rng(seed)
    x, weights, taper = (random.uniform(0.1, 1, size).astype(np.float32) for size in (300, 300, 200))
    x -= 0.55
    past = (
        np.column_stack([x[40 - lag : 240 - lag] for lag in range(order + 1)])
        * np.sqrt(weights[40:240] * taper)[:, None]
    )
    covariances = kernels.poles.covariances(x, weights, np.array([40]), taper, 20)
    (found,) = kernels.poles.predictors(covariances, np.array([order]), 0)
    np.testing.assert_allclose(found[1 : order + 1], np.linalg.lstsq(past[:, 1:], -past[:, 0])[0], atol=1e-4)
    assert found[0] == 1
    assert not found[order + 1 :].any()
    assert kernels.poles.predictors(0 * covariances, np.array([order]), 1e-7).tolist() == [[1] + 20 * [0]]


@given(SEEDS)
def test_the_choice_of_poles_is_the_cheapest_in_rising_order(seed):
    costs = np.random.default_rng(seed).uniform(0, 4, (1, 3, 4))
    costs[costs > 3.5] = np.nan

    def total(choice):
        taken = [pole for pole in choice if pole >= 0]
        cost = sum(costs[0, formant, pole] if pole >= 0 else 2.5 for formant, pole in enumerate(choice))
        return cost if taken == sorted(set(taken)) and cost == cost else np.inf

    best = min(total(np.subtract(each, 1)) for each in np.ndindex(5, 5, 5))
    assert total(kernels.poles.cheapest_choice(costs, 2.5)[0]) == pytest.approx(best)


@pytest.mark.parametrize("name", "aeiou")
@pytest.mark.parametrize("scale", [1, 1.17, 1.35])
def test_a_man_a_woman_and_a_child_need_no_option(name, scale):
    """A smaller speaker is the same sound played faster."""
    sound, rate = vowel(vowel=name, f0_hz=110, duration_s=0.5).sound, round(RATE * scale)
    np.testing.assert_allclose(medians(sound, rate)[:3], scale * true_hz(name)[:3], rtol=0.02, atol=30)


@pytest.mark.parametrize("f0_hz", [290, 310, 330, 370, 400])
def test_f1_of_a_high_voice_is_no_harmonic(f0_hz):
    found = medians(vowel(f0_hz=f0_hz, duration_s=0.5).sound)[0]
    harmonic = f0_hz * round(700 / f0_hz)
    assert abs(found - 700) < min(0.06 * 700, abs(harmonic - 700))


def test_the_closed_phase_can_be_fitted_in_a_low_voice_too():
    sound = vowel(vowel="e", f0_hz=200, duration_s=0.5).sound
    assert medians(sound, formants__closed_phase="always")[0] == pytest.approx(480, rel=0.04)


def test_a_ceiling_can_be_given():
    np.testing.assert_allclose(medians(vowel().sound, formants__ceiling_hz=5000), true_hz("a"), rtol=0.03)
    with pytest.raises(voicereport.ConfigError, match="5000 suits men"):
        voicereport.formants(np.zeros(999), RATE, overrides={"formants.ceiling_hz": 55})


@given(st.floats(1e-3, 1), st.sampled_from([-1, 1]))
def test_level_and_polarity_do_not_matter(steady, gain, sign):
    np.testing.assert_allclose(medians(gain * sign * steady.sound[:8000]), medians(steady.sound[:8000]), rtol=0.002)


def test_nothing_is_invented():
    time, hiss = np.arange(RATE) / RATE, np.random.default_rng(0).standard_normal(RATE)
    tone = np.sin(2 * np.pi * 220 * time) + 1e-3 * hiss
    buzz = sum(np.sin(2 * np.pi * 130 * k * time) / k for k in range(1, 80))
    for sound in (0 * hiss, through_tract(hiss, RATE, FORMANTS["a"]), tone, buzz, hiss[:50]):
        row = phonetics(sound)
        assert [row[name] for name in ("f1_hz", "f2_hz", "f3_hz", "f4_hz", "h1c_h2c_db", "naq")] == 6 * [None]


def test_formants_that_lie_in_the_noise_are_empty():
    found = medians(vowel(vowel="u", snr_db=15).sound)
    assert found[0] == pytest.approx(320, rel=0.1)
    assert np.isnan(found[2:]).all()


@pytest.mark.parametrize("rate", [8000, RATE])
def test_a_telephone_gives_only_what_lies_inside_its_band(rate):
    band = signal.butter(4, (300, 3400), "band", fs=8000, output="sos")
    rows = {
        name: phonetics(soxr.resample(signal.sosfilt(band, vowel(vowel=name, rate_hz=8000).sound), 8000, rate), rate)
        for name in "ai"
    }
    assert [rows["a"]["f1_hz"], rows["a"]["f2_hz"]] == pytest.approx([700, 1200], rel=0.04)
    assert rows["i"]["f1_hz"] is None
    for row in rows.values():
        assert "narrow_band" in row["flags"]
        assert [row[name] for name in ("f4_hz", "h1_h2_db", "h1c_a3c_db", "naq", "lh_ratio_db")] == 5 * [None]


def test_the_correction_is_iseli_and_alwans():
    assert formant_gain_db(*np.array([[200.0], [700], [80]]), 16000) == pytest.approx(0.736, abs=0.001)
    low, high = usual_bandwidths(np.array([499.99, 500]), np.array(132.0))
    assert low == pytest.approx(high, abs=1)  # the two polynomials nearly meet


@pytest.mark.parametrize("oq", [0.4, 0.6, 0.8])
@pytest.mark.parametrize("name", "aeo")
def test_corrected_harmonics_follow_the_source_and_not_the_vowel(name, oq):
    phase = np.arange(1000) / 1000 / oq
    source_db = 20 * np.log10(np.abs(np.fft.rfft(np.where(phase < 1, 2 * phase - 3 * phase**2, 0))))
    row = phonetics(vowel(vowel=name, oq=oq, f0_hz=100, tilt_hz=20000, snr_db=40, duration_s=0.5).sound)
    assert row["h1c_h2c_db"] == pytest.approx(source_db[1] - source_db[2], abs=1)


def test_the_subharmonic_ratio_grows_with_doubling_and_not_with_noise():
    """Pulses of 1 + d and 1 - d in turn have subharmonics of d times the harmonics."""
    for doubling in (0, 10, 20):
        assert phonetics(vowel(amplitude_doubling_pct=doubling).sound)["shr"] == pytest.approx(doubling / 100, abs=0.04)
    assert (
        max(phonetics(vowel(**each).sound)["shr"] for each in ({"snr_db": 10}, {"f0_hz": 60}, {"glide_st": 7})) < 0.04
    )


def test_throat_singing_has_a_high_subharmonic_ratio(corpora):
    throat, modal = (
        voicereport.report(corpora / f"singing/{name}_O.wav", pipeline="phonetics") for name in ("Kargyraa", "Voice")
    )
    assert throat["shr"] > 0.7
    assert modal["shr"] < 0.05


@pytest.mark.parametrize("oq", [0.4, 0.6, 0.8])
def test_the_flow_has_the_shape_of_the_source(oq):
    phase = np.arange(2000) / 2000 / oq
    derivative = np.tile(np.where(phase < 1, 2 * phase - 3 * phase**2, 0), 3)
    pole = np.exp(-2 * np.pi * 1000 / (2000 * 110))
    derivative = signal.lfilter([1 - pole], [1, -pole], derivative)[-2000:]
    flow = np.cumsum(derivative) - np.cumsum(derivative).min()
    # The tract has formants throughout the band, as a real one has.
    tract = (*FORMANTS["a"], *((centre, 400) for centre in range(5500, 11000, 1000)))
    row = phonetics(through_tract(soxr.resample(np.tile(derivative, 110), 2000 * 110, RATE), RATE, tract))
    assert row["naq"] == pytest.approx(flow.max() / 2000 / -derivative.min(), rel=0.12)
    assert row["qoq"] == pytest.approx(np.mean(flow > flow.max() / 2), abs=0.03)


def test_the_flow_is_not_given_where_f1_is_near_the_pitch():
    assert phonetics(vowel(vowel="u", f0_hz=220).sound)["naq"] is None


def test_the_balance_of_a_flat_spectrum():
    pulses = (np.arange(44100) % 350 == 0).astype(float)
    row = phonetics(pulses, 44100)
    assert [row["slope_db"], row["tilt_db"], row["lh_ratio_db"]] == pytest.approx([0, 0, 0], abs=0.6)
    assert row["alpha_ratio_db"] == pytest.approx(10 * np.log10(4000 / 950), abs=0.6)
    narrower = phonetics(soxr.resample(soxr.resample(pulses, 44100, 16000), 16000, 44100), 44100)
    assert narrower["slope_db"] is None
    assert narrower["alpha_ratio_db"] == pytest.approx(row["alpha_ratio_db"], abs=0.1)
