"""Faults of the recording are named, never invented, and never read as the voice's."""

import numpy as np
import pytest
import soundfile
import soxr
from conftest import analysis_of, as_signal, report_of, rows, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from voicereport.analyzers.dropouts import find_dropouts

RATE = 22050
VOICE = vowel(duration_s=2.5, jitter_pct=0.5, snr_db=45)


def hiss(size, level=1e-4, seed=1):
    return np.random.default_rng(seed).normal(0, level, size)


def with_pauses(samples, seconds=0.6):
    padded = np.pad(samples, round(seconds * RATE))
    return padded + hiss(padded.size)


def mains(size, *levels, frequency=50.02):
    time = np.arange(size) / RATE
    return sum(level * np.sin(2 * np.pi * times * frequency * time) for times, level in enumerate(levels, 1))


def dropped(samples, length, *, inserted):
    starts = np.arange(7000, samples.size - 7000, 9001)
    if inserted:
        return np.insert(samples, np.repeat(starts, length), 0)
    blanked = samples.copy()
    blanked[starts[:, None] + np.arange(length)] = 0
    return blanked


@pytest.mark.parametrize("length", [24, 128, 1024])
@pytest.mark.parametrize("inserted", [True, False])
def test_dropouts_are_no_voice_breaks_and_no_jitter(length, inserted):
    whole, row = (report_of(each, RATE) for each in (VOICE.sound, dropped(VOICE.sound, length, inserted=inserted)))
    assert row["flags"] == ["dropouts"]
    assert "5 times, first at 0.32 s" in row["message"]
    assert row["voice_breaks"] == 0
    assert row["unvoiced_pct"] == 0
    for name in ("jitter_local_pct", "jitter_ppq5_pct", "shimmer_local_pct", "shimmer_apq11_pct", "hnr_db", "f0_sd_hz"):
        assert row[name] == pytest.approx(whole[name], rel=0.1)


def test_dropouts_are_found_after_resampling_and_with_an_offset():
    damaged = dropped(VOICE.sound, 256, inserted=True)
    for samples, rate in ((soxr.resample(damaged, RATE, 48000), 48000), (damaged + 0.2, RATE)):
        assert find_dropouts(as_signal(samples, rate)).starts.size == 5


@pytest.mark.parametrize("method", ["matched", "salience"])
@given(st.integers(3000, 18000), st.integers(30, 3000))
def test_no_period_spans_a_dropout(steady, method, start, length):
    cycles = analysis_of(np.insert(steady.sound, [start] * length, 0), RATE, methods__cycles=method).cycles
    across = (cycles.times < (start + length) / RATE) & (cycles.times + cycles.periods > start / RATE)
    assert cycles.lost.sum() == 1
    assert not across.any()


def test_other_silences_are_no_dropouts():
    broken = np.round(32767 * vowel(breaks=2, break_s=0.2, duration_s=2, snr_db=200).sound)
    coarse, pulses = np.round(8 * vowel(f0_hz=70).sound), np.arange(RATE) % 200 == 0
    for samples in (broken, coarse, pulses, np.pad(VOICE.sound[5000:-5000], 3000), np.clip(9 * VOICE.sound, -1, 1)):
        assert not find_dropouts(as_signal(samples, RATE)).starts.size
    assert report_of(broken, RATE)["voice_breaks"] == 2


def test_the_praat_pipeline_keeps_praats_view_of_a_dropout():
    assert report_of(dropped(VOICE.sound, 1024, inserted=False), RATE, pipeline="praat")["voice_breaks"] == 5


@pytest.mark.parametrize("sound", "aiu")
@pytest.mark.parametrize(
    "afterwards",
    [
        lambda x: (signal.resample_poly(x, 147, 160), 44100),
        lambda x: (soxr.resample(x, 48000, 16000), 16000),
        lambda x: (signal.sosfilt(signal.butter(2, 40, "high", fs=48000, output="sos"), x), 48000),
        lambda x: (signal.sosfilt(signal.butter(4, 8000, fs=48000, output="sos"), x), 48000),
    ],
)
def test_clipping_is_found_after_resampling_or_filtering(sound, afterwards):
    clean = vowel(vowel=sound, rate_hz=48000).sound
    assert "clipped" in report_of(*afterwards(0.7 * np.clip(3 * clean / np.abs(clean).max(), -1, 1)))["flags"]
    assert "clipped" not in report_of(*afterwards(clean))["flags"]


@pytest.mark.parametrize("rate", [16000, 44100])
def test_upsampled_telephone_sound_has_a_narrow_band(rate):
    telephone = vowel(rate_hz=8000, snr_db=35).sound
    assert report_of(np.round(32767 * soxr.resample(telephone, 8000, rate)), rate)["flags"] == ["narrow_band"]
    assert report_of(telephone, 8000)["flags"] == ["low_rate"]
    assert report_of(soxr.resample(vowel(rate_hz=16000, snr_db=35).sound, 16000, rate), rate)["status"] == "ok"


