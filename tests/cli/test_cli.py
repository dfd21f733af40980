import json
import os
import subprocess
import sys

import numpy as np
import pytest
from conftest import SAMPLES, rows, run

COMMAND = [sys.executable, "-P", "-m", "voicereport"]
STEADY = SAMPLES / "synthetic_steady.wav"


@pytest.mark.parametrize("pipeline", ["default", "praat"])
def test_bad_files_get_a_reason_and_no_number(tmp_path, write, steady, pipeline):
    write("1silence.wav", np.zeros(22050))
    write("2noise.wav", np.random.default_rng(0).uniform(-0.3, 0.3, 22050))
    write("3blip.wav", steady.sound[5000:5100])
    write("4none.wav", np.zeros(0))
    write("5nan.wav", np.full(99, np.nan), subtype="FLOAT")
    (tmp_path / "6text.wav").write_text("not audio\n" * 50)
    if sys.platform == "win32":  # links need a privilege there
        (tmp_path / "7empty.wav").touch()
    else:
        (tmp_path / "7gone.wav").symlink_to("nowhere")
    write("8good.wav", steady.sound)
    outcome = run("report", tmp_path, "--format", "csv", "--pipeline", pipeline)
    *bad, good = outcome.rows
    assert (outcome.code, good["status"]) == (1, "ok")
    assert [row["status"] for row in bad] == ["warning"] * 3 + ["error"] * 4
    for row in bad:
        assert row["message"]
        assert "internal" not in row["message"]
        assert row["version"]
        assert not any(
            row[name] for name in ("f0_median_hz", "jitter_local_pct", "shimmer_local_pct", "hnr_db", "cycles")
        )


@pytest.mark.parametrize("kind", ["WAV", "AIFF", "FLAC"])
def test_a_truncated_file_is_analysed_and_flagged(write, steady, kind):
    path = write("cut.snd", np.tile(steady.sound, 2), format=kind)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    (row,) = rows("report", path)
    assert "truncated" in row["flags"]
    assert float(row["f0_median_hz"]) == pytest.approx(120, abs=0.5)


def test_json_has_the_cells_of_the_csv():
    for command in ("report", "cycles", "pitch"):
        objects, table = json.loads(run(command, SAMPLES, "--format", "json").out), rows(command, SAMPLES)
        assert len(objects) == len(table) > 0
        for found, row in zip(objects[::7], table[::7], strict=True):
            assert found == {name: type(found[name])(cell) if cell else None for name, cell in row.items()}


def test_tables_fit_80_columns():
    for words in (("report", SAMPLES), ("report", SAMPLES / "synthetic_mic_egg.wav"), ("cycles", STEADY)):
        lines = run(*words).out.splitlines()
        assert len(lines) > 3
        assert max(map(len, lines)) <= 80


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no such names")
def test_names_stay_text(tmp_path, write, steady, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["=1+1.wav", "[red]x.wav", "\x1b[31m.wav", 'a,"b".wav']
    for name in names:
        write(name, steady.sound)
    assert [row["file"] for row in rows("report", *names)] == ["./=1+1.wav", "[red]x.wav", "\\x1b[31m.wav", 'a,"b".wav']
    for shown in (run("report", *names).out, run("report", names[1]).out + run("report", names[2]).out):
        assert "[red]x.wav" in shown
        assert "\x1b" not in shown


@pytest.mark.parametrize("form", ["csv", "table"])
def test_any_script_under_the_c_locale(write, steady, form):
    words = [*COMMAND, "report", write("患者 é.wav", steady.sound), "--format", form]
    done = subprocess.run(words, env=os.environ | {"LC_ALL": "C"}, capture_output=True, check=True)
    assert "患者" in done.stdout.decode()


def test_standard_input():
    done = subprocess.run(
        [*COMMAND, "report", "-", "--format", "json"], input=STEADY.read_bytes(), capture_output=True, check=True
    )
    assert json.loads(done.stdout)[0]["f0_median_hz"] == pytest.approx(120, abs=0.5)


def test_a_closed_pipe_ends_quietly():
    words = [*COMMAND, "pitch", *[STEADY] * 30, "--format", "csv"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_output_never_overwrites_an_input(tmp_path, write, steady):
    path = write("x.dat", steady.sound)
    before = path.read_bytes()
    os.link(path, tmp_path / "alias.csv")
    assert [run("report", path, "-o", target).code for target in (path, tmp_path / "alias.csv")] == [2, 2]
    assert path.read_bytes() == before


def test_a_plain_report_imports_nothing_heavy():
    words = [sys.executable, "-X", "importtime", *COMMAND[1:], "report", STEADY, "--format", "csv"]
    imported = {
        line.split("|")[-1].strip()
        for line in subprocess.run(words, capture_output=True, text=True).stderr.splitlines()
    }
    assert "numpy" in imported
    assert not imported & {"scipy", "matplotlib", "av", "rich", "multiprocessing"}
    assert not imported & {"voicereport.simulation", "voicereport._kernels.folds", "voicereport._kernels.salience"}
