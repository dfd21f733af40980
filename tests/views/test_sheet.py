"""The PDF, the page and the terminal say the same, in any language."""

import html
import io
import re

import numpy as np
import pytest
import soundfile
from babel.messages.pofile import read_po, write_po
from conftest import SAMPLES, in_room, rows, run, vowel
from matplotlib.text import Text

import voicereport
from voicereport import translating
from voicereport.workflow import assessors, visit_assessors

RATE = 22050
STEADY = SAMPLES / "synthetic_steady.wav"
READING = soundfile.read(SAMPLES / "visit/reading.flac")[0]


def uncut(**settings):
    return np.concatenate([np.pad(0.2 * vowel(**{"duration_s": 3.4} | settings).sound, RATE), READING])


def squeezed(text):
    return "".join(text.split())


def layouts(assessment, folder, **options):
    """Return the text of the figure and of the page."""
    assessment.save(folder / "page.html", sound=False, **options)
    page = re.sub(r"(?s)<(script|style|template)\b.*?</\1>", "", (folder / "page.html").read_text("utf-8"))
    figure = "\n".join(text.get_text() for text in assessment.plot(**options).findobj(Text))
    return figure, html.unescape(re.sub(r"<[^>]+>", "\n", page))


@pytest.mark.parametrize(
    "sound",
    [uncut(), uncut(duration_s=2.2), in_room(uncut(jitter_pct=2), RATE, 0), np.clip(20 * uncut(), -1, 1), READING],
    ids=["clean", "short", "room", "clipped", "no vowel"],
)
def test_all_three_layouts_have_the_same_findings_and_values(sound, tmp_path):
    assessment = voicereport.assess(sound, RATE, norms="adults", sex="f")
    sheet = assessment.sheet()
    figure, page = layouts(assessment, tmp_path)
    assert len(sheet.notices) == len(assessment.findings)
    for text in (figure, page, str(assessment)):
        for notice in sheet.notices:
            assert squeezed(f"{notice.label}: {notice.text}") in squeezed(text)
        for line in sheet.headlines:
            assert line.verdict == "no reference range" or line.value in text
    for text in (figure, page):
        assert ("No warnings." in text) == (not assessment.findings)
        assert all(line.verdict in text for line in sheet.headlines)


def test_the_index_does_not_call_a_row_within_the_range_if_nothing_was_judged(tmp_path):
    run("report", STEADY, SAMPLES / "visit/reading.flac", "--norms", "adults", "--plot", tmp_path / "all.html")
    run("report", STEADY, STEADY, "--norms", "adults", "--set", "measures=tremor", "--plot", tmp_path / "none.html")
    verdicts = [
        re.findall(r'data-verdict="(.*?)"', (tmp_path / name).read_text("utf-8")) for name in ("all.html", "none.html")
    ]
    assert verdicts == [["within the range", "not judged"], ["no reference range"] * 2]


@pytest.mark.parametrize(
    ("command", "module", "name"), [("report", assessors, "assess_report"), ("visit", visit_assessors, "assess_visit")]
)
def test_several_plots_need_one_analysis(command, module, name, tmp_path, monkeypatch):
    calls, assess = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given, **named: calls.append(1) or assess(*given, **named))
    rows(command, STEADY, *(f"--plot={tmp_path}/x.{suffix}" for suffix in ("pdf", "html", "png")))
    assert len(calls) == 1
    assert [(tmp_path / f"x.{suffix}").read_bytes()[1:4] for suffix in ("pdf", "html", "png")] == [
        b"PDF",
        b"!DO",
        b"PNG",
    ]


def test_a_series_takes_several_plots_too(tmp_path, figures):
    rows("pitch", STEADY, "--plot", tmp_path / "x.png", "--plot", tmp_path / "plots")
    assert sorted(path.name for path in tmp_path.rglob("*.png")) == ["synthetic_steady.png", "x.png"]


@pytest.fixture(scope="module")
def in_digits(tmp_path_factory):
    """A language in which every letter is a 7, so that any English stands out."""
    catalogue = read_po(io.BytesIO(translating.template()))
    for message in catalogue:
        message.string = re.sub(r"(\{.*?\})|[^\W\d]", lambda match: match[1] or "7", message.id)
    path = tmp_path_factory.mktemp("language") / "xx.po"
    with path.open("wb") as file:
        write_po(file, catalogue, omit_header=True)
    return path


def test_a_language_is_one_file(in_digits, tmp_path, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    rough = voicereport.assess(in_room(uncut(jitter_pct=3, duration_s=2.5), RATE, 2), RATE, language="fi")
    whole = voicereport.assess(
        "visit",
        norms="adults",
        sex="f",
        age=45,
        before=[rough, rough],
        calibration=voicereport.calibrate(115),
    )
    # Units, names and sources are no language's.
    allowed = {"visit", "flac", "reading", "glide", "loud", "mpt", "soft", "array", "adults", "default"}
    allowed |= {"journal", "article", "doi", "jcm", "AVQI", "ABI", "calibration", "low", "high"}
    for assessment in (rough, whole):
        figure, page = layouts(assessment, tmp_path, language=in_digits)
        page = re.sub(r"(?s)The recordings need JavaScript.*?shows all", "", page)  # the player is no part of the sheet
        assert set(re.findall(r"\b[A-Za-z]{3,}\b", f"{figure} {page}".replace("_", " "))) <= allowed
    assert "Vowel" not in run("visit", STEADY, "--sheet-language", in_digits).out


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('msgid "up to {high}"\nmsgstr "bis {hoch}"\n', "line 1"),
        ('msgid "up to {high}"\nmsgstr "bis {high.__class__}"\n', "braces"),
        ('msgid "up to {high}"\nmsgstr "bis {high"\n', "braces"),
        ("up to = bis\n", "no gettext"),
    ],
)
def test_a_bad_language_file_is_refused_before_any_work(tmp_path, text, told):
    (tmp_path / "de.po").write_text(text)
    outcome = run("report", STEADY, "--sheet-language", tmp_path / "de.po")
    assert outcome.code == 2
    assert "de.po" in outcome.err
    assert told in outcome.err
