"""What a close microphone would have given. The model was trained on the PVQD, so these tests show that it is wired
rightly; docs/accuracy.md has its accuracy on other speakers."""

import math

import av
import numpy as np
import pytest
import soundfile
import soxr
from conftest import in_room, report_of, rows, run, visit_with_short_reading, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from voicereport.correction import grade
from voicereport.correction.features import FEATURES_VERSION, Inputs
from voicereport.correction.model import MODEL_FILE, encoded, shipped_model
from voicereport.correction.network import SPEECH, VOWEL

RATE = 22050
CLOSE = {
    "avqi": "avqi_close{}",
    "abi": "abi_close{}",
    "speech_cpps_db": "speech_cpps_close{}_db",
    "vowel_cpps_span_db": "vowel_cpps_close{}_db",
    "vowel_hnr_db": "vowel_hnr_close{}_db",
}


def in_noise(samples, snr_db):
    noise = signal.lfilter([1], [1, -0.9], np.random.default_rng(0).standard_normal(samples.size))
    return samples + noise * samples.std() / noise.std() * 10 ** (-snr_db / 20)


def scaled(samples):
    return 0.5 * samples / np.abs(samples).max()


def by_phone(samples):
    bass_cut = signal.butter(2, 120, "high", fs=RATE, output="sos")
    return scaled(signal.sosfilt(bass_cut, in_noise(in_room(samples, RATE, 5), 30)))


def interval(row, template):
    return tuple(float(row[template.format(end)]) for end in ("_low", "_high"))


@pytest.fixture
def uncut(corpora):
    """Its sentences end at 16 s, and its [a] at 20 s."""
    return soundfile.read(corpora / "pvqd/BL07.flac")[0]


def test_the_shipped_model_is_for_these_features_and_names_its_data():
    model = shipped_model()
    assert model.features_version == FEATURES_VERSION, "run `python -m training.correction`"
    assert "pvqd" in str(model.trained_on)
    assert encoded(model) == MODEL_FILE.read_bytes()


@given(st.integers(0, 999), st.sampled_from([1, 1e9, math.nan]), st.sampled_from([(), (SPEECH,), (VOWEL,)]))
def test_any_features_give_finite_estimates(seed, size, lacking):
    networks, random = shipped_model().networks, np.random.default_rng(seed)
    features = [
        {name: size * random.standard_normal(count) for name, count in sizes.items() if source not in lacking}
        for source, sizes in enumerate(networks.layout.sizes)
    ]
    found = networks.estimates(networks.layout.table([Inputs(*features)]))
    is_known = np.isfinite(found.shifts)
    assert is_known.all() == (not lacking)
    assert (found.margins[is_known] > 0).all()
    assert 0 <= found.weight[0] <= 1


def test_a_good_recording_is_left_as_it_is(write, uncut):
    (row,) = rows("visit", write("x.wav", uncut))
    assert (row["recording_grade"], row["recording_advice"]) == ("good", "")
    assert [row[template.format("")] for template in CLOSE.values()] == [row[name] for name in CLOSE]


def test_a_phone_gives_the_clinics_verdict(write, uncut):
    near, far = rows("visit", write("near.wav", uncut), write("far.wav", by_phone(uncut)), "--norms", "adults")
    assert float(far["avqi"]) > float(near["avqi"]) + 1.5
    assert float(far["avqi_close"]) == pytest.approx(float(near["avqi"]), abs=0.55)
    for name, template in CLOSE.items():
        low, high = interval(far, template)
        assert low < float(near[name]) < high
        assert name not in far["not_judged"].split(";")
    assert set(far["outside_norms"].split(";")) <= {
        *near["outside_norms"].split(";"),
        *far["borderline"].split(";"),
        "",
    }
    assert far["recording_grade"] == "fair"
    assert far["recording_advice"] == grade.CLOSER
    assert float(far["direct_over_echoes_db"]) == pytest.approx(5, abs=3)
    assert float(far["voice_over_noise_db"]) == pytest.approx(30, abs=4)


def test_a_phone_is_no_change(write, uncut, tmp_path):
    run("visit", write("x.wav", uncut), "-o", tmp_path / "before.csv")
    (row,) = rows("visit", write("x.wav", by_phone(uncut)), "--before", tmp_path / "before.csv")
    assert not row["changed"]
    assert abs(float(row["change_avqi"])) < 0.55


def test_a_severe_voice_stays_severe(write, corpora):
    sound = soundfile.read(corpora / "pvqd/BL06.flac")[0]
    near, far = rows("visit", write("near.wav", sound), write("far.wav", by_phone(sound)), "--norms", "adults")
    assert float(far["avqi_close"]) > float(near["avqi"]) - 0.55
    assert "avqi" in far["outside_norms"].split(";")
    assert min(float(near["severity_estimate"]), float(far["severity_estimate"])) > 50  # the panel gave 89


def test_one_task_alone_is_corrected_with_a_wider_interval(write, uncut):
    far, cut = by_phone(uncut), round(16.4 * RATE)
    files = write("both.wav", far), write("speech.wav", far[:cut]), write("vowel.wav", far[cut : round(20.5 * RATE)])
    both, speech, held = rows("visit", *files)
    assert speech["speech_cpps_close_db"]
    assert not speech["avqi_close"]
    assert not speech["vowel_hnr_close_db"]
    assert np.ptp(interval(held, CLOSE["vowel_cpps_span_db"])) > np.ptp(interval(both, CLOSE["vowel_cpps_span_db"]))
    assert not speech["severity_estimate"]
    assert not held["severity_estimate"]


