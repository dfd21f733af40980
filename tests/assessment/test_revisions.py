"""Two values are comparable if nothing that made them differs."""

import shutil

import pytest
from conftest import ROOT, SAMPLES, rows, run

from voicereport.assessment import revisions
from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.provenance import Provenance
from voicereport.catalogue import load_pipeline

OF_CYCLES = {name for name in JUDGED_MEASURES if name.startswith(("jitter", "shimmer"))}
OF_PITCH = OF_CYCLES | {"hnr_db", "nhr", "f0_median_hz", "f0_sd_st", "speech_f0_mean_hz", "speech_f0_sd_st"}
OF_RANGE = {"mpt_s", "f0_lowest_hz", "f0_highest_hz", "spl_min_db", "spl_max_db", "dsi"}
DEFAULT_OF_0_3_0 = Provenance("0.3.0", "default", "h8396c3c9")


def made_by(overrides=None):
    return Provenance.of(load_pipeline(overrides=overrides), {}, revisions.STAGES)


def differing(first, second):
    found = {name for name, measure in JUDGED_MEASURES.items() if not first.measures_like(second, measure)}
    assert found == {name for name, measure in JUDGED_MEASURES.items() if not second.measures_like(first, measure)}
    return found


@pytest.mark.parametrize("earlier", [made_by(), DEFAULT_OF_0_3_0], ids=["today", "0.3.0"])
@pytest.mark.parametrize(
    ("overrides", "names"),
    [
        ({}, set()),
        ({"wcepd.floor_hz": 60}, set()),
        ({"praat.floor_hz": 60}, set()),
        ({"measures": "f0"}, set()),
        ({"methods.gci": "sff"}, set()),
        ({"perturbation.max_period_factor": 1.4}, OF_CYCLES),
        ({"methods.cycles": "praat"}, OF_CYCLES),
        ({"methods.pitch": "wcepd"}, OF_PITCH),
        ({"auto.floor_hz": 70}, set(JUDGED_MEASURES) - {"avqi", "abi", "speech_cpps_db"}),
    ],
)
def test_a_setting_bears_only_on_the_measures_that_it_makes(earlier, overrides, names):
    assert differing(earlier, made_by(overrides)) == names


def test_each_release_is_alike_in_what_has_not_changed_since():
    assert differing(DEFAULT_OF_0_3_0._replace(version="0.2.0"), made_by()) == OF_PITCH | OF_RANGE
    assert differing(DEFAULT_OF_0_3_0._replace(version="0.2.0"), DEFAULT_OF_0_3_0) == OF_PITCH | OF_RANGE
    for version in ("0.1.0", "nonsense"):
        assert differing(DEFAULT_OF_0_3_0._replace(version=version), made_by()) == set(JUDGED_MEASURES)


def test_an_older_row_with_its_own_settings_is_alike_under_the_same_ones():
    now = made_by({"methods.pitch": "wcepd"})
    earlier = Provenance("0.3.0", "ours", now.analysis_hash)
    assert differing(earlier, now) == set()
    assert differing(earlier, made_by()) == set(JUDGED_MEASURES) - {"avqi", "abi", "speech_cpps_db"}


@pytest.mark.parametrize("stage", [name for name, stage in revisions.STAGES.items() if stage.trained_file])
def test_another_trained_file_is_another_revision(stage, tmp_path, monkeypatch):
    before = made_by()
    package = shutil.copytree(revisions.PACKAGE, tmp_path / "copy", ignore=shutil.ignore_patterns("*.py*"))
    file = package / revisions.STAGES[stage].trained_file
    file.write_bytes(file.read_bytes().replace(b"1", b"2", 1))
    monkeypatch.setattr(revisions, "PACKAGE", package)
    monkeypatch.setattr(revisions, "_hash_of_file", revisions._hash_of_file.__wrapped__)
    for earlier in (before, DEFAULT_OF_0_3_0):
        assert [name for name in revisions.STAGES if not earlier.agrees_in(name, made_by())] == [stage]


def test_a_setting_that_nothing_used_hides_no_change(tmp_path):
    run("visit", SAMPLES / "synthetic_rough.wav", "-o", tmp_path / "earlier.csv")
    words = "visit", SAMPLES / "synthetic_steady.wav", "--before", tmp_path / "earlier.csv", "--norms", "adults"
    (plain,), (other,) = rows(*words), rows(*words, "--set", "wcepd.floor_hz=60")
    assert "vowel_jitter_local_pct" in plain["changed"]
    assert (other["changed"], other["flags"]) == (plain["changed"], plain["flags"])


@pytest.mark.parametrize("release", ["0.3.0", "0.4.0"])
def test_the_stored_visits_and_ranges_of_a_release_give_no_warning(release):
    folder = ROOT / "tests/stored" / release
    (row,) = rows("visit", SAMPLES / "visit", "--before", folder / "visit.csv", "--norms", folder / "norms.yaml")
    assert (row["flags"], row["changed"], row["outside_norms"]) == ("", "", "")
    assert float(row["change_vowel_jitter_local_pct"]) == pytest.approx(0, abs=0.01)