@pytest.mark.parametrize("sound", "aiu")
@pytest.mark.parametrize("paused", [True, False])
@pytest.mark.parametrize(
    "idle",
    [
        lambda size: hiss(size, 0.002),
        lambda size: hiss(size, 0.1),
        lambda size: signal.lfilter([1], [1, -0.95], hiss(size, 0.002)),
        lambda size: hiss(size) + mains(size, 0, 0.003, 0, 0.002),
        lambda size: hiss(size, 0.001) + mains(size, 0.02, 0.005, 0.01, 0, 0.005, frequency=59.97),
    ],
)
def test_an_idle_input_is_not_the_microphone(write, sound, paused, idle):
    voice = vowel(vowel=sound, f0_hz=131).sound
    voice = with_pauses(voice) if paused else voice[2000:-2000]
    (row,) = rows("report", write("x.wav", np.c_[idle(voice.size), voice]))
    assert row["channels"] == "microphone: channel 2"
    assert float(row["f0_median_hz"]) == pytest.approx(131, abs=0.5)


def test_a_soft_or_whispering_first_microphone_is_kept(write):
    voice = VOICE.sound[2000:-2000]
    whisper = signal.lfilter(*signal.iirpeak(900, 5, RATE), hiss(voice.size, 0.1))
    for first in (voice / 50, whisper):
        assert rows("report", write("x.wav", np.c_[first, voice]))[0]["channels"] == "microphone: channel 1"


@pytest.mark.parametrize("f0", [88, 110, 140, 176, 188, 220, 235, 275, 300, 440])
def test_a_steady_voice_is_no_hum(f0):
    assert report_of(vowel(f0_hz=f0, duration_s=2, snr_db=45).sound, RATE)["status"] == "ok"


@pytest.mark.parametrize(("f0", "frequency"), [(100, 50.02), (102, 49.9), (121, 60), (200, 50)])
def test_hum_near_half_the_pitch_is_found(f0, frequency):
    voice = vowel(f0_hz=f0, duration_s=2).sound
    row = report_of(voice + mains(voice.size, 0.01, frequency=frequency), RATE)
    assert "hum" in row["flags"]
    assert f"at {frequency:.0f} Hz" in row["message"]


def test_hum_at_the_pitch_itself_is_found_in_a_pause():
    voice = with_pauses(vowel(f0_hz=100, duration_s=2, jitter_pct=1).sound)
    assert "hum" in report_of(voice + mains(voice.size, 0, 0.005), RATE)["flags"]


@pytest.mark.parametrize("doubling", [{"amplitude_doubling_pct": 30}, {"period_doubling_pct": 6}])
@pytest.mark.parametrize("f0", [100, 120])
def test_a_subharmonic_is_no_hum(f0, doubling):
    assert report_of(vowel(f0_hz=f0, duration_s=2, **doubling).sound, RATE)["flags"] == ["subharmonics"]


@pytest.mark.parametrize("left", [0.2, 0.05, 0.02])
def test_a_fading_voice_is_no_background(left):
    voice = VOICE.sound[2000:-2000]
    row = report_of(voice * np.interp(np.arange(voice.size) / RATE, (1.3, 1.5), (1, left)), RATE)
    assert row["snr_db"] is None
    assert row["status"] == "ok"


@pytest.mark.parametrize("pole", [0, 0.98])
def test_the_background_is_measured_in_the_pauses(pole):
    voice = np.pad(VOICE.sound, RATE)
    noise = signal.sosfilt(signal.butter(4, (60, 3500), "band", fs=RATE, output="sos"), hiss(voice.size))
    noise = signal.lfilter([1], [1, -pole], noise)
    row = report_of(voice + noise * VOICE.sound.std() / noise.std() * 10 ** (-25 / 20), RATE)
    assert row["snr_db"] == pytest.approx(25, abs=2)
    assert "noisy" in row["flags"]
    assert "closer" in row["message"]


def test_too_few_cycles_are_counted_and_the_voice_is_not_blamed():
    row = report_of(vowel(f0_hz=60).sound[4000:7600], RATE)
    assert row["jitter_local_pct"] is None
    assert row["signal_type"] is None
    assert "few_cycles" in row["flags"]
    assert "no_cycles" not in row["flags"]
    assert f"need 10 cycles in a row, and there are only {row['cycles']}" in row["message"]


@pytest.mark.parametrize("pipeline", ["default", "praat"])
def test_a_single_value_that_lacks_cycles_is_named(pipeline):
    reports = [report_of(VOICE.sound[4000 : 4000 + size], RATE, pipeline=pipeline) for size in range(2000, 3400, 90)]
    measured = [row for row in reports if row["shimmer_local_pct"] is not None]
    assert {row["shimmer_apq11_pct"] is None for row in measured} == {True, False}
    for row in measured:
        assert ("shimmer_apq11_pct needs 12 cycles" in (row["message"] or "")) == (row["shimmer_apq11_pct"] is None)


def test_telephone_sound_is_found_through_a_cheap_resampler_and_only_there(corpora):
    found = []
    for path in sorted(corpora.glob("svd_speakers/*.flac"))[::25]:
        samples, rate = soundfile.read(path)
        narrow = signal.resample_poly(signal.resample_poly(samples, 8000, rate), rate, 8000)
        found.append(["narrow_band" in report_of(each, rate)["flags"] for each in (samples, narrow)])
    assert np.sum(found, 0).tolist() == [0, len(found)]


@pytest.mark.parametrize("f0", [90, 75, 100])
def test_an_electrolarynx_is_no_hum(f0):
    buzz = vowel(f0_hz=f0, duration_s=3, jitter_pct=0, shimmer_pct=0, snr_db=60).sound
    assert "hum" not in report_of(with_pauses(buzz), RATE)["flags"]
    assert f0 == 100 or "hum" not in report_of(buzz[2000:-2000], RATE)["flags"]
