"""Every `voicereport` command of the manual and of --help runs in a shell, and prints what its page shows."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
import soundfile
from conftest import ROOT, SAMPLES

from voicereport.catalogue import load_pipeline
from voicereport.cli import record
from voicereport.cli.main import COMMANDS, cli
from voicereport.recorder.folder import Folder
from voicereport.recorder.protocol import CALIBRATION, read_protocol
from voicereport.tasks.sorting.words import TaskSettings

PROGRAMS = Path(sys.executable).parent
pytestmark = pytest.mark.skipif(os.name != "posix" or not (PROGRAMS / "voicereport").exists(), reason="needs bash")

BLOCK = re.compile(r"(?:Save this as `(\S+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
COMMAND = re.compile(r"^\s*voicereport |_source voicereport", re.MULTILINE)
TUTORIALS = ("first-patient.md", "corpus.md")
PAGES = [
    path
    for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
    if any(COMMAND.search(text) for _, _, text in BLOCK.findall(path.read_text("utf-8")))
]
VISITS = "patient today patients/A patients/B clinic/P01/2026-03-02 clinic/P01/2026-05-04 recordings/P01/2026-03-02"
RECORDINGS = {
    "synthetic_steady.wav": "a.wav vowel.wav word.wav tone.wav visit.wav words/one.wav",
    "synthetic_rough.wav": "throat_singing.wav",
    "synthetic_mic_egg.wav": "corpus/one.wav",
    "visit/reading.flac": "passage.wav sentence.wav",
}
CONTROLS = 40


def shell(script, folder):
    environment = os.environ | {"PATH": f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}", "COLUMNS": "80"}
    done = subprocess.run(["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, script + done.stderr
    assert "failed" not in done.stdout, script + done.stderr
    return done.stdout


def put(source, target):
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(SAMPLES / source, target)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """The files that the examples name, made of the samples."""
    folder = tmp_path_factory.mktemp("examples")
    shutil.copytree(SAMPLES, folder / "sample_audio")
    for visit in VISITS.split():
        for name in ("a_1.flac", "reading.flac"):
            put(f"visit/{name}", folder / visit / name)
    for source, names in RECORDINGS.items():
        for name in names.split():
            put(source, folder / name)
    for number in range(CONTROLS):
        put("synthetic_steady.wav", folder / f"controls/C{number}/a.wav")
    (folder / "patients.csv").write_text("patient,sex,age\nP01,m,40\n")
    (folder / "people.csv").write_text("id,sex,age\n" + "".join(f"C{number},m,40\n" for number in range(CONTROLS)))
    shell(
        """voicereport visit today -o march.csv
        voicereport parts words/one.wav -o words/one.TextGrid
        voicereport report corpus -o baseline.csv; cp baseline.csv today.csv""",
        folder,
    )
    return folder


def speak_for(script, folder):
    """Leave the takes that `record` would ask for, so that it goes straight on to measure them."""
    for line in re.findall(r"^voicereport record (.*)", script, re.MULTILINE):
        given = record.command.make_context("record", shlex.split(line), **cli.context_settings).params
        also = [task for each in given["also"] for task in each.split(",")] + [CALIBRATION] * given["calibrate"]
        protocol = folder / given["protocol"] if given["protocol"].endswith(".yaml") else given["protocol"]
        place = Folder(folder / given["folder"], load_pipeline().settings(TaskSettings))
        place.prepare()
        for take in read_protocol(str(protocol), also):
            own = "reading" if take.task == "speech" else take.task
            source = next(SAMPLES.glob(f"visit/{own}.flac"), SAMPLES / "visit/a_1.flac")
            samples, rate = soundfile.read(source)
            soundfile.write(draft := folder / "draft.wav", np.roll(samples, take.number), rate)
            place.keep(draft, take, 94 if take.task == CALIBRATION else None)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_a_page_can_be_followed_from_top_to_bottom(page, examples, tmp_path):
    if page.name not in TUTORIALS:  # which start in an empty folder
        shutil.copytree(examples, tmp_path, dirs_exist_ok=True)
    printed = None
    for name, language, text in BLOCK.findall(page.read_text("utf-8")):
        if name:
            (tmp_path / name).write_text(text, "utf-8")
        elif language == "sh" and (COMMAND.search(text) or page.name in TUTORIALS):
            speak_for(text, tmp_path)
            printed = shell(text, tmp_path)
        elif language == "text":
            assert text in printed
    assert printed is not None


@pytest.mark.parametrize("name", [None, *COMMANDS])
def test_the_examples_of_the_help_work(name, examples, tmp_path):
    command = cli.get_command(None, name) if name else cli
    script = textwrap.dedent(command.help.split("Example:\n")[1])
    assert script.startswith("voicereport ")
    shutil.copytree(examples, tmp_path, dirs_exist_ok=True)
    speak_for(script, tmp_path)
    shell(script, tmp_path)
