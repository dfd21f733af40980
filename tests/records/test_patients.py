import openpyxl
import pytest
from conftest import SAMPLES, rows, run

from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.person import Person
from voicereport.errors import ConfigError
from voicereport.judging.norms import locate, read_norms
from voicereport.records.patients import read_patients
from voicereport.records.people import Spelling


@pytest.fixture
def read(tmp_path):
    def from_text(text, **spelling):
        (tmp_path / "people.csv").write_text(text, "utf-8")
        return read_patients(str(tmp_path / "people.csv"), Spelling(**spelling))

    return from_text


def who(patients, name, day="2026-03-02"):
    person, findings = patients.about("", name, day)
    return person.sex, person.age, bool(findings)


@pytest.mark.parametrize(
    "text",
    [
        "id,sex,age\nP1,f,8\n",
        "Patient list\n\nPatient ID | Gender | Age (years)\np1|Female|8,5\n",
        "participant_id\tsex\tage\nsub-P1\tF\t8;11\n",
        "Name;Geschlecht;Geburtsdatum\nP1;w;03.03.2017\n",
        "patient,sex,DOB\nP1,f,03/02/2018\nP2,m,12/31/1970\n",
        "id,date,sex,age\nP1,2025-01-01,f,7\nP1,2026-03-02,f,8\n",
        "id,sexo,edad\nP1,Mujer,8 años\n",
    ],
)
def test_a_table_as_people_keep_it(read, text):
    assert who(read(text), "P1") == ("f", 8, False)


def test_a_workbook_that_has_lost_its_zeros(tmp_path):
    book = openpyxl.Workbook()
    for line in (["Study"], ["id", "sex", "age"], [7, "m", 41]):
        book.active.append(line)
    book.save(tmp_path / "people.xlsx")
    assert who(read_patients(str(tmp_path / "people.xlsx"), Spelling()), "007") == ("m", 41, False)


@pytest.mark.parametrize(("first", "second"), ["MH", "MV", "12", "01"])
def test_a_code_of_either_sex_is_never_guessed(read, first, second):
    text = f"id,sex\nA,{first}\nB,{second}\n"
    with pytest.raises(ConfigError, match=f"(?=.*{first})(?=.*{second}).*--sex-codes"):
        read(text)
    patients = read(text, sex_codes=f"{first}=f,{second}=m")
    assert [who(patients, name)[0] for name in "AB"] == ["f", "m"]


def test_what_is_not_understood_is_named_and_flagged(read):
    patients = read("id,sex,age\nA,x,40\nB,f,old\nC,n/a,\n")
    assert "sex x; age old" in patients.notes[0]
    assert [who(patients, name) for name in "ABCD"] == [
        (None, 40, True),
        ("f", None, True),
        (None, None, False),
        (None, None, True),
    ]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("id,sex\nA,f\nA,m\n", "lines 2 and 3"),
        ("sex,age\nf,3\n", "participant_id"),
        ("id,dob\nA,01/02/1990", "date-order"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(read, text, told):
    with pytest.raises(ConfigError, match=told):
        read(text)


def test_a_report_takes_the_table_too(tmp_path):
    (tmp_path / "people.csv").write_text("id,sex,age\nsynthetic_steady,f,30\nsynthetic_rough,m,9\n")
    paths = (SAMPLES / f"synthetic_{name}.wav" for name in ("steady", "rough"))
    woman, boy = rows("report", *paths, "--patients", tmp_path / "people.csv", "--norms", "adults")
    assert woman["outside_norms"] == "f0_median_hz"
    assert not boy["outside_norms"]
    assert "hnr_db" in boy["not_judged"]
    out = run("visit", SAMPLES / "visit", "--norms", "adults", "--age", 8).out
    assert "no range for this age" in out
    assert "children aged 6 to 11" in " ".join(out.split())


@pytest.mark.parametrize(
    ("sex", "age", "within", "outside"),
    [("m", 8, 250, 120), ("f", 15, 215, 110), ("f", 60, 150, 280), ("m", 25, 115, 220), ("f", 25, 210, 115)],
)
def test_the_pitch_of_speech_by_sex_and_age(sex, age, within, outside):
    own = read_norms(locate("adults")).range_for(JUDGED_MEASURES["speech_f0_mean_hz"], Person(sex, age))
    assert own.holds(within)
    assert not own.holds(outside)


@pytest.mark.parametrize("person", [Person("m", 14), Person("f", 4), Person(None, 15)])
def test_no_range_where_there_is_no_data(person):
    assert read_norms(locate("adults")).range_for(JUDGED_MEASURES["speech_f0_mean_hz"], person) is None
