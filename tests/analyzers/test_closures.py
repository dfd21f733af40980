import numpy as np
import pytest
from conftest import analysis_of, report_of, rows, run, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

from voicereport import kernels
from voicereport.analyzers.closures import loma
from voicereport.scoring.tallies import ScoreSettings, closure_scores, tally_closures


def test_the_line_of_an_impulse_is_straight():
    signal, centres = np.zeros(1000, np.float32), loma.scales_for(125)
    signal[500] = -1
    scales = loma.transform(signal, 0, 1000, centres)
    positions, _, totals, origins, begins = kernels.loma.build_lines(scales, 16000 / centres, 2)
    (_, _, amplitudes, _), paths = kernels.loma.full_lines(scales, centres, positions, origins, begins)
    best = totals[begins[-2] :].argmax()
    assert paths[best].tolist() == [500] * 6
    assert totals[begins[-2] + best] == pytest.approx(amplitudes[best]) == pytest.approx(scales[:, 500].sum())


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize("overrides", [{}, {"pipeline": "papers"}, {"loma__prefilter": "lpc"}, {"methods__gci": "sff"}])
def test_one_closure_to_a_cycle(polarity, overrides):
    made = vowel(jitter_pct=1.5, snr_db=35)
    found = analysis_of(polarity * made.sound, made.rate, **overrides).closures.times
    scores = closure_scores(tally_closures(found, made.closures, ScoreSettings()))
    assert scores["identified_pct"] > (94 if "pipeline" in overrides else 99)
    assert scores["spread_ms"] < 0.15


@pytest.mark.parametrize("oq", [0.4, 0.7])
def test_the_interval_of_the_acoustic_oq_holds_the_truth(oq):
    made = vowel(oq=oq, snr_db=40)
    row = report_of(made.sound, made.rate)
    assert row["oq_acoustic_low"] < oq < row["oq_acoustic_high"]


def test_amplitude_and_centroid_follow_the_source():
    dull, bright = vowel(tilt_hz=300), vowel(tilt_hz=8000)
    full, half = report_of(dull.sound, dull.rate), report_of(dull.sound / 2, dull.rate)
    assert half["loma_amplitude"] == pytest.approx(full["loma_amplitude"] / 2, rel=1e-3)
    assert report_of(bright.sound, bright.rate)["loma_centroid_hz"] > 1.1 * full["loma_centroid_hz"]


@given(st.integers(0, 99), st.integers(1, 12))
def test_levinson_solves_the_normal_equations(seed, order):
    frame = np.random.default_rng(seed).standard_normal(80).astype(np.float32)
    lags = kernels.lpc.autocorrelations(frame, np.ones_like(frame), 80, order)
    np.testing.assert_allclose(
        kernels.lpc.inverse_filters(lags)[0, 1:], -linalg.solve_toeplitz(lags[0, :-1], lags[0, 1:]), atol=1e-9
    )


@given(st.integers(0, 99), st.integers(1, 12))
def test_reconcile_is_least_squares(seed, links):
    steps, stiffness = np.random.default_rng(seed).uniform(0, 9, (2, links))
    difference = np.diff(np.eye(links + 1), axis=0)
    expected = np.linalg.solve(
        np.eye(links + 1) + difference.T * stiffness @ difference, difference.T @ (stiffness * steps)
    )
    np.testing.assert_allclose(kernels.chain.reconcile(steps, stiffness), expected, atol=1e-9)


def test_silence_gives_no_marks_and_says_why(write):
    outcome = run("gci", write("x.wav", np.zeros(9000)), "--format", "csv")
    assert (outcome.code, outcome.rows) == (0, [])
    assert "silent" in outcome.err


def test_arctic(corpora):
    pooled = rows("score", "gci", corpora / "arctic")[-1]
    assert float(pooled["identified_pct"]) > 98.5
    assert float(pooled["spread_ms"]) < 0.3
