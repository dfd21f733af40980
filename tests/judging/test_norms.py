import csv

import numpy as np
import pytest
from conftest import ROOT, SAMPLES, in_room, rows, run, stored, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import voicereport
from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.rows import from_row
from voicereport.assessment.visits import visit_groups
from voicereport.catalogue import load_pipeline
from voicereport.errors import ConfigError
from voicereport.judging.columns import judged_cells
from voicereport.judging.controls import range_of
from voicereport.judging.judge import judge
from voicereport.judging.norms import as_yaml, locate, read_norms
from voicereport.judging.ranges import ranges_for

STEADY, ROUGH = SAMPLES / "synthetic_steady.wav", SAMPLES / "synthetic_rough.wav"
MADE_BY = {"analysis_hash": load_pipeline().analysis_digest, "version": voicereport.__version__}


def controls(count, **more):
    """Jitter runs from 0.01 up in steps of 0.01, and HNR from 21 up in steps of 1."""
    return [
        {"file": f"{k}.wav", "part": "a", "flags": "", "jitter_local_pct": k / 100, "hnr_db": 20 + k}
        | {"f0_median_hz": 100 + k, **MADE_BY, **more}
        for k in range(1, count + 1)
    ]


@pytest.fixture
def make(tmp_path):
    def from_rows(table, *words):
        with (tmp_path / "controls.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(table[0]))
            writer.writeheader()
            writer.writerows(table)
        return run("norms", tmp_path / "controls.csv", "-o", tmp_path / "ours.yaml", *words), tmp_path / "ours.yaml"

    return from_rows


def test_limits_lie_on_the_worse_side(make):
    outcome, path = make(controls(199))
    ranges = read_norms(path).groups["any"].ranges
    assert outcome.code == 0
    assert {each.n for each in ranges.values()} == {199}
    assert ranges["jitter_local_pct"].bounds == (-np.inf, 1.9)
    assert ranges["hnr_db"].bounds == (30, np.inf)
    assert ranges["f0_median_hz"].bounds == (105, 295)


def test_a_limit_leaves_out_one_new_control_in_twenty_and_its_interval_holds_the_truth():
    random = np.random.default_rng(1)
    found = [range_of(random.standard_normal(100), JUDGED_MEASURES["jitter_local_pct"]) for _ in range(500)]
    assert np.mean([norm.sf(each.high) for each in found]) == pytest.approx(0.05, abs=0.003)
    assert 0.9 <= np.mean([each.high_interval[0] <= norm.isf(0.05) <= each.high_interval[1] for each in found]) < 0.98


@given(st.lists(st.floats(-1e6, 1e6), min_size=40, max_size=90))
def test_any_values_give_a_range_around_their_median(values):
    found = range_of(np.array(values), JUDGED_MEASURES["f0_median_hz"])
    assert found.low <= found.median <= found.high


def test_too_few_rows_are_refused_with_the_number_needed(make):
    outcome, path = make(controls(30) + controls(20, flags="clipped", f0_median_hz=""))
    assert outcome.code == 2
    assert not path.exists()
    assert all(words in outcome.err for words in ("controls.csv", "30 usable", "needs 40", "10 more", "clipped in 20"))


def test_repeated_and_spoilt_rows_and_other_vowels_do_not_count(make):
    table = controls(50) * 2 + controls(7, part="i") + controls(5, flags="short; Clipped", file="far.wav")
    ranges = read_norms(make(table)[1]).groups["any"].ranges
    assert (ranges["jitter_local_pct"].n, ranges["f0_median_hz"].n) == (50, 55)


def test_rows_of_different_settings_are_refused(make):
    outcome, _ = make(controls(50) + controls(1, analysis_hash="h0"))
    assert outcome.code == 2
    assert "analysis_hash" in outcome.err


def test_each_sex_has_its_own_range_and_never_borrows_a_pitch(make):
    outcome, path = make(controls(59, sex="Female", f0_median_hz=220) + controls(5, sex="M"))
    assert "Sex m has 5 rows" in outcome.err
    outside = {sex: rows("report", STEADY, "--norms", path, "--sex", sex)[0]["outside_norms"] for sex in "fm"}
    assert outside == {"f": "f0_median_hz", "m": ""}
    assert make(controls(50, sex="1"))[0].code == 2


def test_a_table_of_visits_serves_a_report(make):
    table = [{"vowel_" * (name in JUDGED_MEASURES) + name: cell for name, cell in row.items()} for row in controls(99)]
    table = [row | {"avqi": 2} for row in table]
    path = make(table)[1]
    assert rows("report", ROUGH, "--norms", path)[0]["outside_norms"] == "hnr_db;jitter_local_pct"
    assert "avqi" in read_norms(path).groups["any"].ranges


def test_the_shipped_ranges_hold_for_this_release():
    adults = read_norms(locate("adults"))
    assert (adults.analysis_hash, adults.version) == tuple(MADE_BY.values()), "run training/adult_norms.py"
    assert as_yaml(adults) == locate("adults").read_text("utf-8")


def test_a_rough_voice_is_outside_and_a_steady_one_is_not():
    steady, rough = rows("report", STEADY, ROUGH, "--norms", "adults", "--sex", "m")
    assert (steady["outside_norms"], steady["not_judged"], steady["status"]) == ("", "", "ok")
    assert {"jitter_local_pct", "shimmer_local_pct", "hnr_db"} <= set(rough["outside_norms"].split(";"))
    assert voicereport.report(ROUGH, norms="adults", sex="m")["outside_norms"] == rough["outside_norms"]
    assert rows("report", STEADY, "--norms", "adults", "--sex", "f")[0]["outside_norms"] == "f0_median_hz"
    assert rough["settings_hash"] == rows("report", ROUGH)[0]["settings_hash"]


def test_the_table_gives_each_range_beside_its_value():
    out = run("report", ROUGH, "--norms", "adults", "--sex", "m").out
    limit = read_norms(locate("adults")).groups["m"].ranges["jitter_local_pct"].high
    assert f"Jitter 2.98 % up to {limit:.2f} outside the reference range" in " ".join(out.split())
    assert max(map(len, out.splitlines())) <= 80
    assert "normal" not in out.replace("rated normal", "")


def test_only_what_cannot_be_corrected_is_not_judged(write):
    sound = vowel(duration_s=2, f0_hz=220, jitter_pct=1, snr_db=45).sound
    spoilt = write("far.wav", 0.2 * in_room(sound, 22050, -3)), write("loud.wav", np.clip(9 * sound, -1, 1))
    words = "--norms", "adults", "--sex", "m"
    far, loud = rows("report", *spoilt, *words)
    assert "room" in far["flags"]
    assert "hnr_db" not in far["not_judged"]
    assert "nhr" in far["not_judged"]
    assert "hnr_db" not in far["outside_norms"]
    (uncorrected,) = rows("report", spoilt[0], *words, "--set", "measures=f0,jitter,shimmer,hnr,trust")
    for row, word in ((uncorrected, "room"), (loud, "clipped")):
        assert word in row["flags"]
        assert row["outside_norms"] == "f0_median_hz"
        assert {"shimmer_local_pct", "hnr_db"} <= set(row["not_judged"].split(";"))


def test_a_clipped_shout_spoils_only_its_own_level():
    visit = stored(flags="clipped", clipped_in="loud")
    assert [name for name, measure in JUDGED_MEASURES.items() if visit.measurement(measure).spoiled_by()] == [
        "spl_max_db"
    ]


def test_speech_is_not_held_against_the_ranges_of_a_vowel():
    (row,) = rows("report", SAMPLES / "visit/reading.flac", "--norms", "adults", "--sex", "f")
    assert not row["outside_norms"]
    assert "f0_median_hz" in row["not_judged"]


def test_other_settings_warn_and_other_input_options_do_not():
    outcome = run("report", STEADY, "--norms", "adults", "--pipeline", "praat", "--format", "csv")
    assert outcome.code == 0
    assert "other settings" in outcome.err
    assert outcome.rows[0]["flags"] == "other_settings"
    assert not rows("report", STEADY, "--norms", "adults", "--end", 1.5, "--spl-offset", 100)[0]["flags"]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("extends: default", "no reference ranges"),
        ("format: 99\ngroups: {}", "format 99"),
        ("format: 1\ngroups: {any: {rows: 50, ranges: {jiter: {n: 50, high: 1}}}}", "jiter"),
        ("format: 1\ngroups: {any: {rows: 50, ranges: {hnr_db: {n: 50, low: nan}}}}", "finite"),
        ("format: 1\ngroups: {any: {rows: 50, ranges: {hnr_db: {n: 50, lo: 1}}}}", "lo"),
    ],
)
def test_a_bad_file_names_its_cause(tmp_path, text, told):
    (tmp_path / "bad.yaml").write_text(text)
    outcome = run("report", STEADY, "--norms", tmp_path / "bad.yaml")
    assert outcome.code == 2
    assert "bad.yaml" in outcome.err
    assert told in outcome.err


