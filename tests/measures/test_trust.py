import numpy as np
import pytest
import soundfile
from conftest import SAMPLES, report_of, rows, run, vowel


def report(**given):
    made = vowel(**given)
    return report_of(made.sound, made.rate)


@pytest.mark.parametrize(
    ("given", "types", "word"),
    [
        ({}, {1}, ""),
        ({"period_doubling_pct": 4}, {2}, "subharmonics"),
        ({"period_doubling_pct": 15}, {2}, "subharmonics"),
        ({"amplitude_doubling_pct": 30}, {2}, "subharmonics"),
        ({"jitter_pct": 2.5, "shimmer_pct": 8}, {1}, "low_hnr"),
        ({"jitter_pct": 9}, {3}, "irregular"),
        ({"snr_db": 3}, {4}, "low_hnr"),
        ({"f0_hz": 200, "jitter_pct": 28, "shimmer_pct": 35, "snr_db": -3}, {3, 4}, "no_cycles"),
    ],
)
def test_signal_types(given, types, word):
    row = report(**given)
    assert row["signal_type"] in types
    assert word in row["flags"]
    assert (row["jitter_local_pct"] is None) == (word == "no_cycles")
    assert row["cpps_db"] is not None


def test_the_interval_covers_the_true_jitter():
    random, covered = np.random.default_rng(0), []
    for seed in range(60):
        jitter = random.choice([0.2, 0.5, 1, 3, 8])
        row = report(
            seed=seed,
            jitter_pct=jitter,
            f0_hz=random.uniform(85, 300),
            snr_db=random.choice([20, 30, 50]),
            vowel=random.choice(list("aiu")),
        )
        if row["jitter_local_pct"] is None:
            continue
        covered.append(row["jitter_low_pct"] <= jitter <= row["jitter_high_pct"])
        assert row["jitter_low_pct"] <= row["jitter_local_pct"] <= row["jitter_high_pct"]
    assert len(covered) >= 57
    assert np.mean(covered) >= 0.9


@pytest.mark.parametrize("snr", [15, 30])
def test_the_floor_is_the_jitter_of_a_voice_that_has_none(snr):
    made = vowel(jitter_pct=0, shimmer_pct=0, snr_db=snr)
    raw = report_of(made.sound, made.rate, matched__noise_floor=False)["jitter_local_pct"]
    assert report_of(made.sound, made.rate)["jitter_floor_pct"] == pytest.approx(raw, rel=0.4)


def test_silence_onset_and_a_second_phonation_are_left_out(steady):
    faded = vowel(duration_s=2).sound * np.minimum(np.arange(44100) / 11025, 1)
    row = report_of(np.concatenate([np.zeros(22050), faded, np.zeros(22050), steady.sound]), 22050)
    assert 1.2 < row["start_s"] < 1.4
    assert 2.85 < row["end_s"] < 3
    assert row["flags"] == ["several_parts"]


def test_voice_breaks_are_counted():
    assert report(breaks=2, duration_s=2)["voice_breaks"] == 2


def test_changing_vowels_are_running_speech():
    sound = np.concatenate([vowel(vowel=each, duration_s=0.3).sound for each in "aiuaiu"])
    assert "not_sustained" in report_of(sound, 22050)["flags"]
    assert "jitter_local_pct" not in report_of(sound, 22050, pipeline="speech")


@pytest.mark.parametrize(
    ("spoil", "word"),
    [
        (lambda x: np.clip(x, -0.35, 0.35), "clipped"),
        (lambda x: np.pad(x, 9000) + np.random.default_rng(0).normal(0, 0.01, x.size + 18000), "noisy"),
        (lambda x: x + 0.02 * np.sin(2 * np.pi * 50 * np.arange(x.size) / 22050), "hum"),
        (lambda x: x[:8000], "short"),
    ],
)
def test_faults_of_the_recording(steady, spoil, word):
    assert report_of(spoil(steady.sound), steady.rate)["flags"] == [word]


def test_a_pause_tells_a_hoarse_voice_from_a_noisy_room():
    made, random = vowel(snr_db=8), np.random.default_rng(0)
    hoarse, room = (np.r_[random.normal(0, level * made.sound.std(), 9000), made.sound] for level in (0.001, 0.37))
    assert "from the voice" in report_of(hoarse, made.rate)["message"]
    assert "from the background" in report_of(room, made.rate)["message"]


@pytest.mark.parametrize(("rate", "extent"), [(2, 3), (6, 1), (14, 2)])
def test_tremor(rate, extent):
    f0, amplitude = (
        report(duration_s=3, tremor_rate_hz=rate, **{name: size})
        for name, size in (("tremor_extent_pct", extent), ("amplitude_tremor_pct", 15))
    )
    assert [f0["tremor_rate_hz"], f0["tremor_extent_pct"]] == pytest.approx([rate, extent], rel=0.1)
    assert [amplitude["amplitude_tremor_rate_hz"], amplitude["amplitude_tremor_extent_pct"]] == pytest.approx(
        [rate, 15], rel=0.1
    )


def test_no_tremor_in_jitter_or_in_a_short_sample():
    assert report(duration_s=3, jitter_pct=3)["tremor_rate_hz"] is None
    assert report(duration_s=0.8, tremor_extent_pct=3)["tremor_rate_hz"] is None


def test_limits():
    words = "report", SAMPLES / "synthetic_rough.wav", "--format", "csv", "--set"
    assert "above your limit of 1" in rows(*words, "limits.jitter_local_pct.max=1")[0]["message"]
    assert [run(*words, f"limits.jitter_local_pct.max={limit}", "--check").code for limit in (1, 5)] == [1, 0]
    assert run(*words, "limits.egg_oq.min=0.3", "--check").code == 1
    assert run(*words, "limits.jiter.max=1").code == run(*words[:-1], "--check").code == 2


@pytest.mark.parametrize("rate", [8000, 10000, 44100])
def test_cpps_is_praats(rate):
    parselmouth = pytest.importorskip("parselmouth")
    sound, call = vowel(rate_hz=rate, snr_db=25, jitter_pct=1, duration_s=0.7).sound, parselmouth.praat.call
    cepstrogram = call(parselmouth.Sound(sound, rate), "To PowerCepstrogram", 60, 0.002, 5000, 50)
    expected = call(
        cepstrogram, "Get CPPS", "no", 0.01, 0.001, 60, 330, 0.05, "Parabolic", 0.001, 0, "Straight", "Robust"
    )
    assert report_of(sound, rate)["cpps_db"] == pytest.approx(expected, abs=0.15)


def test_ventricular_voices_never_look_healthy(corpora):
    table = rows("report", *sorted(corpora.glob("svd/1084-?_?.wav")), *sorted(corpora.glob("svd/1467-?_?.wav")))
    assert len(table) == 18
    assert all(row["status"] == "warning" and row["signal_type"] in ("2", "3", "4") for row in table)


def test_real_speech_is_recognised(corpora):
    for path in sorted(corpora.glob("arctic/*.wav"))[::10]:
        assert "not_sustained" in report_of(*soundfile.read(path))["flags"]
