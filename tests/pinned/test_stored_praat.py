"""Our commands against the values that Praat gave, as ask_praat.py stored them."""

import pytest
from conftest import SAMPLES, rows
from golden_files import read_golden
from praat_cases import PAIRS

PRAAT = read_golden("praat")
# Praat prints three decimals of most lines of its Voice report, and six of these.
REPORT_TOLERANCE = 0.001
FINER_LINES = {"period_mean_ms": 1e-5, "period_sd_ms": 1e-5, "autocorrelation": 1e-5, "nhr": 1e-5}
# We count every interval but the breaks. Praat also leaves out one that is unlike its neighbours.
EXTRA_CYCLES = {"synthetic_mic_egg.wav": 1}
INDEX_TOLERANCES = {
    "avqi": 0.008,
    "cpps_db": 0.015,
    "hnr_db": 0.001,
    "shimmer_local_pct": 0.001,
    "shimmer_local_db": 0.0001,
    "slope_db": 0.0005,
    "tilt_db": 0.0005,
    "abi_cpps_db": 0.015,
    "abi_jitter_local_pct": 0.0005,
    "abi_gne": 0.0002,
    "abi_hfno": 0.0005,
    "abi_shimmer_local_db": 0.0001,
    "abi_shimmer_local_pct": 0.001,
    "abi_period_sd_ms": 0.0001,
}
# In a few frames our highest cepstral peak is not Praat's, so the harmonics are sought an octave or so away.
HARMONIC_TOLERANCES = {
    "sample_visit": {"abi": 0.025, "abi_hnrd_db": 0.1, "abi_h1_h2_db": 0.45},
    "rough_and_breathy": {"abi": 0.1, "abi_hnrd_db": 0.8, "abi_h1_h2_db": 1.3},
}


def disagreements(row, praat_values, tolerances):
    return {
        column: {"praat": value, "ours": row[column]}
        for column, value in praat_values.items()
        if not abs(float(row[column] or "nan") - value) <= tolerances[column]
    }


def test_praat_measured_every_sample():
    assert PRAAT["voice_report"].keys() == {path.name for path in SAMPLES.glob("*.wav")}


@pytest.mark.parametrize("sample", PRAAT["voice_report"])
def test_the_voice_report_is_praats(sample):
    (row,) = rows("report", SAMPLES / sample, "--pipeline", "praat")
    praat_values = PRAAT["voice_report"][sample]
    expected = praat_values | {"cycles": praat_values["cycles"] + EXTRA_CYCLES.get(sample, 0)}
    assert disagreements(row, expected, dict.fromkeys(expected, REPORT_TOLERANCE) | FINER_LINES) == {}


@pytest.mark.parametrize("pair", PAIRS)
def test_avqi_and_abi_are_praats(pair, tmp_path):
    speech, vowel = PAIRS[pair](tmp_path)
    (row,) = rows("avqi", "--speech", speech, "--vowel", vowel)
    assert disagreements(row, PRAAT["indices"][pair], INDEX_TOLERANCES | HARMONIC_TOLERANCES[pair]) == {}