def test_wrong_usage_is_refused(make):
    path = make(controls(50))[1]
    before = path.read_bytes()
    for words in (("--sex", "f"), ("--norms", "adult"), ("--title", "x"), ("--norms", path, "-o", path)):
        assert run("report", STEADY, *words).code == 2
    assert path.read_bytes() == before
    with pytest.raises(ConfigError):
        voicereport.report(STEADY, norms="adults", sex="female")


def test_resuming_needs_the_same_ranges(tmp_path):
    words = "report", STEADY, ROUGH, "-o", tmp_path / "r.csv", "--norms", "adults", "--resume", "--sex"
    assert [run(*words, sex).code for sex in "mmf"] == [0, 0, 2]


def judged(path="adults", **cells):
    row = MADE_BY | {"file": "visit", "recordings": 1, "recording_grade": "fair"} | cells
    return judged_cells(judge(from_row(row, visit_groups(load_pipeline().measures)), ranges_for(str(path))))


def test_a_verdict_rests_on_the_estimate_and_is_borderline_where_its_interval_spans_the_limit():
    limit = read_norms(locate("adults")).groups["any"].ranges["avqi"].high
    found = []
    for close in (limit - 1.5, limit - 0.5, limit + 0.5, limit + 1.5):
        row = judged(avqi=9, avqi_close=close, avqi_close_low=close - 1, avqi_close_high=close + 1, flags="room;noisy")
        found.append((row["outside_norms"], row["borderline"]))
    assert found == [(None, None), (None, "avqi"), ("avqi", "avqi"), ("avqi", None)]


