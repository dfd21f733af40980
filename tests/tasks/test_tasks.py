"""The right task: by a name, by the clinic's order, or by the sound."""

import numpy as np
import pytest
import soundfile
import soxr
from conftest import rows, run, sentence, vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import voicereport
from voicereport.tasks.sorting.words import TaskSettings, named_in
from voicereport.tasks.table import TABLE

RATE = 22050
OFFSET = ("--spl-offset", 105)


def held(f0_hz=140, seconds=3.2, rms=0.05, **more):
    sound = vowel(f0_hz=f0_hz, duration_s=seconds + 0.08, jitter_pct=0.5, **more).sound
    return sound * rms / sound.std()


def hiss(seconds, band_hz, rms):
    sos = signal.butter(3, band_hz, "band", fs=RATE, output="sos")
    sound = signal.sosfilt(sos, np.random.default_rng(2).standard_normal(round(seconds * RATE)))
    return sound * rms / sound.std()


def spaced(*sounds, pause_s=1.0):
    joined = np.concatenate([np.pad(each, round(pause_s * RATE / 2)) for each in sounds])
    return joined + np.random.default_rng(joined.size).normal(0, 5e-5, joined.size)


def reading():
    return 0.05 * sentence() / sentence().std()


@pytest.fixture
def folder(write, tmp_path):
    def of(sounds, name="visit"):
        for stem, sound in sounds.items():
            write(f"{name}/{stem}.wav", spaced(sound), subtype="FLOAT")
        return tmp_path / name

    return of


def tasks_in(text, **words):
    return {task for task, _ in named_in(text, TaskSettings(**words))}


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("sub-01_task-Maximum-phonation-time-1", {"mpt"}),
        ("maximumphonationtime", {"mpt"}),
        ("p01tonhaltedauer", {"mpt"}),
        ("P01SoftA", {"soft", "a"}),
        ("P01SOFTA", {"soft"}),
        ("Glides-Low-to-High", {"glide"}),
        ("Temps maximal de phonation", {"mpt"}),
        ("HÖCHSTER Ton", {"high"}),
        ("tempo máximo de fonação", {"mpt"}),
        ("read aloud", {"speech"}),
        ("Fellows, slow Microsoft", set()),
    ],
)
def test_names_as_clinics_give_them(text, wanted):
    assert tasks_in(text) == wanted


def test_a_clinics_own_words_may_be_phrases_or_have_no_spaces():
    assert tasks_in("P3 pitkä fonaatio", mpt="pitkä-fonaatio") == {"mpt"}
    assert not tasks_in("pitkä", mpt="pitkä-fonaatio")
    assert tasks_in("患者最長発声持続時間", mpt="最長発声") == {"mpt"}


@given(st.data(), st.sampled_from("_- .1"), st.sampled_from([str.upper, str.lower, str.title]))
def test_every_shipped_word_declares_its_own_task_in_any_case(data, mark, case):
    task, word = data.draw(st.sampled_from([(task.name, word) for task in TABLE for word in task.words.split()]))
    assert tasks_in(case(f"xq{mark}{word.replace('-', mark.strip('1'))}{mark}7")) == {task}


@pytest.mark.parametrize(
    "names",
    [
        ("sv", "cs", "mpt", "il", "fh"),
        ("Vokal_a", "Lesetext", "Tonhaltedauer", "leise", "Gleitton"),
        [f"Low LOUD {task}" for task in ("ah", "reading", "MPT", "soft", "glide")],
        [f"{task}/REC1" for task in ("voyelle", "lecture", "tmp", "faible", "glissando")],
    ],
)
def test_a_visit_under_other_names(folder, names):
    sounds = held(), reading(), held(120, 7), held(160, 2, 0.003), held(150, 3, glide_st=24)
    (row,) = rows("visit", folder(dict(zip(names, sounds, strict=True))), *OFFSET)
    found = [float(row[name]) for name in ("vowel_f0_median_hz", "mpt_s", "spl_min_db", "f0_highest_hz")]
    assert found == pytest.approx([140, 7, 54.5, 600], rel=0.02)
    assert row["dsi"]
    assert not row["spl_max_db"]
    assert f"phonation time: {names[2]}.wav" in row["used"].replace("\\", "/")


def test_the_order_names_the_sounds_of_an_uncut_file(write):
    sounds = held(), held(141, seed=1), reading(), held(120, 5), held(121, 7), held(160, 2, 0.004), held(180, 2, 0.15)
    path = write("x.wav", spaced(*sounds), subtype="FLOAT")
    (row,) = rows("visit", path, "--order", "a,speech,mpt,soft,loud", *OFFSET)
    found = [float(row[name]) for name in ("vowel_takes", "mpt_s", "spl_min_db", "spl_max_db")]
    assert found == pytest.approx([2, 7, 57, 88.5], rel=0.02)
    assert not row["flags"]
    assert "order_unmet" in voicereport.visit(path, order=["a", "speech", "s"])["flags"]
    assert "loud" in run("visit", path, "--order", "a,lout").err


