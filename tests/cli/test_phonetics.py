"""`formants`, and the report's `phonetics` pipeline."""

import subprocess
import sys

import numpy as np
import pytest
from conftest import SAMPLES, rows, run, vowel

from voicereport.catalogue import load_pipeline

GRID = """File type = "ooTextFile"
Object class = "TextGrid"
0 1.2 <exists> 1
"IntervalTier" "phones" 0 1.2 5
0 0.2 ""
0.2 0.25 "a"
0.25 0.7 ""
0.7 1.1 "e"
1.1 1.2 ""
"""


@pytest.fixture
def word(write, tmp_path):
    """An /a/, a pause, and an /e/ whose pitch rises."""
    (tmp_path / "word.TextGrid").write_text(GRID)
    return write("word.wav", np.append(vowel(duration_s=0.6).sound, vowel(vowel="e", duration_s=0.6, glide_st=5).sound))


def test_a_row_for_each_voiced_frame(word):
    table = rows("formants", word)
    assert list(table[0])[2:6] == ["time_s", "f0_hz", "f1_hz", "f2_hz"]
    assert {"b4_hz", "h1c_a3c_db", "shr"} < set(table[0])
    assert all(row["f0_hz"] for row in table)
    assert 95 < len(table) < 112
    assert float(table[20]["f2_hz"]) == pytest.approx(1200, rel=0.03)
    assert float(rows("formants", word, "--ceiling", 5000)[-20]["f2_hz"]) == pytest.approx(1900, rel=0.03)
    assert run("formants", word, "--ceiling", 9).code == 2
    assert float(rows("formants", word, "--series", "flow")[20]["qoq"]) == pytest.approx(0.35, abs=0.03)


def test_the_table_fits_80_columns_and_names_what_it_leaves_out(word, monkeypatch):
    lines = run("formants", word).out.splitlines()
    assert max(map(len, lines[1:])) <= 80
    assert "H1*-A3*" in lines[-1]
    assert "B4" in lines[1]
    monkeypatch.setenv("COLUMNS", "140")
    assert "H1*-A3*" in run("formants", word).out.splitlines()[1]


def test_praat_opens_the_formant_file(word, tmp_path, write):
    parselmouth = pytest.importorskip("parselmouth")
    assert run("formants", word, "-o", tmp_path / "x.Formant").code == 0
    track, row = parselmouth.read(str(tmp_path / "x.Formant")), rows("formants", word)[-20]
    assert track.dx == 0.01
    assert np.isnan(track.get_value_at_time(1, 0.6))
    assert track.get_value_at_time(2, float(row["time_s"])) == pytest.approx(float(row["f2_hz"]), abs=0.5)
    assert run("formants", write("silent.wav", np.zeros(9999)), "-o", tmp_path / "y.Formant").code == 0
    assert np.isnan(parselmouth.read(str(tmp_path / "y.Formant")).get_value_at_time(1, 0.2))


@pytest.mark.parametrize(
    ("command", "name"), [("formants", "x.PitchTier"), ("pitch", "x.Formant"), ("parts", "x.Formant")]
)
def test_a_praat_file_of_the_wrong_kind_is_refused(word, tmp_path, command, name):
    assert run(command, word, "-o", tmp_path / name).code == 2
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize("series", ["frames", "flow"])
def test_the_plots(word, write, tmp_path, series):
    for path in (word, write("silent.wav", np.zeros(999))):
        assert run("formants", path, "--series", series, "--plot", tmp_path / f"{path.stem}.png").code == 0
        assert (tmp_path / f"{path.stem}.png").read_bytes().startswith(b"\x89PNG")


def test_a_short_interval_is_measured_with_the_sound_around_it(word):
    short, _ = rows("report", word, "--pipeline", "phonetics", "--tier", "phones")
    assert [short[name] for name in ("segment", "start_s", "end_s")] == ["2:a", "0.200000", "0.250000"]
    assert float(short["f1_hz"]) == pytest.approx(700, rel=0.03)
    assert short["cpps_db"] == short["cpps_span_db"] != ""


def test_each_nth_of_an_interval(word):
    table = rows("report", word, "--pipeline", "phonetics", "--tier", "phones", "--divide", 9)
    assert [row["segment"] for row in table[8:10]] == ["2:a/9 of 9", "4:e/1 of 9"]
    assert all(row["h1c_h2c_db"] for row in table)
    assert float(table[-1]["end_s"]) == 1.1
    assert (np.diff([float(row["f0_median_hz"]) for row in table[9:]]) > 0).all()
    assert "--pipeline phonetics" in run("report", word, "--divide", 3).err


def test_a_column_that_two_measures_have_is_written_once(word):
    header = run("report", word, "--set", "measures=harmonics,source", "--format", "csv").out.splitlines()[0].split(",")
    assert len(header) == len(set(header))
    assert "h1_h2_db" in header


def test_a_later_setting_changes_a_hash_only_if_it_is_changed():
    stored = "h8396c3c9"  # of the default pipeline, without `formants` and `span.context_s`
    assert load_pipeline().analysis_digest == stored
    assert load_pipeline(overrides={"formants.ceiling_hz": 5000}).analysis_digest != stored


def test_a_default_report_loads_nothing_of_the_tracker():
    script = "import sys, voicereport; voicereport.report(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output(
        [sys.executable, "-c", script, "synthetic_steady.wav"], text=True, cwd=SAMPLES
    ).split()
    assert [name.rpartition(".")[2] for name in loaded if "formants." in name] == ["settings"]


def test_the_microphones_open_quotient_is_in_files_alone():
    path = SAMPLES / "synthetic_steady.wav"
    assert rows("report", path)[0]["oq_acoustic"]
    assert "open quotient" not in run("report", path).out.lower()
