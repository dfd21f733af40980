"""`report` and `visit` go on with a table in the same way."""

import csv
import shutil

import pytest
from conftest import ROOT, SAMPLES, run

from voicereport.batch import recordings
from voicereport.version import VERSION
from voicereport.workflow import visit_assessors

STEADY, ROUGH = SAMPLES / "synthetic_steady.wav", SAMPLES / "synthetic_rough.wav"


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("command", ["report", "visit"])
def test_a_table_that_a_spreadsheet_saved_goes_on_in_any_order(command, tmp_path, monkeypatch):
    path = tmp_path / "x.csv"
    fresh = run(command, ROUGH, STEADY, "--format", "csv").out
    run(command, STEADY, ROUGH, "-o", path)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().rstrip().replace(b"\n", b"\r\n"))
    monkeypatch.setattr(recordings, "load_parts", None)
    monkeypatch.setattr(visit_assessors, "sounds_of_files", None)
    assert run(command, ROUGH, STEADY, "-o", path, "--resume").code == 0
    assert path.read_text("utf-8") == fresh


def test_a_clinics_table_of_0_3_0_goes_on_and_keeps_its_archived_visits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored = ROOT / "tests/stored/0.3.0"
    shutil.copy(stored / "clinic.csv", tmp_path)
    (tmp_path / "clinic/P01/2026-09-01").mkdir(parents=True)
    shutil.copy(STEADY, tmp_path / "clinic/P01/2026-09-01/a.wav")
    words = "--layout", "{patient}/{date}", "--patients", stored / "patients.csv", "--norms", "adults"
    for _ in range(2):
        outcome = run("visit", "clinic", *words, "-o", "clinic.csv", "--resume")
        assert outcome.code == 0, outcome.err
        *archived, new = table(tmp_path / "clinic.csv")
        for before, after in zip(table(stored / "clinic.csv"), archived, strict=True):
            assert before.items() <= after.items()
        assert new["before"] == archived[-1]["file"]


def test_a_damaged_row_that_cannot_be_measured_again_stops_the_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for visit in ("P1/2026-01-05", "P1/2026-03-02"):
        (tmp_path / "clinic" / visit).mkdir(parents=True)
        shutil.copy(ROUGH if "01-05" in visit else STEADY, tmp_path / "clinic" / visit / "a.wav")
    words = "visit", "clinic", "--layout", "{patient}/{date}", "-o", "x.csv", "--resume"
    run(*words)
    shutil.rmtree(tmp_path / "clinic/P1/2026-01-05")
    path = tmp_path / "x.csv"
    path.write_text(damaged := path.read_text().replace(table(path)[0]["vowel_jitter_rap_pct"], "oops"))
    outcome = run(*words)
    assert outcome.code == 2
    assert "x.csv: line 2: vowel_jitter_rap_pct is oops" in outcome.err
    assert path.read_text() == damaged


@pytest.mark.parametrize("command", ["report", "visit"])
def test_an_upgrade_keeps_the_row_of_a_recording_that_is_gone(command, tmp_path):
    path, gone = tmp_path / "x.csv", shutil.copy(ROUGH, tmp_path)
    run(command, STEADY, gone, "-o", path)
    path.write_text(path.read_text().replace(f",{VERSION}\n", ",0.3.0\n"))
    before = table(path)
    (tmp_path / ROUGH.name).unlink()
    outcome = run(command, STEADY, gone, "-o", path, "--resume", "--jobs", 1)
    assert (outcome.code, "Its row from 0.3.0 is kept" in outcome.err) == (0, True)
    assert table(path) == [before[0] | {"version": VERSION}, before[1]]


@pytest.mark.parametrize(("ours", "theirs"), [(",007,", ",7,"), (",2026-01-05,", ",1/5/2026,")])
def test_a_spreadsheet_does_not_split_a_patient(tmp_path, monkeypatch, ours, theirs):
    monkeypatch.chdir(tmp_path)
    for day in ("2026-01-05", "2026-03-07"):
        (tmp_path / "clinic/007" / day).mkdir(parents=True)
        shutil.copy(ROUGH if "01-05" in day else STEADY, tmp_path / "clinic/007" / day / "a.wav")
    words = "visit", "clinic", "--layout", "{patient}/{date}", "-o", "x.csv", "--resume"
    run(*words)
    path = tmp_path / "x.csv"
    fresh = path.read_text()
    path.write_text(saved := fresh.replace(ours, theirs))
    assert (run(*words).code, path.read_text()) == (0, fresh)

    path.write_text(saved)
    shutil.rmtree(tmp_path / "clinic/007/2026-01-05")
    outcome = run(*words)
    assert (outcome.code, "a spreadsheet may have changed it" in outcome.err, path.read_text()) == (2, True, saved)
