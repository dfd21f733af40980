import numpy as np
import pytest
from conftest import rows, run, sentence, vowel

from voicereport.dsp.weighting import power_gain

TIME = np.arange(44100) / 22050


def tone(frequency, level_db):
    return 2**0.5 * 10 ** (level_db / 20) * np.sin(2 * np.pi * frequency * TIME)


@pytest.mark.parametrize(
    ("weighting", "wanted_db"),
    [("A", [-39.4, -19.1, 0, 1.0, -2.5]), ("C", [-3.0, -0.3, 0, -0.8, -4.4]), ("Z", [0] * 5)],
)
def test_the_weightings_are_the_standards(weighting, wanted_db):
    found = 10 * np.log10(power_gain(np.array([31.62, 100, 1000, 3981, 10000]), weighting))
    assert found == pytest.approx(wanted_db, abs=0.06)


@pytest.mark.parametrize(("weighting", "wanted_db"), [("c", 79.7), ("A", 60.9), ("Z", 80)])
@pytest.mark.parametrize("pipeline", ["default", "praat"])
def test_a_known_level(write, weighting, wanted_db, pipeline):
    calibration, path = write("a=b.wav", np.pad(tone(1000, -20), 9000)), write("x.wav", tone(100, -34) + 0.1)
    words = "--calibrate", f"{calibration}=94", "--weighting", weighting, "--distance", 30, "--pipeline", pipeline
    (row,) = rows("report", path, *words)
    assert [float(row["spl_db"]), float(row["spl_offset_db"])] == pytest.approx([wanted_db, 114], abs=0.15)
    assert (row["spl_weighting"], row["spl_distance_cm"]) == (weighting.upper(), "30")


def test_no_level_without_a_calibration(write, steady):
    (row,) = rows("report", write("x.wav", steady.sound))
    assert row["spl_db"] == row["spl_weighting"] == ""


def test_long_pauses_do_not_lower_the_level_of_speech(write):
    once, twice = write("1.wav", sentence()), write("2.wav", np.r_[sentence(), np.zeros(66000), sentence()])
    first, second = (float(row["spl_db"]) for row in rows("report", once, twice, "--spl-offset", 100))
    assert second == pytest.approx(first, abs=0.2)


@pytest.mark.parametrize(
    ("sound", "told"),
    [
        (np.zeros(9000), "silent"),
        (np.random.default_rng(0).normal(0, 1e-4, 44100), "silent"),
        (np.clip(tone(1000, 3), -1, 1), "clipped"),
        (tone(1000, -20) * np.linspace(0.3, 1, TIME.size), "unsteady"),
        (vowel(duration_s=3, breaks=2, break_s=0.3).sound, "unsteady"),
        (tone(1000, -20)[:9000], "too short"),
    ],
)
def test_a_bad_calibration_is_refused_with_the_reason(write, steady, sound, told):
    outcome = run("report", write("x.wav", steady.sound), "--calibrate", f"{write('tone.wav', sound)}=94")
    assert (outcome.code, outcome.out) == (2, "")
    assert told in outcome.err
    assert "tone.wav" in outcome.err


@pytest.mark.parametrize(
    "words", ["--calibrate x.wav", "--calibrate gone.wav=94", "--spl-offset nan", "--weighting A", "--spl-offset -120"]
)
def test_wrong_options_exit_2(write, steady, words):
    assert run("report", write("x.wav", steady.sound), *words.split()).code == 2
