import numpy as np
import pytest
import soundfile
import soxr
from conftest import SAMPLES, as_signal, rows, run, sentence, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from voicereport.assessment.pairs import held_part
from voicereport.measures.indices.avqi import AvqiComponents
from voicereport.measures.indices.concatenation import voiced_blocks


def test_avqi_rises_with_roughness_and_follows_its_formula():
    smooth, rough = (
        rows("avqi", "--speech", SAMPLES / name, "--vowel", SAMPLES / name)[0]
        for name in ("synthetic_steady.wav", "synthetic_rough.wav")
    )
    cpps, hnr, shimmer, decibels, slope, tilt = (float(rough[column.name]) for column in AvqiComponents.group().columns)
    formula = 2.8902 * (
        4.152 - 0.177 * cpps - 0.006 * hnr - 0.037 * shimmer + 0.941 * decibels + 0.01 * slope + 0.093 * tilt
    )
    assert float(smooth["avqi"]) + 2 < float(rough["avqi"]) == pytest.approx(formula, abs=1e-3)


def test_avqi_refuses_a_low_sample_rate(write, steady):
    outcome = run("avqi", "--speech", write("x.wav", steady.sound, 16000), "--vowel", SAMPLES / "synthetic_steady.wav")
    assert outcome.code == 1
    assert "x.wav" in outcome.err
    assert "10 kHz" in outcome.err


def test_quiet_around_the_vowel_changes_nothing(write):
    held, quiet = vowel(duration_s=4, jitter_pct=1).sound, np.random.default_rng(0).normal(0, 2e-4, 22050)
    speech = write("speech.wav", sentence())
    trimmed, untrimmed = (
        float(rows("avqi", "--speech", speech, "--vowel", write("a.wav", sound))[0]["avqi"])
        for sound in (held, np.r_[quiet, held, quiet])
    )
    assert untrimmed == pytest.approx(trimmed, abs=0.1)
    assert held_part(as_signal(held, 22050)).samples.size == held.size


def pair(write, speech, held, *words, rate=22050):
    return "avqi", "--speech", write("speech.wav", speech, rate), "--vowel", write("a.wav", held, rate), *words


def test_abi_rises_with_breath_and_follows_its_formula(write):
    clear, breathy = (rows(*pair(write, sentence(), vowel(duration_s=3.2, snr_db=snr).sound))[0] for snr in (45, 10))
    weights = {"cpps_db": -0.172, "jitter_local_pct": -0.193, "gne": -1.283, "hfno": -0.396, "hnrd_db": 0.01}
    weights |= {"h1_h2_db": 0.017, "shimmer_local_db": 1.473, "shimmer_local_pct": -0.088, "period_sd_ms": -0.068295}
    formula = 2.9257400394 * (
        5.0447730915 + sum(weight * float(breathy[f"abi_{name}"]) for name, weight in weights.items())
    )
    assert float(clear["abi"]) + 2 < float(breathy["abi"]) == pytest.approx(formula, abs=1e-3)


@pytest.mark.parametrize("h1_h2_db", [-6, 10])
def test_abi_reads_known_harmonics(write, h1_h2_db):
    numbers, time = np.arange(1, 40), np.arange(3 * 44100) / 44100
    sizes = np.r_[10 ** (h1_h2_db / 20), 2 / numbers[1:]]
    sound = 0.05 * np.sin(2 * np.pi * 147 * time[:, None] * numbers) @ sizes
    assert float(rows(*pair(write, sound, sound, rate=44100))[0]["abi_h1_h2_db"]) == pytest.approx(h1_h2_db, abs=1)


def test_an_empty_top_band_is_told(write):
    sounds = sentence(), vowel(duration_s=3.2).sound
    upsampled = (soxr.resample(soxr.resample(each, 22050, 16000), 16000, 22050) for each in sounds)
    assert [rows(*pair(write, *each))[0]["flags"] for each in (sounds, upsampled)] == ["", "empty_band"]


@pytest.mark.parametrize(
    ("words", "told"),
    [((), "2.43, is the Dutch one"), (("--language", "ja-JP"), "Japanese is 1.41"), (("--language", "en"), "No AVQI")],
)
def test_a_cut_off_comes_with_its_language(write, steady, words, told):
    table = run(*pair(write, sentence(), steady.sound, *words)).out
    assert told in table
    assert ("2.43" in table) == (not words)


@given(st.integers(0, 99))
def test_the_block_rule(seed):
    random, time = np.random.default_rng(seed), np.arange(600) / 20000
    blocks = [np.sin(2 * np.pi * hz * time + random.uniform(0, 6)) for hz in (400, *random.uniform(40, 2500, 12))]

    def is_kept(block):
        at = np.flatnonzero(np.diff(block >= 0))
        crossings = (at + 0.5 + block[at] / (block[at] - block[at + 1])) / 20000
        first, later = np.abs(crossings - 0.0025).argmin(), np.flatnonzero(crossings >= 0.0275)
        return later.size and later[0] - first < 3000 * (crossings[later[0]] - crossings[first])

    expected = np.concatenate([block for block in blocks[:-2] if is_kept(block)])
    np.testing.assert_allclose(voiced_blocks(as_signal(np.concatenate(blocks), 20000)), expected, atol=1e-6)


def test_a_voice_note_at_16_khz_has_an_empty_band_after_conversion(write, tmp_path):
    def converted(sound):
        soundfile.write(tmp_path / "note.opus", soxr.resample(sound, 22050, 16000), 16000, "OPUS", format="OGG")
        return signal.resample_poly(soundfile.read(tmp_path / "note.opus")[0], 3, 1)

    sounds = map(converted, (sentence(), vowel(duration_s=3.2).sound))
    assert rows(*pair(write, *sounds, rate=48000))[0]["flags"] == "empty_band"
