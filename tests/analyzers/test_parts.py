"""Uncut recordings: the parts are found, and the report measures the right one."""

import csv
from itertools import product

import numpy as np
import pytest
from conftest import analysis_of, as_signal, report_of, rows, run, sentence, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from voicereport import kernels
from voicereport.analysis.uncut import UncutRecording, chosen_part
from voicereport.analyzers.parts.joining import find_parts
from voicereport.simulation.vowel import FORMANTS, through_tract

RATE = 22050
PATIENT = vowel(f0_hz=110, jitter_pct=1, shimmer_pct=4, snr_db=30, duration_s=3).sound
BEEP = 0.7 * np.sin(2 * np.pi * 880 * np.arange(13000) / RATE)


def uncut(*pieces, background=2e-4):
    """A number is a pause of so many seconds."""
    sound = np.concatenate([np.zeros(round(each * RATE)) if np.isscalar(each) else each for each in pieces])
    return sound + np.random.default_rng(0).normal(0, background, sound.size)


def parts_of(sound):
    return UncutRecording(analysis_of(sound, RATE)).parts


def whispered(name, seconds=2):
    breath = through_tract(np.random.default_rng(1).standard_normal(seconds * RATE), RATE, FORMANTS[name])
    return 0.02 * breath / breath.std()


def test_each_kind_is_found_with_its_times():
    glide = vowel(glide_st=14, duration_s=2).sound
    found = parts_of(uncut(0.5, BEEP, 1, PATIENT, 1, vowel(vowel="i").sound, 1, vowel(vowel="u").sound, 1, glide, 1))
    assert [part.label for part in found] == ["other", "a", "i", "u", "glide"]
    assert found[1].span == pytest.approx((2.13, 5.05), abs=0.05)


@pytest.mark.parametrize(
    "before",
    [(vowel(f0_hz=210, duration_s=1).sound, 1), (sentence(), 0.6), (sentence(), 0.2), (BEEP, 1), (BEEP, 0.1)],
    ids=["a demonstration", "an instruction", "a name", "a beep", "a near beep"],
)
@pytest.mark.parametrize("gain", [1, 0.05])
def test_what_comes_before_the_patient_is_left_out(before, gain):
    row = report_of(uncut(0.5, *before, gain * PATIENT, 0.5, background=2e-5), RATE)
    assert row["f0_median_hz"] == pytest.approx(110, rel=0.01)
    assert row["jitter_local_pct"] == pytest.approx(1, rel=0.1)
    assert (row["part"], row["voice_breaks"], row["status"]) == ("a", 0, "ok")
    assert " 0.5-" in row["left_out"]
    assert row["end_s"] - row["start_s"] == pytest.approx(2.9, abs=0.1)


def test_the_order_of_choice():
    short, long = vowel().sound, vowel(vowel="i", duration_s=3).sound
    cases = [(sentence(), 1, long, 1, short), (sentence(), 1, long), (BEEP, 1, sentence())]
    assert [report_of(uncut(*each), RATE)["part"] for each in cases] == ["a", "i", "speech"]


def test_a_beep_between_sentences_is_no_part_of_the_speech():
    row = report_of(uncut(sentence(), 0.7, BEEP, 0.7, sentence()), RATE)
    assert row["part"] == "speech"
    assert row["end_s"] > 5
    assert row["f0_max_hz"] < 250
    assert "dropouts" not in row["flags"]


def test_a_beep_alone_is_no_healthy_voice():
    assert "not_voice" in report_of(uncut(0.5, np.tile(BEEP, 2), 0.5), RATE)["flags"]


def test_a_glide_alone_is_no_speech():
    assert report_of(vowel(glide_st=24, duration_s=3).sound, RATE)["flags"] == ["gliding"]


def test_a_short_word_in_long_noise_is_heard():
    row = report_of(uncut(7, vowel(duration_s=0.3).sound, 2, background=2e-3), RATE)
    assert row["f0_median_hz"] == pytest.approx(120, rel=0.02)
    assert "short" in row["flags"]


def test_an_aphonic_vowel_is_found_and_gets_no_pitch():
    row = report_of(uncut(0.5, sentence(), 1, whispered("a"), 1), RATE)
    assert row["part"] == "a"
    assert row["f0_median_hz"] is None
    assert row["cpps_span_db"] < 6


@pytest.mark.parametrize(
    ("lengths", "pause", "count", "is_unsure"),
    [
        ((1.5, 1.5), 0.15, 1, False),
        ((1.5, 0.6), 0.6, 1, True),
        ((1.5, 1.5), 0.42, 2, True),
        ((1.5, 1.5), 0.9, 2, False),
    ],
)
def test_a_pause_is_a_break_or_lies_between_takes(lengths, pause, count, is_unsure):
    first, second = (vowel(duration_s=each).sound for each in lengths)
    sound = uncut(0.5, first, pause, second, 0.5)
    row = report_of(sound, RATE)
    assert (len(parts_of(sound)), row["voice_breaks"]) == (count, 2 - count)
    assert ("break_or_take" in row["flags"], "several_parts" in row["flags"]) == (is_unsure, count == 2)


def test_the_costly_analyzers_get_the_chosen_part_alone():
    measured = chosen_part(analysis_of(uncut(sentence(), 5, PATIENT, 5, sentence()), RATE))
    assert measured.cycles.times.size > 300
    assert measured.recording.length_s < 5.1
    assert not {"auto_pitch", "excitation"} & vars(measured.whole).keys()


