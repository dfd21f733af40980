import re
import shutil

import numpy as np
import pytest
from conftest import SAMPLES, in_room, rows, run, sentence, vowel

from voicereport.views.plots.fonts import lettered


@pytest.mark.parametrize(
    ("command", "suffix", "mark"),
    [
        ("report", "pdf", b"%PDF"),
        ("cycles", "png", b"PNG"),
        ("gci", "svg", b"<svg"),
        ("pitch", "pdf", b"%PDF"),
        ("sff", "png", b"PNG"),
    ],
)
def test_plots(tmp_path, write, command, suffix, mark):
    assert run(command, SAMPLES / "synthetic_mic_egg.wav", "--plot", tmp_path / f"x.{suffix}").code == 0
    assert mark in (tmp_path / f"x.{suffix}").read_bytes()[:400]
    odd = [write("a/$\\x$.wav", np.zeros(5)), write("b/$\\x$.wav", np.zeros(9000))]
    assert run(command, *odd, "--plot", tmp_path / "plots").code == 0
    assert len(list((tmp_path / "plots").iterdir())) == 2


def test_a_sheet_shows_its_title_ranges_and_course(tmp_path, figures):
    earlier = [shutil.copy(SAMPLES / "synthetic_rough.wav", tmp_path / f"2026-0{k}-01.wav") for k in (1, 2, 3)]
    run("visit", *earlier, "-o", tmp_path / "earlier.csv")
    shutil.copytree(SAMPLES / "visit", tmp_path / "today")
    words = "--norms", "adults", "--sex", "f", "--before", tmp_path / "earlier.csv", "--title", "Zoë, 3 May"
    assert run("visit", tmp_path / "today", *words, "--plot", tmp_path / "x.pdf").code == 0
    texts = [text.get_text() for text in figures[0].texts]
    assert texts[0] == "Zoë, 3 May"
    assert texts.index("No warnings.") < texts.index("AVQI")
    assert texts[texts.index("F0") + 3].startswith("outside the range: ")
    assert any(len(line.get_ydata()) == 4 for axes in figures[0].axes for line in axes.lines[:1])
    assert all(axes.get_position().height > 0.005 for axes in figures[0].axes)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["pdf", "png"])
def test_names_in_other_scripts_are_drawn_as_they_are(tmp_path, suffix):
    name = "山田 김민준 Иванова فاطمة शर्मा สมชาย"
    assert lettered(name)["text"] == name
    assert lettered("\U0010fffd")["text"] == "\\U0010fffd"
    assert (
        run("report", SAMPLES / "synthetic_steady.wav", "--title", name, "--plot", tmp_path / f"x.{suffix}").code == 0
    )


@pytest.mark.parametrize("direct_db", [99, 5, -12])
def test_a_sheet_has_no_option_no_flag_and_one_threshold(tmp_path, write, figures, direct_db):
    sound = np.concatenate([np.pad(each, 9000) for each in (vowel(duration_s=3.2).sound, sentence(), sentence())])
    heard = in_room(sound, 22050, direct_db)
    path = write("x.wav", 0.5 * heard / np.abs(heard).max())
    for words in (("--norms", "adults"), ()):
        (row,) = rows("visit", path, *words, "--plot", tmp_path / "x.pdf")
    ranged, plain = (" ".join(text.get_text() for text in figure.texts).replace(str(path), "") for figure in figures)
    assert not re.search(r"--[a-z]|`|[a-z]_[a-z]", ranged + plain)
    assert "2.43" in plain
    assert "cut-off" not in ranged
    assert ("measured " in ranged) == bool(row["avqi_close"] not in ("", row["avqi"]))


def test_a_long_title_reads_forwards_and_shows_that_it_is_cut(tmp_path, figures):
    run("report", SAMPLES / "synthetic_steady.wav", "--title", "Anna " + "b" * 200, "--plot", tmp_path / "x.png")
    first, second = (text.get_text() for text in figures[0].texts[:2])
    assert first.startswith("Anna b")
    assert second.endswith("b…")
