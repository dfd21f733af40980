import struct
from contextlib import suppress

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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_one_row_to_an_interval(labelled, encoding):
    labelled.with_suffix(".TextGrid").write_text(SHORT, encoding, newline="\r\n")
    table = rows("report", labelled, "--tier", "vowels")
    assert [(row["segment"], round(float(row["f0_median_hz"]))) for row in table] == [("1:ä", 110), ("3:i ! 3", 200)]
    assert float(table[1]["start_s"]) > 1.21


def test_label_and_missing_tier(labelled):
    assert [row["segment"] for row in rows("report", labelled, "--label", "a\u0308")] == ["1:ä"]
    outcome = run("report", labelled, "--tier", "words", "--format", "csv")
    assert outcome.code == 1
    assert "its interval tiers: vowels" in outcome.rows[0]["message"]


@pytest.mark.parametrize("form", ["text", "short text", "chronological text", "binary"])
def test_each_form_as_praat_writes_it(labelled, form):
    parselmouth = pytest.importorskip("parselmouth")
    path = labelled.with_suffix(".TextGrid")
    path.write_text(SHORT.replace("i ! 3", "i ! \U0001d11e\n3"), "utf-8")
    expected, before = read_tiers(path), path.read_bytes()
    parselmouth.praat.call(parselmouth.read(str(path)), f"Save as {form} file", str(path))
    assert path.read_bytes() != before
    assert read_tiers(path) == expected


def test_a_header_without_its_labels(labelled):
    labelled.with_suffix(".TextGrid").write_text(
        SHORT.replace("File type = ", "").replace("Object class = ", ""), "utf-8"
    )
    assert len(rows("report", labelled, "--tier", "vowels")) == 2


def test_trigraphs_match_the_letters_that_they_spell(labelled):
    assert [row["segment"] for row in rows("report", labelled, "--label", '\\a"')] == ["1:ä"]
    labelled.with_suffix(".TextGrid").write_text(SHORT.replace("ä", "\\sw\\:f"), "utf-8")
    assert [row["segment"] for row in rows("report", labelled, "--label", "\u0259\u02d0")] == ["1:\\sw\\:f"]


def test_a_tier_by_number_and_several_labels(labelled):
    assert len(rows("report", labelled, "--tier", 2, "--label", "i ! 3", "--label", "ä", "--label", "u")) == 2
    assert "vowels (2)" in run("report", labelled, "--tier", 1, "--format", "csv").out
    two = SHORT.replace("<exists> 2", "<exists> 3") + '"IntervalTier" "2" 0 2.4 1 0 2.4 "named"'
    labelled.with_suffix(".TextGrid").write_text(two, "utf-8")
    assert [row["segment"] for row in rows("report", labelled, "--tier", 2)] == ["1:named"]


def test_textgrids_in_their_own_folder(labelled, tmp_path):
    (tmp_path / "grids").mkdir()
    grid = labelled.with_suffix(".TextGrid").rename(tmp_path / "grids/x.TextGrid")
    assert len(rows("report", labelled, "--textgrids", grid.parent)) == 2
    assert run("cycles", labelled, "--textgrids", grid.parent, "-o", grid).code == 2
    assert "has no TextGrid in" in run("report", labelled, "--textgrids", tmp_path, "--format", "csv").out


def test_an_interval_past_the_end_costs_only_its_row(labelled):
    labelled.with_suffix(".TextGrid").write_text(SHORT.replace("2.4e0", "9"), "utf-8")
    outcome = run("report", labelled, "--tier", "vowels", "--format", "csv")
    assert [(row["segment"], row["status"]) for row in outcome.rows] == [("1:ä", "ok"), ("3:i ! 3", "error")]
    assert outcome.code == 1
    assert "ends at 9.000 s" in outcome.rows[1]["message"]


BINARY = b"".join(
    [
        b"ooBinaryFile\x08TextGrid" + struct.pack(">dd?i", 0, 2, True, 1),
        b"\x0cIntervalTier\0\1v" + struct.pack(">ddi", 0, 2, 2),
        struct.pack(">ddH", 0, 1, 1) + b"a" + struct.pack(">ddHH", 1, 2, 0xFFFF, 1) + "\u0259".encode("utf-16-be"),
    ]
)


@given(st.integers(0, len(BINARY)), st.integers(12, len(BINARY) - 1), st.binary(max_size=4))
def test_a_damaged_binary_textgrid_gives_tiers_or_an_error(tmp_path_factory, length, at, damage):
    path = tmp_path_factory.getbasetemp() / "binary.TextGrid"
    path.write_bytes(BINARY)
    assert read_tiers(path) == [("v", [(1, 0, 1, "a", "v"), (2, 1, 2, "\u0259", "v")])]
    path.write_bytes(BINARY[: min(length, len(BINARY) - 1)])
    with pytest.raises(InputError, match=r"binary\.TextGrid"):
        read_tiers(path)
    path.write_bytes(BINARY[:at] + damage + BINARY[at + len(damage) :])
    with suppress(InputError):
        assert len(read_tiers(path)) == 1


@given(st.integers(0, len(SHORT) - 2))
def test_a_cut_textgrid_is_an_error(tmp_path_factory, length):
    path = tmp_path_factory.getbasetemp() / "cut.TextGrid"
    path.write_text(SHORT[:length].removesuffix("2.4 "), "utf-8")
    with pytest.raises(InputError, match=r"cut\.TextGrid"):
        read_tiers(path)


def test_a_textgrid_beside_the_recording_is_not_overwritten(labelled, write, steady):
    assert run("cycles", labelled, "-o", labelled.with_suffix(".TextGrid")).code == 2
    write("other.wav", steady.sound)
    assert run("cycles", labelled.parent, "-o", labelled.parent, "--format", "textgrid").code == 2
    assert labelled.with_suffix(".TextGrid").read_text("utf-8") == SHORT
    assert run("cycles", labelled.parent, "-o", labelled.parent / "marks", "--format", "textgrid").code == 0
    assert len(list((labelled.parent / "marks").iterdir())) == 2


def test_a_textgrid_of_too_many_intervals_is_refused(write, steady):
    intervals = " ".join(f'{k / 20_000} {(k + 1) / 20_000} "a"' for k in range(20_000))
    path = write("x.wav", steady.sound)
    path.with_suffix(".TextGrid").write_text(
        f'"ooTextFile" "TextGrid" 0 1 <exists> 1 "IntervalTier" "parts" 0 1 20000 {intervals}'
    )
    for words in (("report", path, "--tier", "parts"), ("visit", path)):
        assert "has 20,000 intervals" in run(*words, "--format", "csv").rows[0]["message"]