def test_ranges_of_reading_never_judge_counting(make):
    reading = [row | {"speech_cpps_db": 9, "speech_kind": "reading", "recording_grade": "good"} for row in controls(50)]
    counting = [row | {"speech_cpps_db": 5, "speech_kind": "counting"} for row in reading]
    cells = {"speech_cpps_db": 7, "recording_grade": "good"}
    assert "speech_cpps_db" in judged(make(reading)[1], **cells, speech_kind="counting")["not_judged"]
    both = make(reading + counting)[1]
    outside = [judged(both, **cells, speech_kind=kind)["outside_norms"] for kind in ("reading", "counting")]
    assert outside == ["speech_cpps_db", None]


def test_ranges_of_an_a_never_judge_another_vowel():
    row = judged(vowel_hnr_db=3, avqi=9, flags="unnamed_vowel", recording_grade="good")
    assert not row["outside_norms"]
    assert {"vowel_hnr_db", "avqi"} <= set(row["not_judged"].split(";"))


def test_ranges_stored_by_an_earlier_release_still_judge():
    steady, rough = rows("report", STEADY, ROUGH, "--norms", ROOT / "tests/stored/0.2.0/norms.yaml", "--sex", "m")
    assert (steady["status"], steady["outside_norms"], steady["not_judged"]) == ("ok", "", "")
    assert {"jitter_local_pct", "shimmer_local_pct", "hnr_db"} <= set(rough["outside_norms"].split(";"))


def test_controls_are_understood_as_patients_are(make):
    women, men = controls(45, gender="M", f0_median_hz=220), controls(45, gender="H", f0_median_hz=110)
    table = women + men + controls(1, gender="otro")
    assert "H and M can mean either sex" in make(table)[0].err
    outcome, path = make(table, "--sex-codes", "M=f,H=m")
    assert read_norms(path).groups["f"].ranges["f0_median_hz"].median == 220
    assert "gender otro" in outcome.err


def test_a_pooled_range_is_not_named_for_a_sex(make):
    path = make(controls(45))[1]
    assert rows("report", STEADY, "--norms", path, "--sex", "f")[0]["norms"].startswith("ours, h")


def test_children_among_the_controls_get_their_own_ranges(make):
    path = make(controls(45, age=30, f0_median_hz=120) + controls(45, age=9, f0_median_hz=250))[1]
    found = {age: rows("report", STEADY, "--norms", path, "--age", age)[0] for age in (9, 14)}
    assert "f0_median_hz" in found[9]["outside_norms"]
    assert "f0_median_hz" in found[14]["not_judged"]
    assert read_norms(path).groups["any"].ranges["f0_median_hz"].bounds == (120, 120)
