import sys
from collections import Counter

import pytest
from conftest import SAMPLES, analysis_of, rows, run
from hypothesis import given
from hypothesis import strategies as st

from voicereport.assessment.reports import assess_report
from voicereport.catalogue import complete_yaml, every_section, load_pipeline
from voicereport.errors import ConfigError
from voicereport.pipeline.config import shipped

STEADY = SAMPLES / "synthetic_steady.wav"


@pytest.mark.parametrize("name", shipped())
def test_complete_yaml_reads_back_the_same(tmp_path, name):
    theirs = load_pipeline(name)
    (tmp_path / "mine.yaml").write_text(complete_yaml(theirs))
    mine = load_pipeline(tmp_path / "mine.yaml")
    assert (list(mine.sections.values()), mine.digest()) == (every_section(theirs), theirs.digest())


def test_layers_merge_in_order(tmp_path):
    (tmp_path / "base.yaml").write_text("extends: praat\npraat: {floor_hz: 060, ceiling_hz: 3e2}")
    (tmp_path / "mine.yaml").write_text("extends: base.yaml\npraat:\n  ceiling_hz: 400")
    pipeline = load_pipeline(tmp_path / "mine.yaml", {"praat.octave_cost": ".02"})
    settings = pipeline.sections["praat"]
    assert (pipeline.methods["cycles"], settings.floor_hz, settings.ceiling_hz, settings.octave_cost) == (
        "praat",
        60,
        400,
        0.02,
    )


@pytest.mark.parametrize(
    ("override", "told"),
    [
        ("salience.f0_mx_hz=300", "did you mean salience.f0_max_hz"),
        ("salience.f0_max_hz=9000", "from 50 to 1500"),
        ("salience.f0_max_hz=nan", "from 50 to 1500"),
        ("salience.f0_min_hz=450", "must be less than salience.f0_max_hz"),
        ("egg.oq_method=x", "howard, degg, threshold"),
        ("saliense.x=1", "did you mean salience"),
        ("methods.cycles=x", "salience"),
        ("salience=1", "key: value"),
        ("format=2", "reads format 1"),
        ("nothing", "section.key=value"),
    ],
)
def test_a_wrong_setting_exits_2_and_says_what_would_work(override, told):
    outcome = run("report", STEADY, "--set", override)
    assert (outcome.code, outcome.out) == (2, "")
    assert told in outcome.err


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("extends: mine.yaml", "circle"),
        ("praat: {}\npraat: {}", "line 2: the key praat is given twice"),
        ("praat:\n\tfloor_hz: 60", "tab"),
        ("- a", "key: value"),
        ("a: !!python/object/apply:os.getcwd []", "constructor"),
        ("a: " + "[" * 30 + "]" * 30, "deeper"),
        ("a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)), "expands"),
        ("#" * (2 << 20), "limit of 1 MiB"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_yaml_names_the_file(tmp_path, text, told):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(ConfigError, match=f"mine.yaml.*{told}"):
        load_pipeline(tmp_path / "mine.yaml")


@given(
    st.sampled_from(["praat.floor_hz", "praat", "methods", "measures", "methods.pitch", "egg.oq_method"]),
    st.text(max_size=8),
)
def test_any_override_gives_a_pipeline_or_a_config_error(key, value):
    try:
        assert load_pipeline("default", {key: value}).digest()
    except ConfigError as error:
        assert str(error)


def test_the_hash_follows_the_settings():
    def digest(*words):
        return rows("report", STEADY, "--pipeline", "praat", *words)[0]["settings_hash"]

    assert digest() == digest("--set", "praat.floor_hz=75.0", "--set", "vowel.seed=4")
    assert len({digest(), digest("--set", "praat.floor_hz=70"), digest("--start", 0.1)}) == 3


def calls_in(analysis):
    calls = Counter()
    sys.setprofile(lambda frame, event, _: event == "call" and calls.update([frame.f_code.co_name]))
    try:
        assess_report(analysis)
    finally:
        sys.setprofile(None)
    return calls


def test_each_step_runs_once(steady):
    calls = calls_in(analysis_of(steady.sound, steady.rate, steady.contact()))
    steps = ("track_pitch", "find_lines", "find_cycles", "find_contacts", "regularity_of", "usable_amplitudes")
    assert [calls[name] for name in steps] == [1] * len(steps)


def test_a_step_that_no_measure_needs_does_not_run(steady):
    calls = calls_in(analysis_of(steady.sound, steady.rate, pipeline="praat", measures="f0"))
    assert calls["f0_statistics"]
    assert not any(calls[name] for name in ("resampled", "find_cycles", "phonation"))


def test_the_hash_of_an_unchanged_pipeline_stands():
    assert {name: load_pipeline(name).digest({}) for name in ("papers", "praat")} == {
        "papers": "h5262060a",
        "praat": "hb76549b3",
    }