def test_report_and_avqi_correct_what_they_have(write, uncut):
    def measured(sound):
        speech, held = (
            write("s.wav", sound[: round(16.4 * RATE)]),
            write("a.wav", sound[round(16.4 * RATE) : round(20.5 * RATE)]),
        )
        return *rows("avqi", "--speech", speech, "--vowel", held), *rows("report", speech, held)

    names = ("avqi", "avqi_close{}"), ("cpps_span_db", "cpps_close{}_db"), ("cpps_span_db", "cpps_close{}_db")
    for near, far, (plain, template) in zip(measured(uncut), measured(by_phone(uncut)), names, strict=True):
        true, (low, high) = float(near[plain]), interval(far, template)
        assert (float(far[template.format("")]) - float(far[plain])) * (true - float(far[plain])) > 0
        assert low < true < high


def test_aac_is_not_blamed_on_the_voice(write, corpora, tmp_path):
    sound = soundfile.read(corpora / "pvqd/SJ1001.flac")[0]
    with av.open(path := tmp_path / "x.m4a", "w") as container:
        stream = container.add_stream("aac", 44100, layout="mono")
        stream.codec_context.bit_rate = 64000
        frame = av.AudioFrame.from_ndarray(soxr.resample(scaled(sound), RATE, 44100).astype("f")[None], "fltp", "mono")
        frame.sample_rate = 44100
        container.mux([*stream.encode(frame), *stream.encode(None)])
    run("visit", write("x.wav", sound), "-o", tmp_path / "before.csv")
    (row,) = rows("visit", path, "--before", tmp_path / "before.csv", "--norms", "adults")
    assert "comes from the voice" not in row["message"]
    assert not row["changed"]
    low, high = interval(row, CLOSE["vowel_hnr_db"])
    assert low < 22.9 < high
    if av.__version__.startswith("18."):  # whose encoder harms no voice of the PVQD more; later ones hardly harm it
        assert float(row["vowel_hnr_db"]) < float(row["vowel_hnr_close_db"]) - 2
        assert "vowel_hnr_db" in row["borderline"]


def test_a_hopeless_recording_is_not_judged_and_says_what_would_help(write, uncut):
    (row,) = rows("visit", write("x.wav", scaled(in_noise(uncut, 5))), "--norms", "adults")
    assert "too_poor" in row["flags"]
    assert (row["recording_grade"], row["recording_advice"]) == ("poor", grade.QUIETER)
    assert row["avqi"]
    assert not row["avqi_close"]
    assert not row["severity_estimate"]
    assert {"avqi", "speech_cpps_db", "vowel_hnr_db"} <= set(row["not_judged"].split(";"))


def test_a_noise_gate_does_not_make_a_room_good(write, uncut):
    far = by_phone(uncut)
    (row,) = rows("visit", write("x.wav", far * (np.convolve(np.abs(far), np.ones(900) / 900, "same") > 0.01)))
    assert row["recording_grade"] != "good"
    assert float(row["avqi_close"]) < float(row["avqi"]) - 0.5


def test_what_clipping_takes_is_not_guessed():
    row = report_of(np.clip(9 * vowel().sound, -1, 1), RATE)
    assert row["hnr_close_db"] is None
    assert row["recording_advice"] == grade.CURES["clipped"]


@given(st.floats(0.01, 1.9), st.sampled_from([1, -1]))
def test_gain_and_polarity_move_no_estimate(gain, sign):
    sound = by_phone(np.pad(vowel(duration_s=2).sound, RATE // 2))
    first, second = report_of(sound, RATE), report_of(sign * gain * sound, RATE)
    assert second["cpps_close_db"] == pytest.approx(first["cpps_close_db"], abs=0.1)


def test_the_model_gets_its_own_tracks_in_any_pipeline():
    sound = by_phone(np.pad(vowel(duration_s=2).sound, RATE // 2))
    usual, other = report_of(sound, RATE), report_of(sound, RATE, methods__cycles="salience")
    assert other["direct_over_echoes_db"] == pytest.approx(usual["direct_over_echoes_db"], abs=0.01)


@pytest.mark.parametrize(
    ("direct_db", "snr_db", "faults", "word", "advice"),
    [
        (8, 45, (), "fair", grade.CLOSER),
        (0, 45, (), "poor", grade.CLOSER),
        (15, 18, (), "poor", grade.QUIETER),
        (24, 50, ("lossy",), "fair", grade.LOSSLESS),
        (24, 50, (), "fair", grade.UNPROCESSED),
        (math.nan, math.nan, ("narrow_band",), "poor", grade.FULL_BAND),
    ],
)
def test_the_advice_is_for_the_worst_fault(direct_db, snr_db, faults, word, advice):
    found = grade.grading_of(direct_db, snr_db, faults, is_corrected=True)
    assert (found.recording_grade, found.recording_advice) == (word, advice)


def test_severity_is_given_only_for_an_english_reading(write, uncut, tmp_path):
    path = write("x.wav", uncut)
    (row,) = rows("visit", path)
    assert float(row["severity_estimate_low"]) < 14.8 < float(row["severity_estimate_high"])  # the panel's mean
    assert "English sentences" in " ".join(run("visit", path).out.split())
    assert not rows("visit", path, "--language", "nl")[0]["severity_estimate"]
    assert not rows("visit", write("counting.wav", uncut))[0]["severity_estimate"]
    assert not rows("visit", visit_with_short_reading(tmp_path))[0]["severity_estimate"]


def test_counting_is_told_from_reading_by_its_beat(write, corpora):
    people = sorted(corpora.glob("own_devices/*/counting.flac"))[:8]
    files = [write(f"{at}.wav", *soundfile.read(path)) for at, path in enumerate(people)]
    assert [row["speech_kind"] for row in rows("visit", *files)].count("counting") >= 6
    assert {row["speech_kind"] for row in rows("visit", *sorted(corpora.glob("pvqd/*.flac"))[::29])} == {"reading"}
