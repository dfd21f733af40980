import doctest
import json
import pkgutil
import re
import runpy
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import click
import numpy as np
import pytest
import yaml
from conftest import ROOT, SAMPLES, rows, run

import voicereport
import voicereport.api
from voicereport.analysis.analysis import METHODS
from voicereport.cli.main import COMMANDS, cli
from voicereport.version import VERSION


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture(autouse=True)
def in_a_checkout(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "sample_audio")
    monkeypatch.chdir(tmp_path)


def test_the_python_example_works(capsys):
    exec(blocks("docs/api.md", "python")[0])
    assert float(capsys.readouterr().out.split()[1]) == pytest.approx(0.55, abs=0.02)


def test_the_examples_of_the_api_work():
    modules = [import_module(each.name) for each in pkgutil.iter_modules(voicereport.api.__path__, "voicereport.api.")]
    outcomes = [doctest.testmod(module, extraglobs={"np": np, "voicereport": voicereport}) for module in modules]
    assert sum(outcome.attempted for outcome in outcomes) >= 20
    assert not any(outcome.failed for outcome in outcomes)


def test_the_notebook_runs_from_top_to_bottom(capsys):
    """A line that prints ends in a comment with what it prints."""
    code = "".join(blocks("docs/notebook.md", "python"))
    with patch.dict(METHODS["cycles"]):  # the page adds one
        exec(code, {"__name__": "notebook"})
    promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
    assert len(promised) >= 10
    assert capsys.readouterr().out.splitlines() == promised


def test_the_walk_through_the_code_works(capsys):
    exec(blocks("docs/contributing.md", "python")[0])
    assert [float(word) for word in capsys.readouterr().out.split()] == pytest.approx([120, 0.3, 0.3], rel=0.03)


def command_with_example(folder, number, new_file, changed_file):
    """Follow an example of the page on contributing in a copy of the package, and return the command of that copy."""
    package = Path(shutil.copytree(Path(voicereport.__file__).parent, folder / "copy/voicereport"))
    (package / new_file).write_text(blocks("docs/contributing.md", "python")[number + 1], "utf-8")
    text = (package / changed_file).read_text("utf-8")
    diff = blocks("docs/contributing.md", "diff")[number]
    for added, context in re.findall(r"((?:^\+.*\n)+) (.*\n)", diff, re.MULTILINE):
        assert text.count(f"\n{context}") == 1
        text = text.replace(f"\n{context}", "\n" + re.sub(r"(?m)^\+", "", added) + context)
    (package / changed_file).write_text(text, "utf-8")
    return sys.executable, "-c", "import sys; sys.path.insert(0, 'copy'); from voicereport.__main__ import main; main()"


def test_a_measure_is_added_as_the_example_says(tmp_path):
    command = command_with_example(tmp_path, 0, "measures/crest.py", "analysis/measures.py")
    words = *command, "report", "sample_audio/synthetic_steady.wav", "--set", "measures=crest"
    (row,) = json.loads(subprocess.check_output([*words, "--format", "json", "--plot", "x.html"]))
    assert 6 < row["crest_db"] < 15
    assert "Crest factor" in Path("x.html").read_text("utf-8")
    assert b"Crest factor" in subprocess.check_output(words)


def test_a_task_is_added_as_the_example_says(tmp_path):
    command = command_with_example(tmp_path, 1, "tasks/humming.py", "tasks/table.py")
    shutil.copy("sample_audio/synthetic_mic_egg.wav", "sample_audio/visit/humming.wav")
    (row,) = json.loads(subprocess.check_output([*command, "visit", "sample_audio/visit", "--format", "json"]))
    assert row["hum_f0_hz"] == pytest.approx(210, abs=2)
    assert "humming: humming.wav" in row["used"]
    assert row["vowel_takes"] == 2


def test_the_reference_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/make_reference.py"))["pages"]().items():
        assert path.read_text("utf-8") == text, "run docs/make_reference.py"


def test_the_links_outside_the_site_lead_somewhere():
    """MkDocs checks those within it."""
    for page in ("README.md", "CHANGELOG.md"):
        links = re.findall(r"\]\(([^)#]+)#?([^)]*)", (ROOT / page).read_text("utf-8"))
        assert links
        for path, anchor in links:
            headings = re.findall(r"^#+ (.*)", (ROOT / path).read_text("utf-8"), re.MULTILINE)
            assert anchor in ["", *(re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings)]


def test_the_citation_and_the_changelog_are_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == VERSION
    assert re.findall(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.MULTILINE)[0] == VERSION
    assert f"version {VERSION}" in (ROOT / "docs/references.md").read_text("utf-8")


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_explains_every_option(name):
    printed = run(name, "--help").out
    for option in (each for each in cli.get_command(None, name).params if isinstance(each, click.Option)):
        assert option.help.endswith(".")
        assert option.opts[-1] in printed
    assert "Other options:\n  -h, --help" in printed or "\nOptions:" in printed


def test_the_sample_visit_is_a_normal_voice():
    (row,) = rows("visit", "sample_audio/visit", "--spl-offset", 115, "--norms", "adults", "--sex", "m")
    assert row["avqi"]
    assert (row["status"], row["outside_norms"], row["recording_grade"]) == ("ok", "", "good")


def test_the_tutorial_reads_its_own_sheet():
    Path("march").mkdir()
    run("simulate", "march/a.wav", "--method", "vowel", "--preset", "rough")
    run("simulate", "march/reading.wav", "--method", "syllables", "--preset", "rough")
    printed = run("visit", "march", "--norms", "adults", "--sex", "m", "--age", 45).out
    page = (ROOT / "docs/first-patient.md").read_text("utf-8")
    quoted = re.findall(r"^\| ([\w ]+) \| ([\d.]+)", page.replace("| Overall severity", "| of 100"), re.MULTILINE)
    assert len(quoted) == 11
    for label, value in quoted:
        assert re.search(rf"{label} +{re.escape(value)}\b", printed), label
