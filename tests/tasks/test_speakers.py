"""The right person. The model was fitted on the PVQD; docs/accuracy.md has its accuracy on other speakers."""

import numpy as np
import pytest
import soundfile
from conftest import rows, run
from hypothesis import given
from hypothesis import strategies as st

from voicereport.analyzers.speakers.model import TWO_SPEAKERS, shipped_speakers

RATE = 22050
COMPARED = ("vowel_f0_median_hz", "speech_f0_mean_hz", "avqi")


@pytest.fixture
def voices(corpora):
    """A hoarse patient's sitting; and an examiner's two sentences, and her vowel."""
    patient, examiner = (soundfile.read(corpora / f"pvqd/{name}.flac")[0] for name in ("BL03", "BL07"))
    # Whole seconds keep the patient's sound on the same frames
    return patient, np.pad(examiner[: 5 * RATE], (RATE, 0)), examiner[round(16.4 * RATE) :][: 4 * RATE]


def values(row):
    return [float(row[name]) for name in COMPARED]


@given(st.integers(0, 999), st.integers(2, 6), st.integers(4, 12))
def test_the_split_finds_a_planted_speaker_whatever_the_microphone(seed, second, first):
    model, random = shipped_speakers(), np.random.default_rng(seed)
    is_second = np.arange(first + second) < second
    points = random.normal(0, 0.7, (is_second.size, len(model.between))) + 3 * is_second[:, None] * model.between**0.5
    timbres = points @ np.linalg.pinv(model.axes) + random.normal(0, 5, len(model.axes))
    found, gain = model.split(timbres, np.full(is_second.size, 2.0))
    assert gain > TWO_SPEAKERS
    assert len(set(found ^ is_second)) == 1


def test_an_examiner_who_talks_and_shows_the_vowel_is_left_out(write, voices):
    patient, talk, shown = voices
    alone, both = rows("visit", write("alone.wav", patient), write("both.wav", np.r_[talk, shown, patient]))
    assert "two_speakers" not in alone["flags"]
    assert "two_speakers" in both["flags"]
    assert values(both) == pytest.approx(values(alone), rel=0.02)
    assert "s (the examiner)" in both["left_out"]


def test_a_vowel_that_is_shown_without_a_word_is_not_pooled(write, voices):
    patient, _, shown = voices
    alone, both = rows("visit", write("alone.wav", patient), write("both.wav", np.r_[shown, patient]))
    assert "takes_differ" in both["flags"]
    assert both["left_out"].count("(another pitch, level or timbre)") == 1
    assert both["vowel_takes"] == "1"
    assert values(both)[0] == pytest.approx(values(alone)[0], rel=0.002)


@pytest.mark.parametrize("channel", [1, 2])
def test_each_speaker_on_a_channel(write, voices, channel):
    patient, talk, shown = voices
    own, other = np.r_[0 * talk, 0 * shown, patient], np.r_[talk, shown, 0 * patient]
    stereo = np.c_[own + 0.15 * other, other + 0.15 * own][:, :: 1 if channel == 1 else -1]
    alone, both = rows("visit", write("alone.wav", patient), write("both.wav", 0.8 * stereo))
    assert f"Channel {channel} was taken" in both["message"]
    assert values(both) == pytest.approx(values(alone), rel=0.02)


def test_two_patients_in_a_flat_folder_are_refused(write, voices, corpora, tmp_path):
    write("both/P1_reading.wav", voices[0][: 20 * RATE])
    write("both/P2_reading.wav", soundfile.read(corpora / "pvqd/BL07.flac")[0][: 16 * RATE])
    (row,) = run("visit", tmp_path / "both", "--format", "csv").rows
    assert row["flags"] == "several_visits"
    assert "read by different people" in row["message"]


def test_plain_stereo_is_one_speaker(write, voices):
    (row,) = rows("visit", write("x.wav", np.c_[voices[0], 0.3 * np.roll(voices[0], 9)]))
    assert "two_speakers" not in row["flags"]


def test_a_user_corrects_the_speakers(write, voices):
    patient, talk, shown = voices
    path = write("x.wav", np.r_[talk, shown, patient])
    parts = rows("parts", path)
    assert [(each["kind"], each["speaker"]) for each in parts if each["vowel"] == "a"] == [
        ("vowel", "examiner"),
        ("vowel", "patient"),
    ]
    run("parts", path, "-o", grid := path.with_suffix(".TextGrid"))
    swapped = grid.read_text().replace('"patient"', '"mother"').replace('"examiner"', '"Patient"')
    grid.write_text(swapped)
    (row,) = rows("visit", path)
    assert float(row["vowel_f0_median_hz"]) == pytest.approx(220, abs=1)
    assert "two_speakers" not in row["flags"]
    assert len(rows("report", path, "--label", "a")) == 2


def test_one_person_who_counts_is_not_two(corpora):
    for row in rows("visit", *(corpora / f"own_devices/{name}/counting.flac" for name in ("c00", "c24", "c48"))):
        assert "two_speakers" not in row["flags"]
        assert not row["left_out"]
