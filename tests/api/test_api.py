import numpy as np
import pytest
from conftest import SAMPLES, rows, run

import voicereport
from voicereport.cli.main import COMMANDS


def test_report_is_the_commands_row():
    path = SAMPLES / "synthetic_mic_egg.wav"
    row, (printed,) = (
        voicereport.report(voicereport.load(path, start=0), overrides={"auto.floor_hz": 60}),
        rows("report", path, "--start", 0, "--set", "auto.floor_hz=60"),
    )
    assert list(row) == list(printed)
    assert row["settings_hash"] == printed["settings_hash"]
    assert row["egg_oq"] == pytest.approx(float(printed["egg_oq"]), abs=1e-5)


def test_samples_may_change_between_reports():
    recording = voicereport.load(SAMPLES / "synthetic_steady.wav")
    before = voicereport.report(recording)["loma_amplitude"]
    recording.voice.samples[:] /= 2
    assert voicereport.report(recording)["loma_amplitude"] == pytest.approx(before / 2, rel=1e-3)


def test_analyzers_on_arrays(steady):
    assert np.nanmedian(voicereport.pitch((steady.sound * 32767).astype(np.int16), steady.rate).f0_hz) == pytest.approx(
        120, abs=0.5
    )
    assert np.nanmedian(voicereport.cycles(steady.sound, steady.rate, method="praat").periods) == pytest.approx(
        1 / 120, rel=0.005
    )
    np.testing.assert_allclose(
        voicereport.gci(-steady.contact(), steady.rate, method="egg").times, steady.closures, atol=1e-4
    )


@pytest.mark.parametrize(
    ("samples", "rate"), [([], 8000), ([[0, 1]], 8000), ([np.nan], 8000), (["a"], 8000), ([0.1], 0), ([0.1], np.nan)]
)
def test_bad_arrays(samples, rate):
    with pytest.raises(voicereport.InputError):
        voicereport.cycles(samples, rate)


def test_every_public_name_exists():
    assert all(getattr(voicereport, name) for name in voicereport.__all__)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command):
    assert f"voicereport {command} " in run(command, "--help").out.partition("Example:")[2]
