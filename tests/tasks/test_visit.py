"""A visit with known levels, times and pitches, and what becomes of bad ones."""

import shutil

import numpy as np
import pytest
import soundfile
import soxr
from conftest import SAMPLES, rows, run, sentence, vowel

import voicereport

RATE = 22050
OFFSET = ("--spl-offset", 120)


def at_level(sound, level_db):
    """With half a second of quiet on each side."""
    voiced = sound[np.abs(sound) > 0][1000:-1000]
    padded = np.pad(sound / voiced.std() * 10 ** ((level_db - 120) / 20), RATE // 2)
    return padded + np.random.default_rng(0).normal(0, 1e-5, padded.size)


@pytest.fixture(scope="module")
def tasks():
    return {
        "a_1": at_level(vowel(f0_hz=128, jitter_pct=0.4, duration_s=3.2).sound, 75),
        "a_2": at_level(vowel(f0_hz=130, jitter_pct=0.5, duration_s=3.2).sound, 75),
        "a_3": at_level(vowel(f0_hz=150, jitter_pct=1.5, duration_s=2).sound, 75),
        "reading": at_level(sentence(), 70),
        "MPT 1": at_level(vowel(duration_s=4.08).sound, 72),
        "mpt2": at_level(vowel(duration_s=6.08).sound, 72),
        "a-soft": at_level(vowel(duration_s=2, snr_db=25).sound, 55),
        "loud": at_level(vowel(duration_s=2, f0_hz=180).sound, 98),
        "glide": at_level(vowel(f0_hz=90, glide_st=34, duration_s=3).sound, 80),
    }


@pytest.fixture(scope="module")
def patient(tmp_path_factory, tasks):
    folder = tmp_path_factory.mktemp("patient")
    for name, sound in tasks.items():
        soundfile.write(folder / f"{name}.wav", sound, RATE, "FLOAT")
    return folder


@pytest.fixture
def some(tmp_path, patient):
    def folder_of(*names):
        (tmp_path / "some").mkdir()
        for name in names:
            shutil.copy(patient / f"{name}.wav", tmp_path / "some")
        return tmp_path / "some"

    return folder_of


def assert_known(row):
    highest = 90 * 2 ** (34 / 12)
    wanted = {
        "vowel_takes": (3, 0),
        "vowel_f0_median_hz": (130, 0.5),
        "vowel_jitter_local_pct": (0.5, 0.05),
        "vowel_spl_db": (75, 0.3),
        "mpt_s": (6, 0.1),
        "f0_lowest_hz": (90, 2),
        "f0_highest_hz": (highest, 0.02 * highest),
        "spl_min_db": (55, 0.4),
        "spl_max_db": (98, 0.4),
        "speech_spl_db": (70, 1),
        "speech_f0_mean_hz": (163, 12),
        "dsi": (1.127 + 0.164 * 6 - 0.038 * 55 + 0.0053 * highest - 5.3 * float(row["dsi_ppq5_pct"]), 0.1),
    }
    assert {name: float(row[name]) for name in wanted} == {
        name: pytest.approx(value, abs=slack) for name, (value, slack) in wanted.items()
    }
    assert float(row["dsi_ppq5_pct"]) == pytest.approx(0.28, abs=0.08)
    assert row["avqi"]
    assert row["abi"]
    assert (row["status"], row["missing"], row["spl_weighting"]) == ("ok", "", "C")


def test_a_folder_of_tasks_with_its_calibration_among_them(some, tasks):
    folder = some(*tasks)
    soundfile.write(
        folder / "tone.wav", 2**0.5 * 10 ** (-26 / 20) * np.sin(np.arange(2 * RATE) * 2000 * np.pi / RATE), RATE
    )
    (row,) = rows("visit", folder, "--calibrate", f"{folder / 'tone.wav'}=94")
    assert float(row["spl_offset_db"]) == pytest.approx(120, abs=0.02)
    assert row["recordings"] == "9"
    assert_known(row)


def test_one_file_whose_textgrid_declares_the_tasks(write, tasks):
    path, edges = write("x.wav", np.concatenate(list(tasks.values())), subtype="FLOAT"), [0]
    for sound in tasks.values():
        edges.append(edges[-1] + sound.size / RATE)
    intervals = " ".join(f'{a} {b} "{name}"' for a, b, name in zip(edges, edges[1:], tasks, strict=False))
    words = f'"IntervalTier" "words" 0 {edges[-1]} 2 0 .9 "" .9 1.2 "low"'  # a transcript declares nothing
    path.with_suffix(".TextGrid").write_text(
        f'"ooTextFile" "TextGrid" 0 {edges[-1]} <exists> 2 "IntervalTier" "t" 0 {edges[-1]} 9 {intervals} {words}'
    )
    assert_known(rows("visit", path, *OFFSET)[0])


def test_an_unnamed_glide_counts_and_the_table_names_what_is_missing(write, tasks):
    path = write("Ms High.wav", np.concatenate([tasks["a_1"], *[tasks["reading"]] * 3, tasks["glide"]]))
    (row,) = rows("visit", path)
    assert row["avqi"]
    assert row["missing"] == "mpt;soft;loud;calibration"
    assert row["vowel_takes"] == "1"
    assert not any(row[name] for name in ("mpt_s", "dsi", "speech_spl_db"))
    assert float(row["f0_highest_hz"]) == pytest.approx(90 * 2 ** (34 / 12), rel=0.02)
    table = run("visit", path).out
    assert "mpt, for phonation time" in table
    assert "2.43, is the Dutch one" in table
    assert max(map(len, table.splitlines())) <= 80


def test_a_corrected_tier_of_parts_is_obeyed(write, tasks):
    path = write("x.wav", np.concatenate([tasks["a_3"], tasks["a_1"], tasks["reading"]]))
    run("parts", path, "-o", grid := path.with_suffix(".TextGrid"))
    grid.write_text(grid.read_text().replace('"a"', '"examiner"', 1))
    (row,) = rows("visit", path)
    assert (row["vowel_takes"], round(float(row["vowel_f0_median_hz"]))) == ("1", 128)


def test_words_in_another_language(some):
    folder = some("a-soft")
    (folder / "a-soft.wav").rename(folder / "a_HILJAA.wav")
    plain, finnish = (rows("visit", folder, *OFFSET, *more)[0] for more in ((), ("--set", "tasks.soft=hiljaa")))
    assert (plain["vowel_takes"], plain["spl_min_db"]) == ("1", "")
    assert float(finnish["spl_min_db"]) == pytest.approx(55, abs=0.4)
    assert plain["settings_hash"] != finnish["settings_hash"]


@pytest.mark.parametrize(("name", "top_hz"), [("a", 560), ("a", 630), ("a", 690), ("i", 840), ("u", 1000)])
def test_a_glide_is_tracked_to_its_top(write, name, top_hz):
    path = write(
        "glide.wav", at_level(vowel(vowel=name, f0_hz=95, glide_st=12 * np.log2(top_hz / 95), duration_s=4).sound, 80)
    )
    assert float(rows("visit", path)[0]["f0_highest_hz"]) == pytest.approx(top_hz, rel=0.02)
    assert float(rows("report", path, "--pipeline", "speech")[0]["f0_max_hz"]) < 1.03 * top_hz


@pytest.mark.parametrize(("name", "f0_hz"), [("a", 1100), ("i", 830), ("u", 960)])
def test_a_high_tone_is_not_read_at_its_first_formant(write, name, f0_hz):
    (row,) = rows("visit", write("high.wav", vowel(vowel=name, f0_hz=f0_hz).sound))
    assert float(row["f0_highest_hz"]) == pytest.approx(f0_hz, rel=0.01)


@pytest.mark.parametrize(
    ("names", "word", "kept"),
    [(["reading"], "no_vowel", "speech_cpps_db"), (["a_1"], "no_speech", "vowel_jitter_local_pct")],
)
def test_a_missing_half_costs_the_indices_only(some, names, word, kept):
    (row,) = rows("visit", some(*names))
    assert (row["flags"], row["avqi"], row["abi"]) == (word, "", "")
    assert row[kept]


def test_bad_files_cost_only_what_was_in_them(some, tmp_path):
    folder = some("a_1", "reading")
    (folder / "broken.wav").write_text("text")
    (folder / "a_1.TextGrid").write_text("text")
    soundfile.write(folder / "mpt.wav", np.zeros(9000), RATE)
    (tmp_path / "empty").mkdir()
    outcome = run("visit", tmp_path / "empty", folder, "--format", "csv")
    empty, row = outcome.rows
    assert (outcome.code, empty["status"], row["flags"]) == (1, "error", "unreadable;task_failed")
    assert row["avqi"]
    assert "broken.wav" in row["message"]
    assert "a_1.TextGrid" in row["message"]


def test_mixed_sample_rates(some, tasks):
    folder = some("a_1", "reading")
    (same,) = rows("visit", folder)
    soundfile.write(folder / "a_1.wav", soxr.resample(tasks["a_1"], RATE, 48000), 48000, "FLOAT")
    assert float(rows("visit", folder)[0]["avqi"]) == pytest.approx(float(same["avqi"]), abs=0.1)
    soundfile.write(folder / "a_1.wav", soxr.resample(tasks["a_1"], RATE, 16000), 16000, "FLOAT")
    (row,) = rows("visit", folder)
    assert (row["flags"], row["avqi"]) == ("no_index", "")
    assert "16000 Hz" in row["message"]
    assert row["vowel_hnr_db"]


@pytest.mark.parametrize("others", [(), ("a_1",)])
@pytest.mark.parametrize("fault", ["low_rate", "narrow_band", "noisy", "hum"])
def test_a_fault_in_a_file_of_speech_is_told_and_its_cpps_is_corrected_or_not_judged(some, tasks, fault, others):
    folder, sound = some("reading", *others), tasks["reading"]
    (clean,) = rows("visit", folder, "--norms", "adults")
    telephone = soxr.resample(sound, RATE, 8000)
    spoilt, rate = {
        "low_rate": (telephone, 8000),
        "narrow_band": (soxr.resample(telephone, 8000, RATE), RATE),
        "noisy": (sound + np.random.default_rng(1).normal(0, 0.15 * sound.std(), sound.size), RATE),
        "hum": (sound + 0.2 * sound.std() * np.sin(2 * np.pi * 50 / RATE * np.arange(sound.size)), RATE),
    }[fault]
    soundfile.write(folder / "reading.wav", spoilt, rate, "FLOAT")
    (row,) = rows("visit", folder, "--norms", "adults")
    assert fault in row["flags"].split(";")
    assert "Speech: " in row["message"]
    assert "speech_cpps_db" not in clean["not_judged"]
    if fault in ("low_rate", "narrow_band"):
        assert "speech_cpps_db" in row["not_judged"]
        assert not row["speech_cpps_close_db"]
    else:
        assert row["recording_grade"] != "good"
        assert float(row["speech_cpps_close_db"]) >= float(row["speech_cpps_db"])
        assert {"noisy": "quieter", "hum": "batteries"}[fault] in row["recording_advice"]


def test_an_aphonic_voice_keeps_its_cpps(corpora):
    (row,) = rows("visit", corpora / "pvqd/PT008.flac")
    assert float(row["vowel_cpps_span_db"]) < 4
    assert row["speech_cpps_db"]
    assert "no_voice" in row["flags"]
    assert not row["vowel_jitter_local_pct"]
    assert not row["vowel_f0_median_hz"]


def test_a_batch_resumes_checks_its_limits_and_compares(some, tmp_path, write, tasks):
    folder, path = some("a_1", "reading"), tmp_path / "visits.csv"
    words = "visit", f"{folder}/", write("b.wav", tasks["a_3"]), "--set", "limits.jitter_local_pct.max=1"
    assert run(*words, "-o", path, "--check", "--jobs", 2).code == 1
    whole = path.read_bytes()
    path.write_bytes(whole[:-40])
    assert run(*words, "-o", path, "--resume").code == 0
    assert path.read_bytes() == whole
    assert run("visit", folder, words[2], "-o", tmp_path / "new.xlsx").code == 0
    assert run("compare", path, tmp_path / "new.xlsx", "--tolerance", "avqi=0").code == 0
    assert [run("visit", folder, "--check", "--set", f"limits.avqi.max={limit}").code for limit in (-9, 9)] == [1, 0]
    assert rows("report", words[2], "--set", "limits.avqi.max=1")[0]["status"] == "ok"


def test_the_api_gives_the_commands_row(some):
    folder = some("a_1", "reading")
    row, (printed,) = voicereport.visit(folder, calibration=voicereport.calibrate(120)), rows("visit", folder, *OFFSET)
    assert list(row) == list(printed)
    assert row["settings_hash"] == printed["settings_hash"]
    assert row["abi"] == pytest.approx(float(printed["abi"]), abs=1e-4)


def test_each_visit_gets_its_page(tmp_path, write):
    assert run("visit", SAMPLES / "visit", write("x.wav", np.zeros(5)), "--plot", tmp_path / "pages").code == 0
    assert sorted(path.name for path in (tmp_path / "pages").iterdir()) == ["visit.pdf", "x.pdf"]


def test_a_whisper_has_no_speaking_pitch(corpora):
    (row,) = rows("visit", corpora / "pvqd/PT008.flac")
    assert row["speech_f0_mean_hz"] == ""
    assert float(row["speech_cpps_db"]) < 4
