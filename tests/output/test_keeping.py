"""No command loses a file."""

import shutil

import pytest
from conftest import ROOT, SAMPLES, run

from voicereport.output import workbook
from voicereport.workflow.assessing import AssessJob

STEADY, ROUGH = SAMPLES / "synthetic_steady.wav", SAMPLES / "synthetic_rough.wav"
OLD = ROOT / "tests/stored/0.2.0/report.csv"
WRITERS = [
    *(("report", STEADY, "-o", name) for name in ("x.csv", "x.json", "x.xlsx", "x.txt")),
    ("parts", STEADY, "-o", "x.TextGrid"),
    ("cycles", STEADY, "--plot", "x.png"),
    ("simulate", "--method", "vowel", "x.wav"),
    ("simulate", "--truth", "x.pm"),
    ("simulate", "--traces", "x.csv"),
    ("compare", OLD, ROOT / "tests/stored/0.1.0/report.csv", "--tolerance", "*=ignore", "-o", "x.csv"),
    ("visit", STEADY, "--before", OLD, "--study", "x.csv"),
]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("words", WRITERS, ids=lambda words: f"{words[0]} {words[-1]}")
def test_a_file_that_is_not_as_we_left_it_is_set_aside(tmp_path, words):
    (target := tmp_path / words[-1]).write_bytes(b"theirs")
    outcome = run(*words)
    assert outcome.code == 0
    assert f"x.kept-1{target.suffix}" in outcome.err
    ours = target.read_bytes()
    assert run(*words).code == 0
    assert len(list(tmp_path.iterdir())) == 2
    target.write_bytes(ours + b"edited")
    assert run(*words).code == 0
    assert target.read_bytes() == ours
    assert [path.read_bytes() for path in sorted(tmp_path.glob("x.kept-*"))] == [b"theirs", ours + b"edited"]


def test_our_own_result_is_replaced_without_a_copy(tmp_path):
    for path in (STEADY, ROUGH):
        run("report", path, "-o", "x.csv")
    assert "rough" in (tmp_path / "x.csv").read_text()
    assert len(list(tmp_path.iterdir())) == 1


def test_another_recordings_textgrid_is_kept(tmp_path):
    for path in (STEADY, ROUGH):
        run("cycles", path, "-o", "a_2.TextGrid")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a_2.TextGrid", "a_2.kept-1.TextGrid"]


@pytest.mark.parametrize("name", ["x.csv", "x.json", "x.xlsx"])
def test_an_interrupted_run_leaves_the_earlier_result(tmp_path, monkeypatch, name):
    run("report", STEADY, "-o", name)
    earlier, call, words = (tmp_path / name).read_bytes(), AssessJob.__call__, ("report", ROUGH, STEADY, "--jobs", 1)

    def interrupted(job, number, spread):
        if job.cases[number].path == str(STEADY):
            raise KeyboardInterrupt
        return call(job, number, spread)

    with monkeypatch.context() as patch:
        patch.setattr(AssessJob, "__call__", interrupted)
        outcome = run(*words, "-o", name)
    assert outcome.code == 130
    assert (tmp_path / name).read_bytes() == earlier
    assert "x.unfinished" in outcome.err
    assert run(*words, "-o", name, *["--resume"] * (name == "x.csv")).code == 0
    run(*words, "-o", f"fresh_{name}")
    assert (tmp_path / name).read_bytes() == (tmp_path / f"fresh_{name}").read_bytes()
    assert len(list(tmp_path.iterdir())) == 2


def test_a_run_in_which_all_fails_keeps_the_earlier_result(tmp_path):
    shutil.copy(STEADY, "a.wav")
    run("report", "a.wav", "-o", "x.csv")
    earlier = (tmp_path / "x.csv").read_bytes()
    (tmp_path / "a.wav").write_bytes(b"")
    assert run("report", "a.wav", "-o", "x.csv").code == 1
    assert (tmp_path / "x.kept-1.csv").read_bytes() == earlier


@pytest.mark.parametrize(("command", "code"), [("pitch", 2), ("cycles", 1)])
def test_too_many_rows_for_a_workbook(tmp_path, monkeypatch, command, code):
    run("report", STEADY, "-o", "x.xlsx")
    earlier = (tmp_path / "x.xlsx").read_bytes()
    monkeypatch.setattr(workbook, "MOST_ROWS", 300)
    outcome = run(command, STEADY, ROUGH, "-o", "x.xlsx", "--jobs", 1)
    assert outcome.code == code
    assert "CSV" in outcome.err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [earlier]
