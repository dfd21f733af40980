"""An error of our own, or in writing a picture, costs as little as it can and never hangs a batch."""

import shutil
import subprocess
import sys

import pytest
from conftest import SAMPLES, run

from voicereport.workflow import sheet_files

STEADY, ROUGH = SAMPLES / "synthetic_steady.wav", SAMPLES / "synthetic_rough.wav"


def broken(*_, **__):
    raise ZeroDivisionError("on purpose")


@pytest.mark.parametrize(
    "target", ["voicereport.workflow.assessors.assess_report", "voicereport.cli.report.report_job"]
)
def test_debug_shows_the_traceback_of_an_internal_error(monkeypatch, target):
    monkeypatch.setattr(target, broken)
    for words in (("report", STEADY, "--debug"), ("--debug", "report", STEADY)):
        outcome = run(*words)
        assert outcome.code == 1
        assert "in broken" in outcome.err
    plain = run("report", STEADY)
    assert "--debug" in plain.out + plain.err
    assert "Traceback" not in plain.err


def test_a_page_that_fails_leaves_the_numbers(monkeypatch, tmp_path):
    monkeypatch.setattr(sheet_files, "sheet_bytes", broken)
    outcome = run("report", STEADY, ROUGH, "--plot", tmp_path / "x.html", "--format", "csv", "--jobs", 1)
    assert outcome.code == 1
    assert [(row["attention"], bool(row["jitter_local_pct"])) for row in outcome.rows] == [("no_plot", True)] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="its paths are shorter")
def test_the_longest_names_get_their_pages(tmp_path):
    for end in "ab":
        shutil.copy(STEADY, tmp_path / f"{'é' * 125}{end}.wav")
    assert run("report", *tmp_path.glob("*.wav"), "--plot", tmp_path / "x.html", "--jobs", 2).code == 0
    assert len(list((tmp_path / "x_pages").iterdir())) == (tmp_path / "x.html").read_text("utf-8").count("<a href") == 2


def test_an_error_in_the_parent_ends_the_workers(tmp_path):
    start = "from voicereport import __main__; from voicereport.output import naming; naming.Targets.existing = None"
    words = "report", *[STEADY] * 6, "--plot", tmp_path / "x.html", "--jobs", "2"
    done = subprocess.run(
        [sys.executable, "-P", "-c", f"{start}; __main__.main()", *words], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 1
    assert "internal error" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it has other errors")
@pytest.mark.parametrize("option", ["--norms", "--pipeline", "-o"])
def test_a_name_that_is_too_long_is_no_internal_error(tmp_path, option):
    outcome = run("report", STEADY, option, tmp_path / ("x" * 300))
    assert outcome.code != 0
    assert "xxx: file name too long" in outcome.err