def test_cpps_of_the_part_ignores_the_pause_and_leads_the_table(write):
    tight, loose = write("tight.wav", PATIENT), write("loose.wav", uncut(3, PATIENT, 3))
    first, second = rows("report", tight, loose)
    assert float(second["cpps_span_db"]) == pytest.approx(float(first["cpps_span_db"]), abs=0.1)
    assert float(second["cpps_db"]) < float(first["cpps_db"]) - 4
    assert f" {float(second['cpps_span_db']):.1f} " in run("report", tight, loose).out.splitlines()[3]


def test_each_vowel_gives_a_row_and_resumes(write, tmp_path):
    path = write("x.wav", uncut(*(each for f0 in (118, 124, 130) for each in (vowel(f0_hz=f0).sound, 0.8)), sentence()))
    table = rows("report", path, write("y.wav", sentence()), "--each-vowel")
    assert [row["segment"] for row in table] == ["1:a", "2:a", "3:a", ""]
    assert [(round(float(row["f0_median_hz"])), row["flags"]) for row in table[:3]] == [(118, ""), (124, ""), (130, "")]
    words = "report", path, "--each-vowel", "--resume", "-o", tmp_path / "x.csv"
    run(*words)
    whole = words[-1].read_bytes()
    words[-1].write_bytes(b"".join(whole.splitlines(keepends=True)[:2]))
    assert run(*words).code == 0
    assert words[-1].read_bytes() == whole
    assert run("report", path, "--each-vowel", "--pipeline", "praat").code == 2


def test_a_corrected_textgrid_is_obeyed(write):
    path = write("x.wav", uncut(0.5, PATIENT, 1, vowel(vowel="i").sound, 0.5))
    grid = path.with_suffix(".TextGrid")
    assert run("parts", path, "-o", grid).code == 0
    assert [row["segment"] for row in rows("report", path, "--tier", "parts")] == ["2:a", "4:i"]
    grid.write_text(grid.read_text().replace('"i"', '"speech"'))
    (row,) = rows("report", path, "--tier", "parts", "--label", "speech")
    assert row["part"] == "speech"
    assert "not_sustained" in row["flags"]


def test_parts_of_bad_files_are_told_and_the_rest_listed(write, tmp_path):
    write("in/1.wav", np.zeros(9000)), write("in/3.wav", uncut(1, PATIENT))
    (tmp_path / "in/2.wav").write_text("text")
    outcome = run("parts", tmp_path / "in", "--format", "csv", "--start", 0.2, "--plot", tmp_path / "plots")
    assert outcome.code == 1
    assert "silent" in outcome.err
    assert "2.wav" in outcome.err
    assert [(row["vowel"], round(float(row["start_s"]), 1)) for row in outcome.rows] == [("a", 1.0)]
    assert len(list((tmp_path / "plots").iterdir())) == 2


@given(st.floats(1e-3, 1), st.sampled_from([1, -1]), st.floats(0, 2), st.sampled_from([8000, 16000, 48000]))
def test_level_polarity_padding_and_rate_change_no_part(gain, polarity, padding, rate):
    sound = signal.resample_poly(uncut(padding, vowel(vowel="i").sound, 0.8, vowel().sound), rate // 50, RATE // 50)
    found = UncutRecording(analysis_of(gain * polarity * sound, rate)).sounds
    assert [part.label for part in found] == ["i", "a"]
    assert found[1].span.start_s - padding == pytest.approx(2.04, abs=0.05)


@given(st.integers(0, 9), st.integers(0, 3000))
def test_parts_of_any_sound_are_in_order(seed, size):
    random = np.random.default_rng(seed)
    sound = random.standard_normal(8 * size) * np.repeat(10 ** random.uniform(-5, 0, 8), size)
    edges = [edge for part in find_parts(as_signal(sound, 8000)) for edge in part.span]
    assert edges == sorted(edges)
    assert all(0 <= edge <= sound.size / 8000 for edge in edges)


@given(st.integers(0, 999), st.integers(1, 5))
def test_the_labels_are_the_best_of_all(seed, count):
    random = np.random.default_rng(seed)
    scores, costs = random.random((count, 3)), random.random(count) / 2

    def total(path):
        return scores[np.arange(count), path].sum() - costs[1:] @ (np.diff(path) != 0)

    best = max(total(np.array(path)) for path in product(range(3), repeat=count))
    assert total(kernels.viterbi.best_labels(scores, costs)) == pytest.approx(best)


def test_real_sittings(corpora):
    with (corpora / "pvqd/labels.csv").open(encoding="utf-8") as file:
        marked = {row["id"]: row for row in csv.DictReader(file)}
    names = ("BL06", "PT008", "PT015", "PT041", "SJ5010")  # spasmodic, aphonic, and with a longer [i]
    for name, row in zip(names, rows("report", *(corpora / f"pvqd/{name}.flac" for name in names)), strict=True):
        start_s, end_s = float(marked[name]["a_start"]), float(marked[name]["a_end"])
        assert start_s - 0.1 < float(row["start_s"]) < float(row["end_s"]) < end_s + 0.1
    assert "".join(row["vowel"] for row in rows("parts", corpora / "svd/1580-iau.nsp")) == "iau" * 4
