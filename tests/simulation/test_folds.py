"""The findings of Liljencrants' paper."""

import numpy as np
import pytest
import soundfile
from conftest import rows, run
from hypothesis import given
from hypothesis import strategies as st

from voicereport import kernels
from voicereport.simulation import folds, oscillation


def summary(**given):
    return folds.summarise(folds.FoldSettings(**given))


@pytest.mark.parametrize(("ratio", "oscillates"), [(0.8, False), (1.0, False), (1.2, True), (1.6, True), (2.0, True)])
def test_the_rotation_must_be_tuned_above_the_translation(ratio, oscillates):
    assert summary(rotation_ratio=ratio)["oscillating"] is oscillates


def test_only_the_acoustic_loads_can_drive_a_much_lower_ratio():
    assert summary(rotation_ratio=0.7)["oscillating"]
    assert not summary(rotation_ratio=0.7, tract_area_cm2=1e4, trachea_area_cm2=1e4)["oscillating"]


def test_open_damping_matters_and_closed_damping_does_not():
    assert [summary(open_damping=value)["oscillating"] for value in (0.2, 0.4, 0.6, 0.9)] == [True, True, False, False]
    assert all(summary(closed_damping=value)["oscillating"] for value in (0.3, 1))


@pytest.mark.parametrize("skew", [1, 1.1, 1.2, 1 / 1.2])
def test_one_pitch_near_1_2_times_the_base_under_moderate_skew(skew):
    found = summary(skew=skew)
    assert found["f0_hz"] / 140 == pytest.approx(1.2, abs=0.08)
    assert found["jitter_pct"] < 1
    assert found["shimmer_pct"] < 1


def test_halving_the_time_step_changes_little():
    coarse, fine = summary(), summary(substeps=2)
    for name in ("f0_hz", "amplitude_mm", "oq"):
        assert coarse[name] == pytest.approx(fine[name], rel=0.005)


@given(st.floats(-0.5, 0.5), st.floats(0, 6.2))
def test_the_appendix_finds_a_period_within_a_thousandth(fraction, phase):
    wave = np.sin(2 * np.pi * np.arange(120) / (50 + fraction) + phase)
    assert oscillation.refined_period(wave, 0, 50) == pytest.approx(50 + fraction, rel=0.001)


def test_a_steady_glide_is_no_perturbation():
    assert oscillation.perturbation_pct(1.01 ** np.arange(20)) == pytest.approx(0, abs=1e-9)


@given(st.floats(0.05, 2), st.floats(0.05, 2))
def test_force_and_torque_are_the_integrals_of_the_pressure(inlet, outlet):
    u = (np.arange(22000) + 0.5) / 20000 - 0.6
    gap, jet = inlet + (np.maximum(u, -0.5) + 0.5) * (outlet - inlet), min(1.1 * outlet, 1.3 * min(inlet, outlet))
    pressure = np.where(
        u < -0.5, 900, np.where((gap > jet) & (outlet > inlet), 100, 100 + 800 * (1 - (jet / gap) ** 2))
    )
    found = kernels.folds.integrate_pressure(inlet, outlet, 900, 100)
    assert (found["mean"], found["moment"]) == pytest.approx(
        (1.1 * pressure.mean(), 1.1 * (pressure * u).mean()), abs=0.2
    )


def test_pressure_may_vary_over_time():
    made = folds.simulate(folds.FoldSettings(lung_pressure_contour="0.2:0 0.3:1000 0.6:1000 0.7:0"))
    assert made.summary["oscillating"]
    assert 0.2 < made.closures[0] < 0.33
    assert np.abs(made.sound[-4000:]).max() < 1e-3


def test_the_report_hears_what_the_model_made(tmp_path):
    (made,) = rows("simulate", tmp_path / "x.wav", "--with-egg", "--traces", tmp_path / "x.csv")
    (row,) = rows("report", tmp_path / "x.wav")
    assert [float(row[name]) for name in ("f0_median_hz", "egg_f0_median_hz")] == pytest.approx(
        [float(made["f0_hz"])] * 2, rel=0.005
    )
    assert np.loadtxt(tmp_path / "x.csv", delimiter=",", skiprows=1).shape == (44100, 8)


def test_folds_at_rest_are_a_result(tmp_path):
    (row,) = rows("simulate", tmp_path / "x.wav", "--set", "folds.rotation_ratio=0.8")
    assert (row["oscillating"], row["f0_hz"]) == ("false", "")
    assert np.abs(soundfile.read(tmp_path / "x.wav")[0][20000:]).max() < 0.001


def test_divergence_is_an_error_and_writes_nothing(tmp_path):
    wild = {
        "mass_g": 0.01,
        "lung_pressure_pa": 10000,
        "base_frequency_hz": 1000,
        "closed_critical_mm": 0.05,
        "open_critical_mm": 0.05,
        "skew": 10,
        "substeps": 1,
    }
    outcome = run("simulate", tmp_path / "x.wav", *(f"--set=folds.{key}={value}" for key, value in wild.items()))
    assert outcome.code == 1
    assert "diverged" in outcome.err
    assert not (tmp_path / "x.wav").exists()


def test_presets_order_the_open_quotient():
    pressed, normal, breathy = (
        float(rows("simulate", "--preset", name)[0]["oq"]) for name in ("pressed", "normal", "breathy")
    )
    assert pressed < normal < breathy


def test_a_sweep_gives_the_rows_of_single_runs(tmp_path):
    table = rows(
        "simulate",
        "--sweep",
        "skew=1:1.2:3",
        "--sweep",
        "rotation_ratio=0.8:1.4:2",
        "--jobs",
        2,
        "--plot",
        tmp_path / "x.png",
    )
    assert [row["oscillating"] for row in table] == ["false", "true"] * 3
    assert table[3]["f0_hz"] == rows("simulate", "--set", "folds.skew=1.1")[0]["f0_hz"]
    assert (tmp_path / "x.png").stat().st_size


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("--set folds.lung_pressure_pa=-5", "from 0 to 10000"),
        ("--set folds.rest_gap_contour=0:9", "from -1 to 2"),
        ("--sweep skew=0:1:3", "from 0.1 to 10"),
        ("--sweep skew=1:2", "from:to:steps"),
    ],
)
def test_wrong_settings_exit_2(words, told):
    outcome = run("simulate", *words.split())
    assert outcome.code == 2
    assert told in outcome.err
