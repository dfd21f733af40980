import shutil

import numpy as np
import pytest
from conftest import SAMPLES, run

from voicereport.views.wording import shared_folder


@pytest.mark.parametrize(
    ("names", "folder"),
    [
        (["a/b/x1.wav", "a/b/x2.wav"], "a/b/"),
        (["a/bc/x.wav", "a/bd/x.wav"], "a/"),
        (["a/b/", "a/b/c/"], "a/"),
        (["a\\x.wav", "a\\y.wav"], "a\\"),
        (["/a/x.wav", "/b/x.wav", "-"], ""),
    ],
)
def test_the_shared_folder(names, folder):
    assert shared_folder(names) == folder


@pytest.mark.parametrize(("width", "name"), [(80, "a_name_of_25_letters_.wav"), (160, 20 * "long_" + ".wav")])
def test_names_are_whole_where_there_is_room_and_doubt_shows(tmp_path, write, steady, monkeypatch, width, name):
    monkeypatch.setenv("COLUMNS", str(width))
    shutil.copy(SAMPLES / "synthetic_steady.wav", tmp_path / name)
    write("clipped.wav", np.clip(9 * steady.sound, -1, 1))
    lines = {line.split()[0]: line for line in run("report", tmp_path).out.splitlines() if line}
    assert "?" not in lines[name]
    assert lines["clipped.wav"].count("?") == 4
    assert max(map(len, lines.values())) <= width


def test_brackets_are_text_and_warnings_are_counted(tmp_path):
    paths = SAMPLES / "visit/reading.flac", SAMPLES / "visit/a_1.flac"
    assert "No sustained /a/ was found" in run("visit", *paths).out
    assert "Rows with a warning: 2" in run("visit", *paths, "-o", tmp_path / "x.csv").err


def test_help_offers_no_method_that_is_refused():
    assert all("praat]" in run(command, "--help").out for command in ("report", "visit"))
