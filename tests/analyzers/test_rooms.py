"""Voices with known truth among echoes and noise: a right number, or a warning that names the cause."""

import numpy as np
import pytest
from conftest import analysis_of, in_room, report_of, rows, vowel
from scipy import signal

from voicereport.simulation.vowel import FORMANTS, through_tract

RATE = 22050


def wavering(**given):
    """A real voice's pitch is never still, and that is what moves its echoes about."""
    return vowel(**{"duration_s": 2, "tremor_extent_pct": 1, "tremor_rate_hz": 3, "jitter_pct": 0.4} | given)


@pytest.mark.parametrize(("f0", "sound"), [(110, "a"), (140, "i"), (200, "a"), (230, "e")])
@pytest.mark.parametrize(("direct_db", "tolerance"), [(8, 0.12), (0, 0.3)])
def test_jitter_in_a_room(f0, sound, direct_db, tolerance):
    made = wavering(f0_hz=f0, vowel=sound)
    row, true = report_of(in_room(made.sound, RATE, direct_db, seed=f0), RATE), made.summary["jitter_local_pct"]
    assert row["jitter_local_pct"] == pytest.approx(true, rel=tolerance)
    assert row["jitter_low_pct"] <= true <= row["jitter_high_pct"]


@pytest.mark.parametrize("seed", range(4))
def test_marks_do_not_hop_among_echoes(seed):
    made = wavering(f0_hz=190, seed=seed)
    marks = analysis_of(in_room(made.sound, RATE, 0, seed), RATE).cycles.times[10:-10]
    offsets = marks - made.closures[np.abs(marks[:, None] - made.closures).argmin(1)]
    assert np.abs(np.diff(offsets)).max() < 0.0002
    assert np.abs(np.median(offsets)) < 0.0006


@pytest.mark.parametrize("jitter", [2, 4, 8])
def test_an_irregular_voice_is_not_smoothed_in_a_room(jitter):
    made = vowel(jitter_pct=jitter, shimmer_pct=5, snr_db=35, duration_s=2)
    row = report_of(in_room(made.sound, RATE, 8), RATE)
    assert row["jitter_local_pct"] == pytest.approx(made.summary["jitter_local_pct"], rel=0.05)