def test_a_long_take_a_soft_one_and_a_safety_copy_are_not_pooled(folder):
    sounds = {
        "REC1": held(),
        "REC1b": held() / 10,
        "REC2": reading(),
        "REC3": held(135, 9),
        "REC4": held(150, 3, 0.002),
    }
    (row,) = rows("visit", folder(sounds), *OFFSET)
    assert (row["vowel_takes"], row["mpt_s"], row["flags"]) == ("1", "", "takes_differ")
    assert float(row["vowel_spl_db"]) == pytest.approx(79, abs=0.3)
    assert all(
        told in row["left_out"] for told in ("REC1b.wav (a copy of REC1.wav)", "REC3.wav (far", "REC4.wav (anoth")
    )


def test_files_are_left_out_by_a_word_or_a_pattern(folder):
    path = folder({"a": held(), "practice": held(200), "old/a2": held(250)})
    (row,) = rows("visit", path, "--exclude", "OLD")
    assert not row["flags"].replace("no_speech", "")
    assert "(excluded)" in row["left_out"]
    assert "practice" in row["left_out"]


def test_a_visit_is_never_left_out_whole(write):
    assert rows("visit", write("practice.wav", held()))[0]["vowel_takes"] == "1"


def test_a_reading_is_preferred_and_free_speech_is_not_judged(folder):
    talk = np.r_[reading(), reading()[::-1]]
    (both,) = rows("visit", folder({"a": held(), "reading": reading(), "Free-speech-1": talk}))
    assert both["speech_kind"] == "reading"
    assert float(both["speech_s"]) < 3
    assert "Free-speech-1" in both["left_out"]
    (free,) = rows("visit", folder({"a": held(), "conversation": talk}, "other"), "--norms", "adults")
    assert free["speech_kind"] == "free"
    assert {"avqi", "speech_cpps_db"} <= set(free["not_judged"].split(";"))


@pytest.mark.parametrize("name", "eiu")
def test_another_vowel_is_measured_and_named_but_gives_no_index(folder, name):
    (row,) = rows("visit", folder({"REC1": held(vowel=name), "REC2": reading()}), "--norms", "adults")
    assert (row["vowel_sound"], row["flags"], row["avqi"]) == (name, "other_vowel", "")
    assert float(row["vowel_f0_median_hz"]) == pytest.approx(140, abs=1)
    assert "vowel_hnr_db" in row["not_judged"]


def test_several_visits_are_refused_with_the_fix(folder, write, tmp_path):
    named = folder({f"{who}/{name}": held() for who in ("P1", "P2") for name in ("a", "mpt")}, "named")
    whole = spaced(held(), *[np.roll(reading(), 3000 * at) for at in range(4)])
    uncut = folder({"x": whole, "y": np.r_[held(200), whole[5000:]]}, "uncut")
    for at in range(101):
        (tmp_path / f"many{at}.wav").write_text("never read")
    for path in (named, uncut, tmp_path):
        outcome = run("visit", path, "--format", "csv")
        (row,) = outcome.rows
        assert (outcome.code, row["flags"], row["vowel_takes"]) == (1, "several_visits", "")
        assert "FOLDER/*/" in row["message"]


def test_a_folder_for_each_take_is_one_visit(folder):
    (row,) = rows("visit", folder({"ZOOM0001/ZOOM0001_LR": held(), "ZOOM0002/ZOOM0002_LR": reading()}))
    assert row["avqi"]
    assert not row["flags"]


@pytest.mark.parametrize(
    "after",
    [np.r_[hiss(0.3, (300, 5000), 0.003), held(seconds=4)], hiss(4, (400, 3000), 0.012)],
    ids=["a catch breath", "air"],
)
def test_phonation_time_is_one_breath_of_voice(folder, after):
    (row,) = rows("visit", folder({"mpt": np.r_[held(seconds=6), after]}))
    assert float(row["mpt_s"]) == pytest.approx(6, abs=0.15)
    assert row["mpt_at_least"] == "false"


def test_a_brief_voice_break_is_no_breath(folder):
    (row,) = rows("visit", folder({"mpt": held(seconds=6, breaks=2, break_s=0.1)}))
    assert float(row["mpt_s"]) == pytest.approx(6, abs=0.15)


