import csv
import io

import openpyxl
import pytest
from conftest import SAMPLES, rows, run


@pytest.fixture
def book(tmp_path):
    assert run("report", SAMPLES, "-o", tmp_path / "x.xlsx", "--set", "auto.floor_hz=50", "--jobs", 1).code == 0
    return tmp_path / "x.xlsx"


def test_a_workbook_holds_the_csvs_values_and_explains_them(book):
    results, about = openpyxl.load_workbook(book).worksheets
    header, *lines = results.values
    for line, row in zip(lines, rows("report", SAMPLES, "--set", "auto.floor_hz=50", "--jobs", 1), strict=True):
        found = dict(zip(header, line, strict=True))
        assert list(found) == list(row)
        assert found["status"] == row["status"]
        assert found["jitter_local_pct"] == float(row["jitter_local_pct"])
        assert found["tremor_rate_hz"] is None
    notes = dict(about.values)
    assert results.freeze_panes == "B2"
    assert notes["auto.floor_hz"] == "50"
    assert "periods" in notes["jitter_local_pct"]


def test_text_is_never_a_formula(tmp_path, write, steady, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("report", write("=1+1.wav", steady.sound).name, "-o", "x.xlsx")
    cell = openpyxl.load_workbook("x.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1.wav", "s")
    run("report", "=1+1.wav", "-o", "x.csv")
    assert run("compare", "x.xlsx", "x.csv", "--tolerance", "*=0").code == 0


def test_a_series_in_a_workbook(tmp_path):
    path = SAMPLES / "synthetic_steady.wav"
    run("cycles", path, "-o", tmp_path / "x.xlsx")
    header, *lines = openpyxl.load_workbook(tmp_path / "x.xlsx").active.values
    at = header.index("time_s")
    assert [line[at] for line in lines] == pytest.approx([float(row["time_s"]) for row in rows("cycles", path)])


def test_compare_reads_a_workbook_that_was_edited(book, tmp_path):
    edited = openpyxl.load_workbook(book)
    edited.move_sheet("About", -1)
    edited["Results"].insert_rows(1, 2)
    edited["Results"]["A1"] = "Visits, May"
    edited.save(tmp_path / "same.xlsx")
    assert run("compare", book, tmp_path / "same.xlsx", "--tolerance", "*=0").code == 0
    next(cell for cell in edited["Results"][3] if cell.value == "hnr_db").offset(1, 0).value = 3
    edited.save(tmp_path / "moved.xlsx")
    outcome = run("compare", book, tmp_path / "moved.xlsx", "--format", "csv")
    assert outcome.code == 1
    assert [row["column"] for row in outcome.rows] == ["hnr_db"]


def test_a_damaged_workbook_is_named(book):
    book.write_bytes(book.read_bytes()[:2000])
    outcome = run("compare", book, book)
    assert outcome.code == 2
    assert "x.xlsx" in outcome.err
    assert "damaged" in outcome.err


def test_tsv_has_tabs_and_resumes(tmp_path):
    path = tmp_path / "x.tsv"
    run("report", SAMPLES, "-o", path, "--jobs", 1)
    whole = path.read_text("utf-8")
    assert list(csv.DictReader(io.StringIO(whole), delimiter="\t")) == rows("report", SAMPLES, "--jobs", 1)
    path.write_bytes(whole[:-80].encode())
    assert run("report", SAMPLES, "-o", path, "--resume").code == 0
    assert path.read_text("utf-8") == whole


@pytest.mark.parametrize("words", [("x.xls",), ("x.ODS",), ("x.xlsx", "--format", "table")])
def test_no_spreadsheet_gets_a_text_table(tmp_path, words):
    outcome = run("report", SAMPLES, "-o", tmp_path / words[0], *words[1:])
    assert outcome.code == 2
    assert ".xlsx" in outcome.err
    assert not list(tmp_path.iterdir())