@pytest.mark.parametrize("slip", [-34, -20, 14, 28])
@pytest.mark.parametrize(("period", "sound"), [(184, "a"), (184, "i"), (110, "a")])
def test_a_single_slip_of_the_voice_is_no_hop(period, sound, slip):
    source, phase = np.zeros(201 * period), np.linspace(0, 1, period // 2)
    for closure in np.cumsum(period + slip * (np.arange(200) == 70)):
        source[closure - phase.size : closure] = 2 * phase - 3 * phase**2
    voice = through_tract(source, RATE, FORMANTS[sound], 2500)
    voice += np.random.default_rng(0).normal(0, 0.01 * voice.std(), voice.size)
    changes = analysis_of(voice, RATE).cycles.periods[5:-5] * RATE - period
    assert changes[np.abs(changes).argmax()] == pytest.approx(slip, rel=0.1)


def test_the_room_is_named_only_on_evidence():
    made = wavering(f0_hz=200)
    noise = np.random.default_rng(0).normal(0, 0.1 * made.sound.std(), made.sound.size)
    far, noisy, dry = (
        report_of(each, RATE) for each in (in_room(made.sound, RATE, -3), made.sound + noise, made.sound)
    )
    assert "room" in far["flags"]
    assert "closer" in far["message"]
    assert "noisy" not in far["flags"]
    assert "room" not in noisy["flags"]
    assert dry["status"] == "ok"


def test_speech_is_no_evidence_of_a_room():
    sound = np.concatenate(
        [vowel(vowel=each, f0_hz=110 + 9 * at, duration_s=0.3).sound[1200:-1200] for at, each in enumerate("aiuaiu")]
    )
    assert not analysis_of(sound, RATE).cycles.echoes.any()


def test_an_irregular_stretch_counts_in_a_room_too():
    calm, rough = wavering(f0_hz=130, duration_s=2), vowel(f0_hz=130, jitter_pct=8, shimmer_pct=15, duration_s=0.6)
    sound = np.r_[calm.sound[: round(calm.closures[-3] * RATE)], rough.sound[round(rough.closures[2] * RATE) :]]
    dry, wet = (report_of(each, RATE)["jitter_local_pct"] for each in (sound, in_room(sound, RATE, 3)))
    assert dry > 1.5
    assert wet == pytest.approx(dry, rel=0.2)


def test_a_value_that_its_interval_does_not_support_is_flagged():
    made = vowel(f0_hz=300, vowel="u", jitter_pct=0.2, shimmer_pct=1, snr_db=12, duration_s=2)
    row = report_of(made.sound, RATE)
    assert row["jitter_low_pct"] < row["jitter_local_pct"] / 2
    assert "jitter_floor" in row["flags"]
    assert f"between {row['jitter_low_pct']:.2f} and {row['jitter_high_pct']:.2f} %" in row["message"]


@pytest.mark.parametrize("shimmer", [2, 4, 10])
def test_noise_is_taken_out_of_shimmer(shimmer):
    """At 175 and 210 Hz the first formant rings with and against the next pulse, which is the worst case."""
    errors = []
    for f0 in (90, 100, 115, 130, 150, 175, 210):
        made = vowel(f0_hz=f0, shimmer_pct=shimmer, snr_db=20, duration_s=3)
        row, true = report_of(made.sound, RATE), made.summary["shimmer_local_pct"]
        errors.append(abs(row["shimmer_local_pct"] / true - 1))
        assert row["shimmer_low_pct"] <= true <= row["shimmer_high_pct"]
        assert row["shimmer_local_db"] == pytest.approx(0.0869 * row["shimmer_local_pct"], rel=0.03)
    assert np.median(errors) < 0.15


def test_the_shimmer_floor_is_the_shimmer_of_a_voice_that_has_none():
    made = vowel(jitter_pct=0, shimmer_pct=0, snr_db=20, duration_s=3)
    raw = report_of(made.sound, RATE, matched__noise_floor=False)
    assert raw["shimmer_floor_pct"] is None
    assert report_of(made.sound, RATE)["shimmer_floor_pct"] == pytest.approx(raw["shimmer_local_pct"], rel=0.25)


@pytest.mark.parametrize("snr", [60, 90, 200])
@pytest.mark.parametrize("f0", [100, 127, 220])
def test_a_perfect_vowel_is_still(f0, snr):
    row = report_of(vowel(f0_hz=f0, jitter_pct=0, shimmer_pct=0, snr_db=snr).sound, RATE)
    assert row["jitter_local_pct"] < 0.02
    assert row["shimmer_local_pct"] < 0.2


@pytest.mark.parametrize("f0", [131, 233.3, 269])
def test_a_sine_is_still(f0):
    row = report_of(np.round(16384 * np.sin(2 * np.pi * f0 * np.arange(2 * RATE) / RATE)), RATE)
    assert row["jitter_local_pct"] < 0.03
    assert row["shimmer_local_pct"] < 0.2


def lifted(samples, frequency, decibels):
    band = signal.lfilter(*signal.iirpeak(frequency, 8, RATE), samples)
    return samples + (10 ** (decibels / 20) - 1) * band


@pytest.mark.parametrize(("f0", "sound"), [(180, "a"), (145, "i"), (140, "u")])
def test_a_loud_second_harmonic_does_not_double_the_pitch(f0, sound):
    row = report_of(lifted(vowel(f0_hz=f0, vowel=sound, duration_s=2).sound, 2 * f0, 8), RATE)
    assert row["f0_median_hz"] == pytest.approx(f0, rel=0.01)
    assert row["f0_range_st"] < 1


@pytest.mark.parametrize("given", [{"amplitude_doubling_pct": 35}, {"period_doubling_pct": 8}])
@pytest.mark.parametrize("f0", [110, 160, 240])
def test_a_period_doubled_voice_keeps_its_pulse_rate(f0, given):
    assert report_of(vowel(f0_hz=f0, **given).sound, RATE)["f0_mean_hz"] == pytest.approx(f0, rel=0.05)


def test_phone_recordings(corpora):
    steady, hopping = rows("report", corpora / "minsk/ALS_008_a.wav", corpora / "minsk/ALS_094_a.wav")
    assert float(steady["f0_median_hz"]) == pytest.approx(141, abs=2)
    assert float(steady["f0_range_st"]) < 2
    assert float(steady["shimmer_local_pct"]) < 6
    assert steady["status"] == "ok"
    assert float(hopping["jitter_local_pct"]) < 1
    assert "room" in hopping["flags"]


def test_a_voice_that_slips_into_pairs_keeps_its_pulse_rate(corpora):
    (row,) = rows("report", corpora / "pvqd/BL03.flac", "--start", 22.1, "--end", 26.0)
    assert float(row["f0_median_hz"]) == pytest.approx(180, rel=0.05)
    assert row["status"] == "warning"


def test_a_real_period_doubled_voice_reads_as_its_egg_does(corpora):
    for row in rows("report", *(corpora / f"svd/1340-{name}.wav" for name in ("a_l", "a_n", "i_l", "u_l"))):
        assert float(row["f0_median_hz"]) == pytest.approx(float(row["egg_f0_median_hz"]), rel=0.03)
        assert row["signal_type"] != "1"
