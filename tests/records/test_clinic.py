"""Many patients, each seen many times."""

import csv
import shutil
from datetime import date

import pytest
from conftest import ROOT, SAMPLES, rows, run, stored
from hypothesis import given
from hypothesis import strategies as st

from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.person import Case
from voicereport.errors import ConfigError
from voicereport.judging.change import change_of, compared
from voicereport.records.courses import courses_of
from voicereport.records.dates import read_dates
from voicereport.records.history import EarlierTable, past_of
from voicereport.records.layout import visits_in
from voicereport.workflow.visit_assessors import VisitAssessor

STEADY, ROUGH, WOMAN = (SAMPLES / f"synthetic_{name}.wav" for name in ("steady", "rough", "mic_egg"))
TREE = "visit", "clinic", "--layout", "{patient}/{date}", "--jobs", 1


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def put(tmp_path):
    def as_visit(folder, sound=STEADY):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        shutil.copy(sound, tmp_path / folder / "a.wav")

    return as_visit


@pytest.fixture
def clinic(put, tmp_path):
    put("clinic/P1/2026-03-02", ROUGH), put("clinic/P1/2026-05-04"), put("clinic/P2/2026-03-09", WOMAN)
    (tmp_path / "people.csv").write_text("Our study\n\nID;Gender;Age;VHI;status\nP2;F;8;12,5;new\np1;male;52;n/a;old\n")


@pytest.fixture
def measured(monkeypatch):
    paths, measure = [], VisitAssessor.assess
    monkeypatch.setattr(
        VisitAssessor, "assess", lambda job, visit, *rest: paths.append(visit.path) or measure(job, visit, *rest)
    )
    return paths


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_each_is_judged_as_who_they_are_and_compared_with_their_own_past(clinic, tmp_path):
    words = "--patients", "people.csv", "--norms", "adults", "--study", "study.csv", "--course", "courses"
    first, second, child = rows(*TREE, *words, "--plot", "out/sheets")
    assert [first[name] for name in ("patient", "date", "sex", "age", "vhi")] == ["P1", "2026-03-02", "m", "52", ""]
    assert (child["sex"], child["age"], child["vhi"], child["patient_status"]) == ("f", "8", "12.5000", "new")
    assert "vowel_jitter_local_pct" in first["outside_norms"]
    assert not child["outside_norms"]
    assert "vowel_f0_median_hz" in child["not_judged"]
    assert "vowel_f0_median_hz" not in second["not_judged"]
    assert second["before"] == first["file"]
    assert "vowel_jitter_local_pct" in second["changed"]
    assert not first["before"]
    assert not child["before"]
    man, girl = table(tmp_path / "study.csv")
    assert float(man["change_vowel_jitter_local_pct"]) == pytest.approx(-2.7, abs=0.1)
    assert (man["visits"], man["first_visit"], man["changed"]) == ("2", "2026-03-02", second["changed"])
    assert girl["first_vowel_hnr_db"]
    assert not girl["last_vowel_hnr_db"]
    assert not girl["change_vowel_hnr_db"]
    drawn = sorted(path.stem for path in tmp_path.rglob("*.pdf"))
    assert drawn == ["P1_2026-03-02", "P1_2026-05-04", "P1_course", "P2_2026-03-09"]


def test_a_second_run_measures_only_what_is_new(clinic, put, measured, tmp_path):
    words = *TREE, "--patients", "people.csv", "--norms", "adults"

    def again():
        measured.clear()
        assert run(*words, "-o", "x.csv", "--resume").code == 0
        done = [path.replace("\\", "/").removeprefix("clinic/") for path in measured]
        assert (tmp_path / "x.csv").read_text("utf-8") == run(*words, "--format", "csv").out
        return done

    assert len(again()) == 3
    assert again() == []
    put("clinic/P1/2026-06-01")
    assert again() == ["P1/2026-06-01"]
    put("clinic/P1/2026-05-04", ROUGH)
    assert again() == ["P1/2026-05-04", "P1/2026-06-01"]
    (tmp_path / "people.csv").write_text((tmp_path / "people.csv").read_text().replace(";8;", ";28;"))
    assert again() == ["P2/2026-03-09"]
    (tmp_path / "clinic/P2/2026-03-09").rename(tmp_path / "clinic/P1/2026-07-01")
    assert again() == ["P1/2026-07-01"]
    assert "other_patient" in table(tmp_path / "x.csv")[-1]["flags"]
    assert not list(tmp_path.glob("x.*.csv"))


