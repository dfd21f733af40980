import pytest
from conftest import ROOT, SAMPLES, rows, run, stored, visit_with_short_reading

import voicereport
from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.judging.change import change_of

STEADY, ROUGH = SAMPLES / "synthetic_steady.wav", SAMPLES / "synthetic_rough.wav"


def jitter(value, low=None, high=None, **more):
    return {"vowel_jitter_local_pct": value, "vowel_jitter_low_pct": low, "vowel_jitter_high_pct": high} | more


@pytest.mark.parametrize(
    ("then", "now", "found"),
    [
        (jitter(1), jitter(1.4), "within"),
        (jitter(1), jitter(4), "higher"),
        (jitter(4, 3, 5), jitter(1, 0.5, 1.5), "lower"),
        (jitter(4, 1, 5), jitter(1, 0.5, 1.5), "overlapping"),
        (jitter(4, flags="hum"), jitter(1), "not_comparable"),
        (jitter(4), jitter(1, flags="clipped"), "not_comparable"),
        (jitter(4, version="0.1.0"), jitter(1, version="0.2.0"), "not_comparable"),
        ({"jitter_local_pct": 4, "part": "i"}, jitter(1), "not_comparable"),
        (jitter(16, flags="subharmonics"), jitter(4, flags="irregular", recording_grade="fair"), "recording"),
        (jitter(16, flags="subharmonics"), jitter(1, recording_grade="fair"), "lower"),
        (jitter(None), jitter(1), None),
    ],
)
def test_a_change_counts_only_past_the_limit(then, now, found):
    assert change_of(JUDGED_MEASURES["jitter_local_pct"], stored(**then), stored(**now)) == found


def test_a_measure_without_a_limit_is_never_marked():
    assert change_of(JUDGED_MEASURES["mpt_s"], stored(mpt_s=3), stored(mpt_s=30)) == "no_limit"


@pytest.mark.parametrize("command", ["visit", "report"])
def test_a_visit_beside_the_one_before(tmp_path, command):
    run(command, ROUGH, "-o", tmp_path / "earlier.csv")
    (row,) = rows("visit", STEADY, "--before", tmp_path / "earlier.csv")
    assert row["before"] == str(ROUGH)
    assert float(row["change_vowel_jitter_local_pct"]) == pytest.approx(-2.7, abs=0.1)
    assert {"vowel_jitter_local_pct", "vowel_hnr_db"} <= set(row["changed"].split(";"))
    assert rows("visit", ROUGH, "--before", tmp_path / "earlier.csv")[0]["changed"] == ""
    out = run("visit", STEADY, "--before", tmp_path / "earlier.csv").out
    assert "lower than before" in out
    assert max(len(line) for line in out.splitlines() if "/" not in line) <= 80


def test_an_earlier_visit_is_never_overwritten_or_shared_among_patients(tmp_path):
    run("visit", ROUGH, "-o", earlier := tmp_path / "earlier.csv")
    kept = earlier.read_bytes()
    assert run("visit", STEADY, "--before", earlier, "-o", earlier).code == 2
    assert [row["before"] for row in rows("visit", STEADY, ROUGH, "--before", earlier)] == ["", str(ROUGH)]
    assert earlier.read_bytes() == kept


def test_an_earlier_visit_by_other_settings_warns_and_marks_nothing(tmp_path):
    run("visit", ROUGH, "--pipeline", "praat", "-o", tmp_path / "earlier.json")
    (row,) = rows("visit", STEADY, "--before", tmp_path / "earlier.json")
    assert "other_settings" in row["flags"]
    assert not row["changed"]


def test_an_earlier_visit_in_a_code_page_needs_its_name(tmp_path):
    (earlier := tmp_path / "earlier.csv").write_bytes("file;vowel_hnr_db\nmärz;12,5\n".encode("cp1252"))
    assert "--encoding" in run("visit", STEADY, "--before", earlier).err
    (row,) = rows("visit", STEADY, "--before", earlier, "--encoding", "cp1252")
    assert (row["before"], row["changed"]) == ("märz", "vowel_hnr_db")


def avqi(measured, close=None, margin=0.2, **more):
    """With no `close`, a row of 0.2.0."""
    if close is None:
        return {"avqi": measured} | more
    grade = "good" if close == measured else "fair"
    ends = {"avqi_close_low": close - margin, "avqi_close_high": close + margin}
    return {"avqi": measured, "avqi_close": close, "recording_grade": grade} | ends | more


@pytest.mark.parametrize(
    ("then", "now", "found"),
    [
        (avqi(2, 2), avqi(4.1, 2.2, 1, flags="room"), "within"),
        (avqi(2, 2), avqi(5, 3.2, 1), "overlapping"),
        (avqi(2, 2), avqi(6, 4, 1), "higher"),
        (avqi(4, 4), avqi(4, 2, 1), "lower"),
        (avqi(2, version="0.2.0"), avqi(4, 4, version="0.3.0"), "higher"),
        (avqi(2), avqi(4.1, 2.2, 1), "recording"),
        (avqi(4), avqi(4.1, 2.2, 1), "within"),
        (avqi(2, 2, speech_kind="reading"), avqi(4, 4, speech_kind="counting"), "not_comparable"),
    ],
)
def test_a_change_of_recording_is_no_change_of_voice(then, now, found):
    assert change_of(JUDGED_MEASURES["avqi"], stored(**then), stored(**now)) == found


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_a_visit_stored_by_an_earlier_release_is_compared_in_the_measures_that_it_took_alike(suffix, tmp_path):
    earlier = ROOT / f"tests/stored/0.2.0/visit.{suffix}"
    same = voicereport.assess(visit_with_short_reading(tmp_path / "sample_audio"), before=earlier)
    changes = {name: judgement.change for name, judgement in same.judgements.items()}
    assert {changes[name] for name in ("avqi", "abi", "cpps_span_db", "speech_cpps_db")} == {"within"}
    assert {changes[name] for name in ("jitter_local_pct", "f0_median_hz", "mpt_s")} == {"not_comparable"}
    assert same.row()["change_avqi"] == pytest.approx(0, abs=0.01)
    assert same.row()["flags"] == "other_settings"
    (rough,) = rows("visit", ROUGH, "--before", earlier)
    assert rough["changed"] == "vowel_cpps_span_db"
    assert float(rough["change_vowel_jitter_local_pct"]) > 2
