"""Recordings of over three minutes, which are read and analysed in stretches."""

import subprocess
import sys
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from conftest import rows, run, vowel

import voicereport
from voicereport.analysis.chunks import at_pauses
from voicereport.analyzers.cycles import praat_pulses
from voicereport.analyzers.pitch import praat_pitch
from voicereport.audio import memory, sndfile
from voicereport.audio.decode import decode
from voicereport.audio.on_disk import LONG_S
from voicereport.batch import spreading, workers
from voicereport.output.delimited import CsvWriter
from voicereport.simulation import syllables

RATE = 8000
SECONDS = LONG_S + 5


def noise(seconds, level=1e-4):
    return level * np.random.default_rng(0).standard_normal(round(seconds * RATE))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Speech; the same 17 s later; and the same with a sustained /a/ and a lasting vowel beside an EGG."""
    path = tmp_path_factory.mktemp("long")
    sentences = [
        np.append(syllables.synthesise(syllables.SyllableSettings(rate_hz=RATE, seed=k)).sound, np.zeros(2500 + k))
        for k in range(7)
    ]
    speech = np.resize(np.concatenate(sentences), SECONDS * RATE) + noise(SECONDS)
    held = vowel(rate_hz=RATE, duration_s=3, jitter_pct=1, f0_hz=200).sound
    lasting = vowel(rate_hz=RATE, duration_s=37, jitter_pct=1, oq=0.6)
    soundfile.write(path / "speech.wav", speech, RATE)
    soundfile.write(path / "later.wav", np.append(noise(17), speech), RATE)
    soundfile.write(path / "visit.flac", np.concatenate([speech, noise(2), held, noise(2)]), RATE)
    soundfile.write(path / "lasting.wav", np.tile(np.column_stack([-lasting.contact(), lasting.sound]), (5, 1)), RATE)
    return path


def numbers(table, name):
    return np.array([float(row[name] or "nan") for row in table])


def assert_alike(found, whole):
    assert found["flags"] == whole["flags"]
    assert found["part"] == whole["part"]
    for name, share in (("f0_median_hz", 0.002), ("cycles", 0.01), ("jitter_local_pct", 0.03), ("hnr_db", 0.005)):
        assert found[name] == pytest.approx(whole[name], rel=share), name
    for name in ("cpps_db", "cpps_span_db"):
        assert found[name] == pytest.approx(whole[name], abs=0.02)


@pytest.mark.parametrize("name", ["speech.wav", "visit.flac", "lasting.wav"])
def test_a_report_in_stretches_is_that_of_the_whole(folder, name):
    found, whole = voicereport.report(folder / name), voicereport.report(voicereport.load(folder / name))
    assert_alike(found, whole)
    assert (found["channels"], found["egg_oq"]) == (whole["channels"], pytest.approx(whole["egg_oq"], abs=0.005))
    if name == "visit.flac":
        assert found["jitter_local_pct"] == whole["jitter_local_pct"] == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize("command", ["cycles", "gci"])
def test_marks_do_not_depend_on_where_the_cuts_fall(folder, command):
    early, late = (numbers(rows(command, folder / name), "time_s") for name in ("speech.wav", "later.wav"))
    nearest = late[np.rint(np.interp(early + 17, late, np.arange(late.size))).astype(int)]
    assert np.all(np.diff(early) > 0)
    assert late.size == pytest.approx(early.size, rel=0.005)
    assert np.mean(np.abs(nearest - 17 - early) < 1e-4) > 0.98


def test_every_frame_comes_once_and_as_it_is_found(folder, monkeypatch):
    writes, write = [], CsvWriter.write
    monkeypatch.setattr(CsvWriter, "write", lambda self, results: writes.append(1) or write(self, results))
    table = rows("pitch", folder / "lasting.wav")
    assert numbers(table, "time_s") == pytest.approx(np.arange(len(table)) * 0.005, abs=1e-6)
    assert len(table) == 185 * 200 + 1
    assert len(writes) > 3
    assert np.mean(np.abs(numbers(table, "f0_hz") / 120 - 1) < 0.05) > 0.99


def test_any_number_of_cores_gives_the_same_bytes(folder):
    assert len({run("gci", folder / "speech.wav", "--format", "json", "--jobs", jobs).out for jobs in (1, 3)}) == 1


def test_cuts_fall_in_pauses_and_leave_nothing_out():
    levels = np.zeros(20_000)
    levels[[4400, 8100, 12_900, 16_500] + np.arange(-40, 40)[:, None]] = -50
    spans = at_pauses(levels)
    assert [each.end_s for each in spans[:-1]] == pytest.approx([44, 81, 129, 165], abs=0.25)
    assert [each.start_s for each in spans] == [-np.inf, *(each.end_s for each in spans[:-1])]


def test_a_part_is_all_that_is_read(folder, write, monkeypatch):
    read, take = [], sndfile._InFile.__getitem__
    monkeypatch.setattr(
        sndfile._InFile, "__getitem__", lambda self, at: read.append(at.stop - at.start) or take(self, at)
    )
    (row,) = rows("report", folder / "speech.wav", "--start", 100, "--end", 104)
    assert sum(read) == 4 * RATE
    assert float(row["duration_s"]) == SECONDS
    alone = write("cut.wav", soundfile.read(folder / "speech.wav", start=100 * RATE, stop=104 * RATE)[0], RATE)
    assert row["jitter_local_pct"] == rows("report", alone)[0]["jitter_local_pct"] != ""


def test_memory_does_not_follow_the_samples(write):
    peaks = []
    for minutes in (4, 8):
        path = write("quiet.wav", np.resize(noise(7), minutes * 60 * 16000), 16000)
        tracemalloc.start()
        assert run("gci", path, "--jobs", 1).code == 0
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 0.15 * (4 * 60 * 16000 * 4)


def test_memory_does_not_follow_the_number_of_files(folder):
    peaks = []
    for count in (1, 4):
        tracemalloc.start()
        rows("report", *[folder / "speech.wav"] * count, "--end", 30, "--jobs", 1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize("words", [("cycles", "--method", "praat"), ("sff", "--series", "impulses")])
def test_what_holds_the_whole_is_refused_without_the_memory(folder, monkeypatch, words):
    monkeypatch.setattr(memory, "free_bytes", lambda: 50 << 20)
    outcome = run(*words, folder / "speech.wav", "--format", "csv")
    assert outcome.code == 1
    assert "50 MiB are free" in outcome.out + outcome.err
    assert run(*words, folder / "speech.wav", "--end", 2).code == 0


def test_a_voice_report_does_not_hold_the_whole(folder, monkeypatch):
    """Sections of 20 s fit in the memory, and give the numbers that one section of it all does."""
    words = "report", folder / "later.wav", "--pipeline", "praat"
    for module in (praat_pitch, praat_pulses):
        monkeypatch.setattr(module, "SECTION_S", 2 * LONG_S)
    whole = voicereport.report(voicereport.load(folder / "later.wav"), pipeline="praat")
    for module in (praat_pitch, praat_pulses):
        monkeypatch.setattr(module, "SECTION_S", 20)
    monkeypatch.setattr(memory, "free_bytes", lambda: 50 << 20)
    (row,) = rows(*words)
    measured = {name: value for name, value in whole.items() if isinstance(value, int | float)}
    assert measured["jitter_local_pct"] > 0
    assert {name: float(row[name]) for name in measured} == pytest.approx(measured, rel=1e-5)


def test_the_free_memory_is_known():
    assert 1 << 20 < memory.free_bytes() < 1 << 50


def test_a_long_visit(folder, tmp_path):
    """Its speech is one phrase in a loop, which counts as speech only if a user says so."""
    (row,) = rows("visit", folder / "visit.flac")
    assert row["vowel_takes"] == "1"
    assert "repeated syllables" in row["used"]
    (tmp_path / "visit.TextGrid").write_text(
        '"ooTextFile" "TextGrid" 0 192 <exists> 1 "IntervalTier" "parts" 0 192 2 0 185 "speech" 187 190 "a"'
    )
    given = "--textgrids", tmp_path, "--spl-offset", 100, "--plot", tmp_path / "x.png"
    (row,) = rows("visit", folder / "visit.flac", *given)
    assert float(row["vowel_jitter_local_pct"]) == pytest.approx(1, rel=0.1)
    assert float(row["speech_s"]) > LONG_S
    whole = voicereport.report(voicereport.load(folder / "speech.wav", calibration=voicereport.calibrate(100)))
    assert float(row["speech_f0_mean_hz"]) == pytest.approx(whole["f0_mean_hz"], rel=0.002)
    assert float(row["speech_spl_db"]) == pytest.approx(whole["spl_db"], abs=0.1)


@pytest.mark.parametrize("kind", ["OGG", "MP3", "unsized"])
def test_what_can_only_be_decoded_in_order_is_unpacked_to_disk(folder, tmp_path, kind):
    sound, path = soundfile.read(folder / "speech.wav", dtype="float32")[0], tmp_path / "x"
    if kind == "unsized":
        content = (folder / "speech.wav").read_bytes()
        path.write_bytes(content[:40] + bytes(4) + content[44:])
    else:
        with soundfile.SoundFile(path, "w", RATE, 1, format=kind) as file:
            for block in np.array_split(sound, 100):
                file.write(block)
    found, part = decode(str(path)).samples, slice(150 * RATE, 155 * RATE)
    assert not isinstance(found, np.ndarray)
    assert len(found) == sound.size
    assert np.corrcoef(found[part][:, 0], sound[part])[0, 1] > 0.95


def test_a_long_stream(folder):
    words = [sys.executable, "-P", "-m", "voicereport", "parts", "--format", "csv"]
    piped = subprocess.run([*words, "-"], input=(folder / "visit.flac").read_bytes(), capture_output=True, check=True)
    assert piped.stdout.decode().splitlines()[-1].split(",")[5:8] == ["vowel", "a", "true"]


def test_damage_in_a_long_file_is_told(folder, tmp_path, write):
    content = bytearray((folder / "visit.flac").read_bytes())
    content[len(content) // 2 : len(content) // 2 + 3000] = bytes(3000)
    (tmp_path / "x.flac").write_bytes(content)
    assert decode(str(tmp_path / "x.flac")).gaps
    outcome = run(
        "pitch", write("nan.wav", np.append(noise(SECONDS), np.nan), RATE, subtype="FLOAT"), "--format", "csv"
    )
    assert outcome.code == 1
    assert "NaN" in outcome.err
    assert not outcome.rows


def test_long_silence_has_no_voice(write):
    path = write("silent.wav", np.zeros(SECONDS * RATE), RATE)
    assert "no_voice" in rows("report", path)[0]["flags"]
    assert "silent" in run("cycles", path).err


def test_stretches_reach_workers_that_are_not_forked(folder, monkeypatch):
    forked = run("report", folder / "lasting.wav", "--format", "csv", "--jobs", 1).out
    elsewhere = SimpleNamespace(platform="darwin")
    for module in (workers, spreading):
        monkeypatch.setattr(module, "sys", elsewhere)
    assert run("report", folder / "lasting.wav", "--format", "csv", "--jobs", 2).out == forked


def test_formants_of_a_long_recording_are_those_of_its_parts(folder):
    (whole,), (part,) = (
        rows("report", folder / "speech.wav", "--pipeline", "phonetics", *more) for more in ((), ("--end", 100))
    )
    assert float(whole["f2_hz"]) == pytest.approx(float(part["f2_hz"]), rel=0.05)
    times = [float(row["time_s"]) for row in rows("formants", folder / "speech.wav")]
    assert times[-1] > LONG_S
    assert np.diff(times).min() > 0.0099
