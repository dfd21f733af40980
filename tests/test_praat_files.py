import numpy as np
import pytest
from conftest import rows, run, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport.audio.textgrid import read_tiers
from voicereport.errors import InputError

SHORT = """File type = "ooTextFile"
Object class = "TextGrid"

0 2.4 <exists> 2
"TextTier" "notes" 0 2.4 1
0.5 "a ""point"" [1]"
"IntervalTier" "vowels" 0 2.4 3
0 1.2 "ä"
1.2 1.21 ""
1.21 2.4e0 "i ! 3"
"""


@pytest.fixture
def labelled(write):
    path = write("x.wav", np.r_[vowel(f0_hz=110).sound, vowel(f0_hz=200).sound])
    path.with_suffix(".TextGrid").write_text(SHORT, "utf-8")
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_one_row_to_an_interval(labelled, encoding):
    labelled.with_suffix(".TextGrid").write_text(SHORT, encoding, newline="\r\n")
    table = rows("report", labelled, "--tier", "vowels")
    assert [(row["segment"], round(float(row["f0_median_hz"]))) for row in table] == [("1:ä", 110), ("3:i ! 3", 200)]
    assert float(table[1]["start_s"]) > 1.21


def test_label_and_missing_tier(labelled):
    assert [row["segment"] for row in rows("report", labelled, "--label", "a\u0308")] == ["1:ä"]
    outcome = run("report", labelled, "--tier", "words", "--format", "csv")
    assert outcome.code == 1 and "its interval tiers: vowels" in outcome.rows[0]["message"]


def test_the_long_form_as_praat_writes_it(labelled):
    parselmouth = pytest.importorskip("parselmouth")
    path = labelled.with_suffix(".TextGrid")
    expected = read_tiers(path)
    parselmouth.read(str(path)).save(str(path))
    assert "intervals [1]" in path.read_text("utf-16") and read_tiers(path) == expected


@given(st.integers(0, len(SHORT) - 2))
def test_a_cut_textgrid_is_an_error(tmp_path_factory, length):
    path = tmp_path_factory.getbasetemp() / "cut.TextGrid"
    path.write_text(SHORT[:length].removesuffix("2.4 "), "utf-8")
    with pytest.raises(InputError, match=r"cut\.TextGrid"):
        read_tiers(path)


@pytest.mark.parametrize("command", ["cycles", "gci", "pitch"])
def test_praat_opens_what_we_write(tmp_path, write, steady, command):
    parselmouth = pytest.importorskip("parselmouth")
    path, call = write("x.wav", steady.sound), parselmouth.praat.call
    times = [float(row["time_s"]) for row in rows(command, path) if row.get("f0_hz") != ""]
    for name in ("y.TextGrid", "y.PointProcess", "y.PitchTier"):
        assert run(command, path, "-o", tmp_path / name).code == 0
    grid, points, tier = (
        parselmouth.read(str(tmp_path / name)) for name in ("y.TextGrid", "y.PointProcess", "y.PitchTier")
    )
    assert call(grid, "Get number of points", 1) == call(points, "Get number of points") == len(times)
    assert call(points, "Get time from index", 5) == pytest.approx(times[4] + 0.5 / steady.rate, abs=1e-6)
    assert call(tier, "Get value at time", 0.6) == pytest.approx(120, rel=0.01)


def test_a_textgrid_beside_the_recording_is_not_overwritten(labelled, write, steady):
    assert run("cycles", labelled, "-o", labelled.with_suffix(".TextGrid")).code == 2
    write("other.wav", steady.sound)
    assert run("cycles", labelled.parent, "-o", labelled.parent, "--format", "textgrid").code == 2
    assert labelled.with_suffix(".TextGrid").read_text("utf-8") == SHORT
    assert run("cycles", labelled.parent, "-o", labelled.parent / "marks", "--format", "textgrid").code == 0
    assert len(list((labelled.parent / "marks").iterdir())) == 2