def test_a_file_that_ends_in_the_voice_gives_a_least_time(write):
    (row,) = rows("visit", write("mpt.wav", spaced(held(seconds=8))[: 6 * RATE]))
    assert row["mpt_at_least"] == "true"
    assert "at least 5.5 s" in row["message"]


def test_the_s_z_ratio(folder):
    buzz = held(seconds=4, rms=0.02, vowel="i")[: 4 * RATE] + hiss(4, (4000, 10000), 0.012)
    (row,) = rows("visit", folder({"mpt_a": held(seconds=5), "mpt_s": hiss(6, (4000, 10000), 0.02), "mpt_z": buzz}))
    assert [float(row[name]) for name in ("mpt_s", "sz_ratio")] == pytest.approx([5, 1.5], rel=0.03)


@pytest.mark.parametrize("top_hz", [1200, 1319, 1950])
def test_pitch_is_followed_into_the_whistle_register(folder, top_hz):
    def tone(f0_hz):
        phases = 2 * np.pi * np.cumsum(f0_hz) / RATE
        return 0.1 * sum(np.sin(number * phases) / number**2 for number in range(1, 5))

    paths = (
        folder({"high": tone(np.full(RATE, top_hz))}),
        folder({"glide": tone(np.geomspace(200, top_hz, 3 * RATE))}, "b"),
    )
    assert [float(row["f0_highest_hz"]) for row in rows("visit", *paths)] == pytest.approx([top_hz] * 2, rel=0.03)


def test_fry_is_not_the_lowest_pitch_and_a_bass_is(folder):
    fry = vowel(f0_hz=52, jitter_pct=6, shimmer_pct=10, oq=0.3).sound / 10
    paths = folder({"glide": np.r_[held(400, glide_st=-16), fry]}), folder({"low": held(62)}, "bass")
    assert [float(row["f0_lowest_hz"]) for row in rows("visit", *paths)] == pytest.approx([159, 62], rel=0.03)


@pytest.mark.parametrize("mains_hz", [100, 120])
def test_mains_buzz_is_no_softest_voice(folder, mains_hz):
    phases, soft = 2 * np.pi * mains_hz / RATE * np.arange(8 * RATE), held(165, 3, 0.003)
    sound = 8e-4 * sum(np.sin(number * phases) / number for number in range(1, 5))
    sound[2 * RATE :][: soft.size] += soft
    assert float(rows("visit", folder({"soft": sound}), *OFFSET)[0]["spl_min_db"]) == pytest.approx(54.7, abs=0.7)


def test_dsi_takes_its_level_at_30_cm(folder):
    path = folder({"a": held(), "mpt": held(120, 5), "soft": held(160, 2, 0.003), "high": held(600, 1)})
    usual, near, far = (rows("visit", path, *OFFSET, "--distance", cm)[0] for cm in (30, 15, 200))
    assert float(near["dsi"]) - float(usual["dsi"]) == pytest.approx(0.038 * 6.02, abs=0.001)
    assert near["spl_min_db"] == usual["spl_min_db"]
    assert not far["dsi"]
    assert "30 cm" in far["message"]


def test_a_calibration_tone_may_follow_a_slate(write):
    tone = 0.02 * 2**0.5 * np.sin(2 * np.pi * 1000 / RATE * np.arange(3 * RATE))
    calibration = voicereport.calibrate(94, write("tone.wav", spaced(reading(), tone)))
    assert calibration.offset_db == pytest.approx(94 + 34, abs=0.1)
    with pytest.raises(voicereport.ConfigError):
        voicereport.calibrate(94, write("talk.wav", spaced(reading())))


def test_real_breaths_coughs_and_syllable_trains_move_nothing(corpora, folder):
    def read(name):
        samples, rate = soundfile.read(corpora / f"{name}.flac")
        return soxr.resample(samples, rate, RATE)

    uncut = read("pvqd/BL07")
    plain = {"REC1": uncut[: round(16.4 * RATE)], "REC2": uncut[round(16.4 * RATE) : round(20.5 * RATE)]}
    names = "own_devices/c00/coughs", "own_devices/c04/breaths", "syllable_trains/papapa", "syllable_trains/pataka"
    others = {f"REC{at}": read(name) for at, name in enumerate(names, 3)}
    alone, mixed = rows("visit", folder(plain), folder(plain | others, "mixed"))
    assert mixed["avqi"] == alone["avqi"]
    assert "repeated syllables" in mixed["used"]
    (unread,) = rows("visit", folder({"REC2": plain["REC2"], "REC5": others["REC5"]}, "unread"))
    assert not unread["avqi"]
    assert "no_speech" in unread["flags"]
    assert "repeated syllables" in unread["used"]