def test_a_visit_that_was_archived_keeps_its_row_and_is_still_the_past(clinic, put, tmp_path):
    run(*TREE, "-o", "x.csv")
    whole = table(tmp_path / "x.csv")
    shutil.rmtree(tmp_path / "clinic/P2")
    put("clinic/P2/2026-09-09")
    assert "recordings are gone: 1" in run(*TREE, "-o", "x.csv", "--resume").err
    *old, new = table(tmp_path / "x.csv")
    assert old == whole
    assert new["before"] == whole[-1]["file"]


def test_the_clinic_script_runs_as_printed_with_one_patient(put, tmp_path):
    put("recordings/P01/2026-03-02")
    (tmp_path / "patients.csv").write_text("patient,sex,age\nP01,m,40\n")
    script = (ROOT / "docs/recipes.md").read_text("utf-8").split("```sh\n")[1]
    make, measure = script.replace("\\\n", "").replace("'", "").split("||")[0].splitlines()
    (tmp_path / make.split()[-1]).mkdir()
    assert run(*measure.split()[1:]).code == 0
    assert (tmp_path / "reports/sheets/P01_2026-03-02.pdf").exists()


def test_a_bids_tree_brings_its_own_table(put, tmp_path):
    put("set/sub-01/ses-post/audio"), put("set/sub-01/ses-pre/audio"), put("set/sub-02/audio"), put("set/derivatives")
    (tmp_path / "set/participants.tsv").write_text("participant_id\tage\tsex\nsub-01\t89+\tF\nsub-02\tn/a\tM\n")
    outcome = run("visit", "set", "--layout", "bids", "--format", "csv")
    found = [[row[name] for name in ("patient", "date", "sex", "age")] for row in outcome.rows]
    assert found == [["01", "pre", "f", "89"], ["01", "post", "f", "89"], ["02", "", "m", ""]]
    assert "do not fit --layout" in outcome.err


def test_visits_that_are_some_files_of_one_folder(tmp_path):
    for stem in ("Anna_Low_2026-03-02", "Anna_Ng_2026-03-02"):
        for task in ("a_1", "reading"):
            shutil.copy(SAMPLES / f"visit/{task}.flac", tmp_path / f"{stem}_{task}.flac")
    found = rows("visit", ".", "--layout", "{patient}_{date}_*")
    assert [(row["patient"], row["recordings"], bool(row["avqi"])) for row in found] == [
        ("Anna_Low", "2", True),
        ("Anna_Ng", "2", True),
    ]


@pytest.mark.parametrize(
    "labels",
    [
        ["28.12.2025", "03.01.2026", "2026-02-01 post-op", "20260301"],
        ["12-28-2025", "01-03-2026"],
        ["visit2", "visit10"],
        ["baseline", "Post", "follow-up 1", "follow-up 2"],
        ["9 März 2026", "Apr 1, 2026"],
    ],
)
def test_visits_are_put_in_order_of_time(labels):
    visits, _ = visits_in({"c": [f"c/P/{label}/a.wav" for label in reversed(labels)]}, "{patient}/{date}", None)
    (course,) = courses_of(visits, [])
    assert [visit.path[4:] for visit in course.dated] == labels


def test_visits_in_no_known_order_are_not_compared(put):
    put("clinic/P/blue"), put("clinic/P/green")
    assert all("no_match" in row["flags"] and not row["before"] for row in rows(*TREE))


