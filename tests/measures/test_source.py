import numpy as np
import pytest
from conftest import analysis_of, report_of, rows, run
from hypothesis import given
from hypothesis import strategies as st

from voicereport.analyzers.closures.chaining import Chain
from voicereport.analyzers.closures.harmonics import first_over_second_db, harmonic_powers

RATE = 22050
OQ = ("oq_acoustic_low", "oq_acoustic", "oq_acoustic_high")


def pulses(f0_hz, h1_h2_db, formant_hz, seed=0):
    """Known harmonics, whose low phases follow no glottal pulse."""
    numbers, time = np.arange(1, int(4000 / f0_hz)), np.arange(RATE) / RATE
    sizes = 1 / numbers + 1.5 * np.exp(-(((numbers * f0_hz - formant_hz) / 120) ** 2))
    sizes[0] = sizes[1] * 10 ** (h1_h2_db / 20)
    phases = np.random.default_rng(seed).uniform(-1, 1, numbers.size) * (numbers < 9)
    return -0.05 * np.cos(2 * np.pi * f0_hz * time[:, None] * numbers + phases) @ sizes


@pytest.mark.parametrize("f0_hz", [83, 147, 310])
@pytest.mark.parametrize("h1_h2_db", [-6, 0, 12])
def test_h1_h2_of_known_harmonics(f0_hz, h1_h2_db):
    sound = pulses(f0_hz, h1_h2_db, 800)
    assert report_of(sound, RATE)["h1_h2_db"] == pytest.approx(h1_h2_db, abs=0.2)
    np.testing.assert_allclose(analysis_of(sound, RATE).closures.details["h1_h2_db"][5:-5], h1_h2_db, atol=0.3)


@given(st.floats(-20, 20), st.floats(40, 200), st.floats(-0.002, 0.002), st.floats(0, 6))
def test_harmonics_follow_a_glide_and_stay_in_their_run(h1_h2_db, period, glide, phase):
    marks = np.cumsum(period * (1 + glide) ** np.arange(12))
    turns = 2 * np.pi * np.interp(np.arange(int(marks[-1]) + 2), marks, np.arange(12))
    sound = (10 ** (h1_h2_db / 20) * np.sin(turns) + np.sin(2 * turns + phase)).astype(np.float32)
    found = first_over_second_db(harmonic_powers(sound, Chain(marks, marks, np.arange(12) // 6), 2))
    assert np.flatnonzero(np.isfinite(found)).tolist() == [1, 2, 3, 7, 8, 9]
    np.testing.assert_allclose(found[np.isfinite(found)], h1_h2_db, atol=0.3)


def test_an_open_vowel_gets_a_wide_interval_and_follows_its_harmonics():
    pressed, breathy = ([*map(report_of(pulses(120, db, 800), RATE).get, OQ)] for db in (-3, 12))
    assert pressed[1] + 0.1 < breathy[1]
    assert breathy[2] - breathy[0] == pytest.approx(0.3)


def test_a_close_vowel_gets_none(write):
    path = write("i.wav", pulses(120, 3, 300))
    (row,) = rows("report", path)
    assert row["h1_h2_db"]
    assert not any(row[name] for name in OQ)
    assert not any(closure["oq"] for closure in rows("gci", path))
    assert max(map(len, run("gci", path).out.splitlines()[1:])) <= 80


def test_real_vowels_are_nearer_the_egg_than_a_guess(corpora):
    table = rows("report", *sorted(corpora.glob("svd/*-[ai]_n.*")))
    given = [row for row in table if row["oq_acoustic"] and row["egg_oq"]]
    found, truth = (np.array([float(row[name]) for row in given]) for name in ("oq_acoustic", "egg_oq"))
    assert len(given) > 10
    assert all("-a_n" in row["file"] for row in given)
    assert np.abs(found - truth).mean() < 0.95 * np.abs(0.57 - truth).mean()
