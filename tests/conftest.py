import csv
import io
import os
import shutil
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from hypothesis import settings
from scipy import signal

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.uncut import chosen_part
from voicereport.assessment.reports import assess_report
from voicereport.assessment.rows import from_row, row_of
from voicereport.catalogue import load_pipeline
from voicereport.cli.main import cli
from voicereport.model import Recording, Signal
from voicereport.simulation import syllables
from voicereport.simulation.vowel import VowelSettings, synthesise

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_audio"


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


def run(*words):
    result = CliRunner().invoke(cli, [str(word) for word in words], catch_exceptions=False)
    return Outcome(result.exit_code, result.stdout, result.stderr)


def rows(*words):
    outcome = run(*words, "--format", "csv")
    assert outcome.code == 0, outcome.err + outcome.out
    return outcome.rows


def vowel(**given):
    return synthesise(VowelSettings(**{"duration_s": 1.2, "rate_hz": 22050} | given))


@cache
def sentence():
    """Two seconds that pass for speech."""
    return syllables.synthesise(syllables.SyllableSettings(rate_hz=22050)).sound


def visit_with_short_reading(folder):
    """The sample visit as it was in 0.2.0, when its reading lasted under three seconds."""
    visit = shutil.copytree(SAMPLES / "visit", folder / "visit")
    (visit / "reading.flac").unlink()
    given = "rate_hz=22050", "count=14", "f0_hz=125", "snr_db=40", "peak_db=-24"
    rows("simulate", visit / "reading.flac", "--method", "syllables", *(f"--set=syllables.{each}" for each in given))
    return visit


def in_room(samples, rate, direct_db, seed=0):
    """With echoes that die away by 60 dB in 0.4 s, and are `direct_db` weaker than the direct sound."""
    time = np.arange(round(0.4 * rate)) / rate
    response = np.random.default_rng(seed).standard_normal(time.size) * 10 ** (-7.5 * time) * (time > 0.004)
    response *= 10 ** (-direct_db / 20) / np.linalg.norm(response)
    response[0] = 1
    return signal.fftconvolve(samples, response)[: samples.size]


def as_signal(samples, rate):
    return Signal(np.ascontiguousarray(samples, np.float32), rate)


def analysis_of(samples, rate, egg=None, pipeline="default", **overrides):
    """Overrides are spelled section__key."""
    signals = [None if each is None else as_signal(each, rate) for each in (samples, egg)]
    recording = Recording("test", *signals, duration_s=(signals[0] or signals[1]).duration_s)
    return Analysis(recording, load_pipeline(pipeline, {key.replace("__", "."): v for key, v in overrides.items()}))


def report_of(samples, rate, egg=None, pipeline="default", **overrides):
    row = row_of(assess_report(chosen_part(analysis_of(samples, rate, egg, pipeline, **overrides))))
    return row | {"flags": (row["flags"] or "").split(";")}


def local_jitter(marks):
    periods = np.diff(marks)
    return 100 * np.abs(np.diff(periods)).mean() / periods.mean()


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """The ledger of written files stays out of the user's home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def corpora():
    if not os.environ.get("VOICEREPORT_CORPORA"):
        pytest.skip("set VOICEREPORT_CORPORA to test on real recordings")
    return Path(os.environ["VOICEREPORT_CORPORA"])


@pytest.fixture
def write(tmp_path):
    def to_file(name, samples, rate=22050, **options):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, samples, rate, **{"format": "WAV"} | options)
        return path

    return to_file


@pytest.fixture(scope="session")
def steady():
    return vowel()


@pytest.fixture(scope="session")
def browser():
    """Debian's Chromium, which can reach no host."""
    if not (program := shutil.which("chromium")):
        pytest.skip("install chromium to test the pages")
    offline = ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=offline)


@pytest.fixture
def open_page(browser):
    """Opens a file. The test fails if the page has an error, or asks for anything but itself."""
    troubles = []

    def opened(path, width=1000):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("pageerror", troubles.append)
        page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
        page.on(
            "request", lambda asked: asked.url.startswith(("file:", "data:", "blob:")) or troubles.append(asked.url)
        )
        page.goto(path.as_uri())
        if page.locator("#recordings").count():
            page.wait_for_selector("body[data-drawn]")
        return page

    with browser.new_context() as context:
        yield opened
    assert not troubles


def save_corrections(page, folder, recording=0):
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save the corrections").nth(recording).click()
    saved.value.save_as(folder / saved.value.suggested_filename)


@pytest.fixture
def figures(monkeypatch):
    """The figures that a command draws, which are then not rendered."""
    drawn = []
    monkeypatch.setattr("voicereport.views.plots.drawing.as_bytes", lambda figure, _: drawn.append(figure) or b"drawn")
    return drawn


def stored(**cells):
    """The assessment of a stored row with these cells."""
    return from_row({"file": "stored.wav"} | cells)
