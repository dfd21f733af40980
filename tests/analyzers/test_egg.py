import numpy as np
import pytest
from conftest import analysis_of, report_of, rows, vowel

from voicereport.analyzers.egg.contact_shape import Landmarks, shapes_of


@pytest.mark.parametrize("oq", [0.35, 0.55, 0.75])
@pytest.mark.parametrize("f0", [90, 240])
def test_known_oq_f0_and_jitter_under_drift(oq, f0):
    made = vowel(oq=oq, f0_hz=f0, jitter_pct=1)
    drift = np.sin(2 * np.pi * 2 * np.arange(made.sound.size) / made.rate)
    row = report_of(None, made.rate, made.contact() + drift)
    assert row["egg_oq"] == pytest.approx(oq, abs=0.02)
    assert row["egg_f0_median_hz"] == pytest.approx(f0, rel=0.005)
    assert row["egg_jitter_local_pct"] == pytest.approx(made.summary["jitter_local_pct"], rel=0.03)
    assert row["flags"] == ["egg_only"]


@pytest.mark.parametrize("method", ["degg", "threshold"])
def test_other_rules_are_named_and_near(steady, method):
    row = report_of(None, steady.rate, steady.contact(), egg__oq_method=method)
    assert (row["egg_oq_method"], row["egg_oq"]) == (method, pytest.approx(0.6, abs=0.05))


def test_creak_keeps_every_closing():
    made = vowel(f0_hz=50, jitter_pct=20, oq=0.4)
    found = analysis_of(None, made.rate, made.contact()).contacts.closings
    np.testing.assert_allclose(found, made.closures, atol=2e-4)


@pytest.mark.parametrize(
    ("egg", "word"),
    [
        (np.zeros(22050), "egg_flat"),
        (np.random.default_rng(0).standard_normal(22050), "egg_noisy"),
        (np.sin(2 * np.pi * 50 * np.arange(22050) / 22050), "egg_no_contact"),
    ],
)
def test_a_useless_egg_gives_no_number(steady, egg, word):
    row = report_of(steady.sound[:22050], 22050, egg)
    assert word in row["flags"]
    assert [row[name] for name in ("egg_oq", "egg_f0_median_hz", "egg_jitter_local_pct")] == [None] * 3


def shaped(phases, heights, f0_hz=200, rate=44100):
    """An EGG of straight lines between these points of a cycle."""
    return np.interp(f0_hz * np.arange(rate) / rate % 1, phases, heights), rate


@pytest.mark.parametrize(("rise", "top", "fall"), [(0.15, 0.1, 0.3), (0.2, 0.3, 0.2), (0.12, 0, 0.6)])
def test_the_shape_of_a_trapezoid(rise, top, fall):
    egg, rate = shaped(np.cumsum([0, rise, top, fall]), [0, 1, 1, 0])
    row = report_of(None, rate, egg)
    assert row["egg_qci"] == pytest.approx(top + (rise + fall) / 2, abs=0.01)
    assert row["egg_qdelta"] == pytest.approx(1 / (np.pi * rise), rel=0.1)
    assert row["egg_speed_quotient"] == pytest.approx(rise / fall, rel=0.05)
    assert row["flags"] == ["egg_only"]


def test_the_shape_of_a_sine():
    wave, closings = np.sin(2 * np.pi * np.arange(1000) / 100).astype(np.float32), np.arange(100, 1000, 100)
    found = shapes_of(wave, Landmarks(closings - 25, closings.astype(float), closings[:-1] + 25, closings[:-1] + 75))
    np.testing.assert_allclose(np.transpose(found), [[0.5, 1, 1]] * 8, atol=1e-3)


def test_an_opening_in_two_steps_is_told():
    egg, rate = shaped([0, 0.05, 0.2, 0.3, 0.5, 0.6], [0, 1, 1, 0.5, 0.5, 0])
    assert "egg_double_opening" in report_of(None, rate, egg)["flags"]


def test_the_spread_of_the_open_quotient():
    halves = [vowel(oq=oq, duration_s=1) for oq in (0.45, 0.65)]
    steady, changing = (
        report_of(None, halves[0].rate, np.concatenate([each.contact() for each in some]))["egg_oq_iqr"]
        for some in (halves[:1], halves)
    )
    assert steady < 0.01
    assert changing == pytest.approx(0.2, abs=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_alternating_periods_are_no_mismatch(seed):
    made = vowel(period_doubling_pct=8, f0_hz=110 + 30 * seed, seed=seed)
    assert "egg_mismatch" not in report_of(made.sound, made.rate, made.contact())["flags"]


def test_the_egg_of_another_voice_is_a_mismatch(steady):
    assert "egg_mismatch" in report_of(steady.sound, steady.rate, vowel(f0_hz=135).contact())["flags"]


def test_real_layouts(corpora):
    table = rows("report", corpora / "egg_layouts")
    assert len(table) == 7
    assert all(0.3 < float(row["egg_oq"]) < 0.8 for row in table)
