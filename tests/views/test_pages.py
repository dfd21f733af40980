"""The HTML pages, in a real browser: hearing, zooming, correcting, and the index of a batch."""

import base64
import io
import json
import re
import shutil
import sys

import numpy as np
import pytest
import soundfile
from conftest import ROOT, SAMPLES, rows, run, save_corrections, sentence, vowel

from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.views.page import media

RATE = 22050
HOSTILE = "<img src=x onerror=alert(1)></script>&'"


def spaced(*sounds):
    joined = np.concatenate([np.pad(each, RATE // 2) for each in sounds])
    return joined + np.random.default_rng(0).normal(0, 5e-5, joined.size)


def data_of(path):
    return json.loads(re.search(r'id="data">(.*?)</script>', path.read_text("utf-8"), re.DOTALL)[1])


def numbers(row):
    return {name: cell for name, cell in row.items() if re.fullmatch(r"-?[\d.]+", cell)}


@pytest.fixture
def uncut(write, tmp_path):
    """Two takes of an /a/, speech, and an /i/; and its page."""
    takes = [vowel(duration_s=3.2, f0_hz=f0_hz, jitter_pct=0.5).sound for f0_hz in (165, 180)]
    path = write("in/visit.wav", spaced(*takes, sentence(), vowel(vowel="i", duration_s=2, snr_db=40).sound))
    (row,) = rows("visit", path, "--norms", "adults", "--plot", tmp_path / "page.html")
    return path, tmp_path / "page.html", row


def test_the_page_has_the_sheets_content_and_the_parts(uncut, open_page):
    _, file, row = uncut
    page = open_page(file)
    text = page.inner_text("body")
    for words in (
        "holds the patient's voice",
        f"{float(row['avqi']):.2f}",
        JUDGED_MEASURES["avqi"].meaning,
        "Vowel chart",
        "not a diagnosis",
    ):
        assert words in text
    assert page.locator(".use").all_inner_texts() == ["Used: /a/", "Used: /a/", "Used: speech", "Used: formants of /i/"]


def test_the_sound_is_the_recordings_and_the_marks_lie_on_its_cycles(write, steady, tmp_path):
    assert run("report", write("x.wav", steady.sound), "--plot", tmp_path / "x.html").code == 0
    (recording,) = data_of(tmp_path / "x.html")["recordings"]
    sound, rate = soundfile.read(io.BytesIO(base64.b64decode(recording["media"]["sound"])))
    original = np.interp(np.arange(sound.size) / rate, np.arange(steady.sound.size) / RATE, steady.sound)
    assert np.corrcoef(sound, original)[0, 1] > 0.995
    assert np.abs(np.subtract.outer(recording["marks"], steady.closures)).min(1).max() < 0.0006


def test_a_click_plays_a_part_and_the_keys_zoom_to_the_cycles(uncut, open_page):
    page = open_page(uncut[1])
    canvas, view = page.locator("canvas"), page.locator(".view")
    canvas.click(position={"x": 150, "y": 50})
    page.locator(".view", has_text="playing").wait_for()
    start_s, end_s, loudest = page.evaluate(
        "[playing.from_s, playing.to_s, playing.source.buffer.getChannelData(0).reduce((a, b) => Math.max(a, b))]"
    )
    assert [start_s, end_s] == pytest.approx([0.54, 3.66], abs=0.06)
    assert loudest > 0.3
    page.keyboard.press("Escape")
    for key in ("+", "ArrowLeft", "+", "+", "ArrowRight", "ArrowRight", "ArrowRight", "+", "+"):
        canvas.press(key)
    from_s, to_s, marks = map(float, re.findall(r"[\d.]+", view.inner_text()))
    assert marks == pytest.approx(180 * (to_s - from_s), abs=3)
    assert marks > 10
    canvas.press("0")
    assert "marked" not in view.inner_text()


@pytest.mark.parametrize(
    ("menu", "value", "expected"),
    [
        (".task", "skip", {"vowel_takes": "1", "vowel_f0_median_hz": 165}),
        (".speaker", "examiner", {"vowel_takes": "1", "vowel_f0_median_hz": 165}),
        (".task", "mpt", {"vowel_takes": "1", "mpt_s": 3.12}),
        (".task", "high", {"vowel_takes": "1", "f0_highest_hz": 180}),
    ],
)
def test_a_saved_correction_changes_the_row(uncut, open_page, menu, value, expected):
    path, file, before = uncut
    page = open_page(file)
    page.locator(menu).nth(1).select_option(value)
    save_corrections(page, path.parent)
    (after,) = rows("visit", path, "--plot", file)
    assert before["vowel_takes"] == "2"
    assert after["speech_cpps_db"] == before["speech_cpps_db"]
    assert {name: float(after[name]) for name in expected} == pytest.approx(
        {k: float(v) for k, v in expected.items()}, rel=0.02
    )
    assert open_page(file).locator(menu).nth(1).input_value() == value


def test_saving_with_no_change_changes_nothing_and_a_correction_overrules_a_name(tmp_path, open_page):
    folder = shutil.copytree(SAMPLES / "visit", tmp_path / "visit")
    (before,) = rows("visit", folder, "--spl-offset", 115, "--plot", tmp_path / "x.html")
    page = open_page(tmp_path / "x.html")
    names = page.locator(".recording h3").all_inner_texts()
    for at in range(len(names)):
        save_corrections(page, folder, at)
    assert numbers(rows("visit", folder, "--spl-offset", 115)[0]) == numbers(before)
    page.locator(".recording").nth(names.index("mpt.flac")).locator(".task").select_option("a")
    page.locator(".recording").nth(names.index("a_2.flac")).locator(".task").select_option("mpt")
    for name in ("mpt.flac", "a_2.flac"):
        save_corrections(page, folder, names.index(name))
    assert float(rows("visit", folder)[0]["mpt_s"]) < 4 < float(before["mpt_s"])


def test_a_report_reads_the_correction_too(uncut, open_page, tmp_path):
    path = uncut[0]
    assert run("report", path, "--plot", tmp_path / "r.html").code == 0
    page = open_page(tmp_path / "r.html")
    page.locator(".task").first.select_option("o")
    save_corrections(page, path.parent)
    assert [row["segment"] for row in rows("report", path, "--label", "a")] == ["4:a"]
    assert run("report", path, "--end", 4, "--plot", tmp_path / "part.html").code == 0
    assert not open_page(tmp_path / "part.html").locator("select").count()


def test_without_sound(uncut, open_page, tmp_path):
    assert run("visit", uncut[0], "--plot", tmp_path / "mute.html", "--no-sound").code == 0
    assert data_of(tmp_path / "mute.html")["recordings"][0]["media"]["sound"] is None
    page = open_page(tmp_path / "mute.html")
    page.get_by_role("button", name="Cycles").first.click()
    assert "cycles marked" in page.inner_text(".view")
    assert not page.get_by_role("button", name="Play").count()
    assert run("visit", uncut[0], "--plot", tmp_path / "x.pdf", "--no-sound").code == 2
    assert run("pitch", uncut[0], "--plot", tmp_path / "pitch.html").code == 2


def test_a_long_visit_stays_small_and_a_very_long_one_has_no_sound(write, tmp_path, monkeypatch):
    path = write("long.wav", spaced(*30 * [sentence(), vowel(duration_s=3, snr_db=25).sound]))
    assert run("visit", path, "--plot", tmp_path / "x.html").code == 0
    assert data_of(tmp_path / "x.html")["recordings"][0]["media"]["sound"]
    assert soundfile.info(path).duration > 180
    assert (tmp_path / "x.html").stat().st_size < 5e6
    monkeypatch.setattr(media, "LONGEST_SOUND_S", 100)
    assert run("report", path, "--plot", tmp_path / "x.html").code == 0
    assert "holds no sound" in (tmp_path / "x.html").read_text("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="its file names cannot hold these signs")
def test_names_and_titles_stay_text(write, steady, tmp_path, open_page):
    name = HOSTILE.replace("/", "") + "#?é"
    paths = write(f"in/{name}.wav", steady.sound), write("in/silent.wav", np.zeros(99))
    assert run("visit", *paths, "--plot", tmp_path / "all.html", "--title", HOSTILE).code == 0
    index = open_page(tmp_path / "all.html")
    assert index.inner_text("h1") == HOSTILE
    index.get_by_role("link", name=name).click()
    index.wait_for_selector("body[data-drawn]")
    assert index.inner_text(".recording h3") == f"{name}.wav"
    assert not index.locator("img").count()
    assert open_page(tmp_path / "all_pages/silent.html").locator("canvas").count() == 1


def test_it_fits_a_phone_and_prints(uncut, open_page):
    page = open_page(uncut[1], width=320)
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    page.emulate_media(media="print")
    assert page.locator("canvas").is_visible()
    assert not page.locator("select").first.is_visible()
    assert page.pdf().startswith(b"%PDF")


def test_the_index_sorts_filters_and_keeps_resumed_rows(tmp_path, open_page):
    (tmp_path / "broken.wav").write_bytes(b"RIFF")
    files = [*sorted(SAMPLES.glob("*.wav")), tmp_path / "broken.wav"]
    options = "--norms", "adults", "--plot", tmp_path / "all.html", "-o", tmp_path / "all.csv", "--resume"
    assert run("report", *files[:2], *options).code == 0
    assert run("report", *files, *options).code == 1
    page = open_page(tmp_path / "all.html")

    def shown():
        return [re.search(r"([a-z]+)\.wav", each)[1] for each in page.locator("tbody th:visible").all_inner_texts()]

    assert page.get_by_role("link").count() == 3
    page.get_by_role("button", name="Jit").press("Enter")
    assert shown() == ["steady", "egg", "rough", "broken"]
    page.get_by_role("button", name="Jit").press("Enter")
    assert shown() == ["rough", "egg", "steady", "broken"]
    page.select_option("#flag", "low_hnr")
    assert shown() == ["rough"]
    page.select_option("#flag", "")
    page.select_option("#verdict", "within the range")
    assert shown() == ["egg", "steady"]


def test_a_stored_correction_is_still_obeyed(tmp_path):
    for source in (SAMPLES / "visit/a_1.flac", SAMPLES / "visit/a_2.flac", ROOT / "tests/stored/0.3.0/a_2.TextGrid"):
        shutil.copy(source, tmp_path)
    (row,) = rows("visit", tmp_path)
    assert row["vowel_takes"] == "1"
    assert float(row["mpt_s"]) == pytest.approx(3.12, abs=0.05)
