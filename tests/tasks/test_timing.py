"""Syllables, pauses, repeated syllables, and the formants of a visit's vowels."""

import numpy as np
import pytest
from conftest import in_room, rows, run, sentence, vowel

import voicereport

RATE = 22050


def spaced(*sounds, pause_s=1.0):
    joined = np.concatenate([np.pad(each, round(pause_s * RATE / 2)) for each in sounds])
    return np.pad(joined, RATE // 2) + np.random.default_rng(0).normal(0, 5e-5, joined.size + RATE)


def train(intervals):
    """Each syllable is a burst and a vowel of its own loudness."""
    random, held = np.random.default_rng(1), vowel().sound[2000:]
    sound = np.zeros(round((sum(intervals) + 0.3) * RATE))
    for onset in np.cumsum([0, *intervals]):
        size = round(min(0.5 * min(intervals), 0.12) * RATE)
        syllable = np.append(0.01 * random.standard_normal(400), held[:size] * np.hanning(size) ** 0.3)
        sound[round(onset * RATE) :][: syllable.size] += random.uniform(0.5, 1) * syllable
    return sound


def test_pauses_slow_the_speech_and_not_its_articulation(write):
    quick, slow = (
        voicereport.visit(write(f"{pause_s}/reading.wav", spaced(*3 * [sentence()], pause_s=pause_s)))
        for pause_s in (0.4, 1.4)
    )
    assert quick["speech_syllables"] == slow["speech_syllables"] == 27
    assert slow["speech_pauses"] == 2
    assert [quick["speech_pause_s"], slow["speech_pause_s"]] == pytest.approx([0.8, 2.8], abs=0.12)
    for row in (quick, slow):
        assert row["articulation_rate_sps"] == pytest.approx(9 * RATE / sentence().size, rel=0.03)
    assert slow["speech_rate_sps"] == pytest.approx(27 / (3 * sentence().size / RATE + 2.8), rel=0.03)


def test_another_task_or_a_long_wait_is_no_pause(write):
    between = voicereport.visit(
        write("a/x.wav", spaced(sentence(), vowel(duration_s=1.5).sound, sentence(), pause_s=0.7))
    )
    waiting = voicereport.visit(write("b/reading.wav", spaced(sentence(), sentence(), pause_s=5)))
    for row in (between, waiting):
        assert (row["speech_syllables"], row["speech_pauses"], row["speech_pause_s"]) == (18, 0, 0)


def test_without_the_task_its_cells_are_empty(write):
    row = voicereport.visit(write("x.wav", spaced(vowel().sound)))
    assert {row[name] for name in ("speech_syllables", "speech_pause_s", "ddk_rate_sps", "i_f1_hz")} == {None}


@pytest.mark.parametrize("rate_sps", [2, 5, 8])
@pytest.mark.parametrize("direct_db", [60, 8])
def test_the_rate_and_irregularity_of_repeated_syllables(write, rate_sps, direct_db):
    intervals = np.random.default_rng(rate_sps).uniform(0.85, 1.15, 20) / rate_sps
    row = voicereport.visit(write("ddk.wav", in_room(spaced(train(intervals)), RATE, direct_db) / 2))
    assert row["ddk_syllables"] == 21
    assert row["ddk_rate_sps"] == pytest.approx(1 / intervals.mean(), rel=0.005)
    assert row["ddk_cv_pct"] == pytest.approx(100 * intervals.std(ddof=1) / intervals.mean(), abs=1)


def test_a_breath_and_an_instruction_do_not_slow_them(write):
    sound = spaced(sentence(), train([0.2] * 12 + [0.9] + [0.2] * 12), pause_s=2)
    row = voicereport.visit(write("pataka.wav", sound))
    assert row["ddk_rate_sps"] == pytest.approx(5, rel=0.005)
    assert row["ddk_cv_pct"] < 2
    assert "talk" in row["left_out"]


def test_too_few_syllables_give_no_rate(write):
    row = voicereport.visit(write("ddk.wav", spaced(train([0.2, 0.2]))))
    assert row["ddk_rate_sps"] is None
    assert "task_failed" in row["flags"]


def test_real_repeated_syllables_are_all_found(corpora):
    table = rows("visit", *sorted(corpora.glob("syllable_trains/*")))
    assert [row["ddk_syllables"] for row in table] == ["15", "19"]  # as their spectrograms show


def test_parts_shows_each_syllable_that_was_counted(write, tmp_path):
    path = write("x.wav", spaced(vowel(duration_s=2).sound, sentence(), train([0.2] * 15), pause_s=1.5))
    row = voicereport.visit(path)
    assert sum(int(part["syllables"] or 0) for part in rows("parts", path)) == 9 + 16
    assert (row["speech_syllables"], row["ddk_syllables"]) == (9, 16)
    assert run("parts", path, "-o", tmp_path / "x.TextGrid", "--plot", tmp_path / "x.png").code == 0
    assert 'name = "syllables"' in (grid := (tmp_path / "x.TextGrid").read_text())
    assert "points: size = 25" in grid


def test_each_vowel_has_its_formants_and_a_place_on_the_chart(write, tmp_path):
    path = write("x.wav", spaced(*(vowel(vowel=name, duration_s=2, snr_db=42).sound for name in "aiu")))
    (row,) = rows("visit", path, "--plot", tmp_path / "sheet.svg")
    found = [float(row[f"{name}_f{number}_hz"]) for name in "aiu" for number in (1, 2)]
    assert found == pytest.approx([700, 1200, 290, 2250, 320, 820], abs=35)
    assert row["vowel_f3_hz"] == row["a_f3_hz"]
    assert "Vowel chart" in (tmp_path / "sheet.svg").read_text("utf-8")