@given(
    st.dates(date(1930, 1, 1), date(2026, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%Y%m%d", "%d.%m.%Y", "%d-%b-%Y", "%d/%m/%Y"]),
)
def test_a_date_is_read_rightly_or_refused(day, form):
    text = day.strftime(form)
    assert read_dates([text], "dmy", "") == {text: day}
    if "/" in form and day.month != day.day <= 12:
        with pytest.raises(ConfigError, match="--date-order"):
            read_dates([text], None, "")
    else:
        assert read_dates([text], None, "") == {text: day}


@pytest.mark.parametrize(
    ("names", "visit", "before", "word"),
    [
        ("pre/P01 pre/P02", "post/P01", "pre/P01", ""),
        ("pre/P1 pre/P11", "post/P1", "pre/P1", ""),
        ("P01_pre.wav P02_pre.wav", "P01_post.wav", "P01_pre.wav", ""),
        ("P01_booth.wav P02_booth.wav", "P01_phone.wav", "P01_booth.wav", ""),
        ("P1/2026-03-02 P1/2026-01-05 P1/2026-09-01 P2/2026-04-01", "P1/2026-05-04", "P1/2026-03-02", ""),
        ("march april", "may", "april", ""),
        ("c\\sub-01\\ses-a c\\sub-02\\ses-a", "c/sub-01/ses-b", "c\\sub-01\\ses-a", ""),
        ("pre/P01 pre/P02", "post/P03", "", "no_match"),
        ("pre/P01 pre/P02", "today", "", "no_match"),
        ("pre/Anna_Smith pre/Bob_Smith", "post/Anna_Jones", "", "no_match"),
        ("north/P01 south/P01", "post/P01", "", "no_match"),
        ("P01/1 P01/2", "P02/2", "", "no_match"),
        ("pre/P01! pre/P02", "post/P01", "", "no_match"),
        ("pre/P02", "post/P01", "pre/P02", "other_patient"),
        ("Smith/2026-01-05", "Jones/2026-03-02", "Smith/2026-01-05", "other_patient"),
    ],
)
def test_a_visit_is_matched_with_its_own_rows_or_says_why_not(tmp_path, names, visit, before, word):
    """A name with ! is that of a row that failed."""
    lines = [f"{name.strip('!')},{'' if '!' in name else 2}" for name in names.split()]
    (tmp_path / "x.csv").write_text("\n".join(["file,avqi", *lines]))
    past = past_of(Case(visit), [EarlierTable("x.csv")], is_alone=True)
    assert (past.visits[-1].file if past.visits else "", "".join(each.code for each in past.findings)) == (before, word)


def test_an_only_row_of_another_voice_is_told(put):
    put("march", WOMAN), put("may")
    run("visit", "march", "-o", "x.csv")
    (row,) = rows("visit", "may", "--before", "x.csv")
    assert "other_patient" in row["flags"]
    assert "210 Hz" in row["message"]


def test_sheets_of_one_date_do_not_replace_each_other(clinic, put, tmp_path):
    put("clinic/P2/2026-03-02")
    for patient in ("P1", "P2"):
        assert run("visit", f"clinic/{patient}/2026-03-02", "--plot", "sheets").code == 0
    assert sorted(path.name for path in tmp_path.glob("sheets/*")) == ["P1_2026-03-02.pdf", "P2_2026-03-02.pdf"]


def test_a_number_that_a_spreadsheet_has_damaged_is_refused(tmp_path):
    (tmp_path / "x.csv").write_text("file;vowel_f0_median_hz\nmarch;1215009\n")
    for words in (("visit", STEADY, "--before", "x.csv"), ("norms", "x.csv"), ("compare", "x.csv", "x.csv")):
        outcome = run(*words)
        assert outcome.code == 2
        assert "line 2: vowel_f0_median_hz is 1215009" in outcome.err
        assert "comma" in outcome.err


def test_levels_are_converted_or_not_compared():
    measure, now = JUDGED_MEASURES["spl_max_db"], {"spl_max_db": 90, "spl_weighting": "C", "spl_distance_cm": 30}
    near = now | {"spl_max_db": 105.56, "spl_distance_cm": 5}
    assert compared(measure, stored(**near), stored(**now))[0].value == pytest.approx(90, abs=0.01)
    for then in (now | {"spl_weighting": "A"}, now | {"spl_distance_cm": 200}):
        assert change_of(measure, stored(**then), stored(**now)) == "not_comparable"
    assert change_of(JUDGED_MEASURES["dsi"], stored(dsi=0, spl_weighting="A"), stored(**now, dsi=5)) == "not_comparable"


def test_a_table_past_the_limits_is_refused_at_once(tmp_path):
    with (tmp_path / "long.csv").open("wb") as file:
        file.truncate(129 << 20)
    (tmp_path / "wide.csv").write_text("file,avqi" + "".join(f",c{k}" for k in range(998)) + "\nx,1" * 20_000)
    assert "128 MiB" in run("visit", STEADY, "--before", "long.csv").err
    assert "15,000,000 cells" in run("visit", STEADY, "--before", "wide.csv").err


def test_the_stored_samples_still_open(put):
    samples = ROOT / "tests/stored/0.3.0"
    put("clinic/P01/2026-09-01")
    (row,) = rows(*TREE, "--before", samples / "clinic.csv", "--patients", samples / "patients.csv")
    assert (row["before"], row["sex"], row["age"]) == ("clinic/P01/2026-05-04", "m", "65")
    assert [float(row["change_vowel_jitter_local_pct"]) < -2 for row in table(samples / "study.csv")] == [True]
