"""A fault spoils what was measured on its own sound, and nothing else."""

import shutil

import numpy as np
import pytest
import soundfile
from conftest import SAMPLES, rows, run, stored, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import voicereport
from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.rows import findings_cells, from_row, row_of
from voicereport.columns import as_stored
from voicereport.findings.finding import finding
from voicereport.findings.rules import Kind
from voicereport.findings.table import RULES

RATE = 22050
READING = soundfile.read(SAMPLES / "visit/reading.flac")[0]
ROUGH = 0.3 * vowel(duration_s=3.6, f0_hz=105, jitter_pct=3, shimmer_pct=10, snr_db=30).sound
NOISE = np.random.default_rng(0).standard_normal(10 * RATE)


def noisy(samples, snr_db):
    padded = np.pad(samples, RATE // 2)
    return padded + NOISE[: padded.size] * samples.std() * 10 ** (-snr_db / 20)


def with_gap(samples, at_s, length_s=0.03, rate=RATE):
    return samples * (np.abs(np.arange(samples.size) / rate - at_s) > length_s / 2)


@pytest.fixture
def visit(write, tmp_path):
    def assessed(name, a=ROUGH, reading=READING, reading_rate=RATE, **options):
        write(f"{name}/a.wav", a)
        write(f"{name}/reading.wav", reading, reading_rate)
        return voicereport.assess(tmp_path / name, norms="adults", sex="m", **options)

    return assessed


def verdicts(assessment, task):
    return {name: each.verdict for name, each in assessment.judgements.items() if each.measurement.tasks == (task,)}


@pytest.mark.parametrize(
    ("code", "reading", "rate"),
    [
        ("low_rate", signal.resample_poly(READING, 160, 441), 8000),
        ("clipped", np.clip(60 * READING, -1, 1), RATE),
        ("noisy", noisy(READING, 20), RATE),
        ("dropouts", with_gap(READING, np.abs(READING).argmax() / RATE), RATE),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_of_the_reading_leaves_the_vowel_its_verdicts(visit, code, reading, rate):
    clean, faulty = visit("clean"), visit("faulty", reading=reading, reading_rate=rate)
    assert list(verdicts(clean, "vowel").values()).count("outside") >= 6
    assert verdicts(faulty, "vowel") == verdicts(clean, "vowel")
    assert [each.tasks for each in faulty.findings if each.code == code] == [{"speech"}]
    assert code not in {each.code for each in faulty.measurements["jitter_local_pct"].findings}
    assert faulty.judgements["speech_cpps_db"].verdict == ("within" if code == "noisy" else "not_judged")


def test_a_noisy_reading_does_not_flatter_a_well_recorded_vowel(visit):
    row = visit("faulty", reading=noisy(READING, 12)).row()
    assert (row["recording_grade"], row["task_grades"].split(";")[0]) == ("fair", "vowel=good")
    assert row["vowel_hnr_close_db"] == pytest.approx(row["vowel_hnr_db"])
    assert row["speech_cpps_close_db"] > row["speech_cpps_db"] + 1


def test_a_fault_of_the_vowel_leaves_the_reading_its_verdicts(visit):
    faulty = visit("faulty", a=np.clip(30 * ROUGH, -1, 1))
    assert verdicts(faulty, "speech") == verdicts(visit("clean"), "speech")
    assert [faulty.judgements[name].reason for name in ("avqi", "hnr_db")] == ["clipped", "clipped"]
    assert faulty.row()["clipped_in"] == "vowel"


def test_a_file_that_is_left_out_spoils_nothing_and_asks_for_nothing(visit, write):
    write("coughed/cough.mp3", 0.1 * np.pad(NOISE[: RATE // 4], RATE // 2), format="MP3")
    clean, coughed = visit("clean").row(), visit("coughed").row()
    assert "lossy" in coughed["flags"]
    assert "lossy=none" in coughed["flag_reach"]
    for column in ("outside_norms", "not_judged", "attention", "recording_grade"):
        assert coughed[column] == clean[column]


def test_a_fault_that_lasts_reaches_every_task_of_its_file(write):
    uncut = signal.resample_poly(np.concatenate([np.pad(each, RATE) for each in (ROUGH, READING)]), 160, 441)
    assessment = voicereport.assess(write("uncut.wav", uncut, 8000), norms="adults")
    assert [assessment.judgements[name].reason for name in ("hnr_db", "speech_cpps_db")] == ["low_rate", "low_rate"]


def test_noise_reaches_the_softest_voice_where_it_cannot_be_looked_for_and_lost_sound_only_its_own_task(
    tmp_path, write
):
    folder = shutil.copytree(SAMPLES / "visit", tmp_path / "visit", ignore=shutil.ignore_patterns("a_*", "mpt*"))
    write("visit/a.wav", noisy(ROUGH, 20))
    held, rate = soundfile.read(SAMPLES / "visit/mpt.flac")
    write("visit/mpt.wav", with_gap(held, 5, rate=rate), rate)
    assessment = voicereport.assess(folder, calibration=voicereport.calibrate(115))
    measurements = assessment.measurements
    assert "noisy" in assessment.row()["attention"]
    assert measurements["spl_min_db"].spoiled_by() == ["noisy"]
    assert measurements["mpt_s"].spoiled_by() == ["dropouts"]
    assert measurements["speech_cpps_db"].spoiled_by() == []
    assert measurements["jitter_local_pct"].spoiled_by() == []


@pytest.mark.parametrize("measures", ["jitter,shimmer,hnr", "cpps", "f0"])
@pytest.mark.parametrize(
    ("code", "sound", "rate"),
    [
        ("clipped", np.clip(9 * vowel().sound, -1, 1), RATE),
        ("noisy", noisy(vowel().sound, 20), RATE),
        ("dropouts", with_gap(vowel().sound, 0.6), RATE),
        ("low_rate", vowel(rate_hz=8000).sound, 8000),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_no_choice_of_measures_hides_a_fault(write, measures, code, sound, rate):
    path = write("x.wav", sound, rate)
    for pipeline in ("default", "praat"):
        row = voicereport.report(path, pipeline=pipeline, overrides={"measures": measures}, norms="adults")
        assert code in row["attention"].split(";")
        assert measures == "f0" or row["not_judged"]


def test_praats_numbers_come_with_a_warning_of_clipping(write):
    (row,) = rows("report", write("x.wav", np.clip(9 * vowel().sound, -1, 1)), "--pipeline", "praat")
    assert (row["status"], row["attention"]) == ("warning", "clipped")


def test_the_three_kinds(write):
    short, irregular = vowel(duration_s=2.4).sound, vowel(duration_s=3.6, jitter_pct=9).sound
    noted, voiced = (
        voicereport.visit(write(f"{at}.wav", np.concatenate([np.pad(each, RATE), READING])))
        for at, each in enumerate((short, irregular))
    )
    assert (noted["flags"], noted["attention"], noted["voice_findings"]) == ("short", None, None)
    assert (voiced["attention"], voiced["voice_findings"]) == (None, "irregular")
    assert voicereport.visit(SAMPLES / "visit/reading.flac")["attention"] == "no_vowel"


def test_a_stored_table_keeps_the_reach_and_an_older_one_has_none(visit):
    assessment = visit("faulty", reading=np.clip(60 * READING, -1, 1))
    row = as_stored(assessment.row(), assessment._job.columns)
    again = from_row(row, assessment._job.assessor.groups)
    for name, measurement in assessment.measurements.items():
        assert again.measurements[name].spoiled_by() == measurement.spoiled_by()
    assert {name: row_of(again)[name] for name in row} == row
    assert stored(flags="low_rate", vowel_hnr_db=20).measurement(JUDGED_MEASURES["hnr_db"]).spoiled_by() == ["low_rate"]


@given(
    st.dictionaries(
        st.sampled_from(list(RULES)), st.none() | st.frozensets(st.sampled_from(["vowel", "speech", "mpt"]))
    )
)
def test_any_findings_come_back_from_their_cells(reaches):
    findings = [finding(code) if tasks is None else finding(code).reaching(tasks) for code, tasks in reaches.items()]
    again = stored(revisions="hnr=0.2.0", **findings_cells(findings)).findings
    assert [(each.code, each.tasks) for each in again] == list(reaches.items())
    assert [each.kind is Kind.ATTENTION for each in again] == [each.kind is Kind.ATTENTION for each in findings]


def test_every_fault_that_spoils_says_why_in_a_few_words():
    assert all(rule.reason for rule in RULES.values() if rule.spoils)


def test_a_table_with_a_flag_of_a_later_release_still_opens(tmp_path):
    (tmp_path / "x.csv").write_text("file,flags,vowel_hnr_db\nmarch,future;clipped,3\n")
    assert run("visit", SAMPLES / "synthetic_steady.wav", "--before", tmp_path / "x.csv").code == 0


@pytest.mark.parametrize("faulty", ["speech", "vowel"])
@pytest.mark.parametrize("code", ["dropouts", "noisy"])
def test_avqi_tells_the_faults_of_either_file(write, faulty, code):
    sounds = {"speech": READING, "vowel": ROUGH}
    sound = sounds[faulty]
    sounds[faulty] = noisy(sound, 20) if code == "noisy" else with_gap(sound, np.abs(sound).argmax() / RATE)
    assessment = voicereport.avqi(*(write(f"{name}.wav", samples) for name, samples in sounds.items()))
    assert [(each.code, each.file.endswith(f"{faulty}.wav")) for each in assessment.findings] == [(code, True)]


def test_a_skipped_file_does_not_take_its_copy_along(write, tmp_path):
    write("visit/a.wav", ROUGH)
    write("visit/a_practice.wav", 1.5 * ROUGH)
    write("visit/reading.wav", READING)
    row = voicereport.visit(tmp_path / "visit")
    assert (row["vowel_takes"], row["left_out"]) == (1, "a_practice.wav (a copy of a.wav)")
