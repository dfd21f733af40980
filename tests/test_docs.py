import doctest
import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT, SAMPLES, run

import voicereport
import voicereport.api
from voicereport.catalogue import load_pipeline


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture(autouse=True)
def in_a_checkout(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "sample_audio")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", ["README.md", "docs/methods/simulation.md"])
def test_the_example_commands_work(page):
    commands = re.findall(r"(?:^|/)voicereport (.*)", "".join(blocks(page, "sh")), re.MULTILINE)
    assert len(commands) >= 4
    for command in commands:
        words = shlex.split(command, comments=True)
        outcome = run(*(each for word in words for each in (sorted(Path().glob(word)) if "*" in word else [word])))
        assert outcome.code == 0, command + outcome.err


def test_the_readme_shows_real_output():
    printed = run("report", *sorted(Path("sample_audio").glob("*.wav")), "--norms", "adults").out.replace("\\", "/")
    (shown,) = blocks("README.md", "text")
    assert len(shown.splitlines()) > 6 and printed.startswith(shown)


def test_the_python_example_works(capsys):
    exec(blocks("docs/api.md", "python")[0])
    assert float(capsys.readouterr().out.split()[1]) == pytest.approx(0.55, abs=0.02)


def test_the_examples_of_the_api_work():
    failed, tried = doctest.testmod(voicereport.api)
    assert tried >= 7 and not failed


def test_the_example_pipeline_loads(tmp_path):
    (tmp_path / "clinic.yaml").write_text(blocks("docs/pipelines.md", "yaml")[0])
    assert len(load_pipeline(tmp_path / "clinic.yaml").limits) == 2


def test_the_walk_through_the_code_works(capsys):
    exec(blocks("docs/contributing.md", "python")[0])
    assert [float(word) for word in capsys.readouterr().out.split()] == pytest.approx([120, 0.3, 0.3], rel=0.03)


def test_a_measure_is_added_as_the_example_says(tmp_path):
    package = Path(shutil.copytree(Path(voicereport.__file__).parent, tmp_path / "copy/voicereport"))
    (package / "measures/crest.py").write_text(blocks("docs/contributing.md", "python")[1], "utf-8")
    listed = (package / "analysis/measures.py").read_text("utf-8")
    for added, context in re.findall(r"((?:^\+.*\n)+) (.*\n)", blocks("docs/contributing.md", "diff")[0], re.MULTILINE):
        assert listed.count(context) == 1
        listed = listed.replace(context, re.sub(r"(?m)^\+", "", added) + context)
    (package / "analysis/measures.py").write_text(listed, "utf-8")
    start = "import sys; sys.path.insert(0, 'copy'); from voicereport.__main__ import main; main()"
    words = "report", "sample_audio/synthetic_steady.wav", "--set", "measures=crest", "--format", "json"
    (row,) = json.loads(subprocess.check_output([sys.executable, "-c", start, *words]))
    assert 6 < row["crest_db"] < 15


def test_the_reference_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/make_reference.py"))["pages"]().items():
        assert path.read_text("utf-8") == text, "run docs/make_reference.py"


def test_links_lead_somewhere():
    links = [
        (page, link)
        for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
        for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    ]
    assert links and not [link for page, link in links if not (page.parent / link).exists()]
