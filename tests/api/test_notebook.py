"""Whatever a command can do, a notebook can."""

import pickle
import shutil
import subprocess
import sys
import warnings
from typing import Annotated, ClassVar
from unittest.mock import patch

import numpy as np
import pandas
import pytest
import soundfile
from conftest import SAMPLES, rows, run

import voicereport
from voicereport import ConfigError, InputError, Recording, Signal, VoiceReportWarning
from voicereport.analysis.analysis import METHODS

STEADY, ROUGH, WITH_EGG = (SAMPLES / f"synthetic_{name}.wav" for name in ("steady", "rough", "mic_egg"))
SAMPLES_OF_STEADY, RATE = soundfile.read(STEADY)


def assert_same_as_command(path, folder):
    words = "--norms", "adults", "--sex", "f", "--title", "A. B."
    done = run("visit", path, *words, "-o", folder / "a.csv", "--plot", folder / "a.pdf", "--plot", folder / "a.html")
    assert done.code == 0
    assessment = voicereport.assess(path, norms="adults", sex="f")
    for suffix in ("csv", "pdf", "html"):
        assessment.save(folder / f"b.{suffix}", title="A. B.")
        assert (folder / f"b.{suffix}").read_bytes() == (folder / f"a.{suffix}").read_bytes(), suffix
    assert f"{assessment}\n" == run("visit", path, *words[:4]).out


def test_assess_gives_the_sheet_and_the_row_of_the_command(tmp_path):
    assert_same_as_command(SAMPLES / "visit", tmp_path)


def test_assess_gives_them_for_a_real_severe_voice(tmp_path, corpora):
    labels = pandas.read_csv(corpora / "pvqd/labels.csv").sort_values("capev_severity")
    present = [path for name in labels["id"] if (path := corpora / f"pvqd/{name}.flac").exists()]
    assert_same_as_command(present[-5], tmp_path)


def test_the_package_shows_its_names():
    assert {"assess", "table", "jitter", "report", "Recording"} <= set(dir(voicereport))
    assert set(dir(voicereport)) == {*voicereport.__all__, "__version__"}


@pytest.mark.parametrize("kind", ["f2", "f4", "f8", ">f8", "g", "i2", ">i2", "i4", "u2", "u1"])
def test_an_array_of_any_type_is_measured_like_its_file(kind):
    dtype = np.dtype(kind)
    scale = 1 if dtype.kind == "f" else 2.0 ** (8 * dtype.itemsize - 1)
    array = ((SAMPLES_OF_STEADY + (dtype.kind == "u")) * scale).astype(dtype)
    recording = Recording.from_array(array, RATE, calibration=voicereport.calibrate(100))
    row = voicereport.report(recording)
    of_file = voicereport.report(voicereport.load(STEADY, calibration=voicereport.calibrate(100)))
    assert row["f0_median_hz"] == pytest.approx(of_file["f0_median_hz"], abs=0.05)
    assert row["spl_db"] == pytest.approx(of_file["spl_db"], abs=0.02)
    assert row["duration_s"] == of_file["duration_s"]


def test_a_recording_that_was_built_by_hand_is_checked():
    row = voicereport.report(Recording("mine", Signal(SAMPLES_OF_STEADY[::-1][::-1], RATE)))
    assert row["jitter_local_pct"] == pytest.approx(voicereport.report(STEADY)["jitter_local_pct"])
    assert row["duration_s"] == SAMPLES_OF_STEADY.size / RATE
    for voice in (Signal(np.array([0, np.nan]), RATE), Signal(SAMPLES_OF_STEADY, 0), SAMPLES_OF_STEADY, None):
        with pytest.raises(InputError, match="mine"):
            voicereport.report(Recording("mine", voice))


def test_an_egg_is_found_among_the_channels_or_given():
    both, rate = soundfile.read(WITH_EGG)
    recordings = [Recording.from_array(array, rate) for array in (both, both.T, both[:, ::-1])]
    recordings.append(Recording.from_array(both[:, 0], rate, egg=-both[:, 1]))
    expected = voicereport.report(WITH_EGG)["egg_oq"]
    assert [voicereport.report(recording)["egg_oq"] for recording in recordings] == pytest.approx([expected] * 4)


@pytest.mark.parametrize(
    ("samples", "rate", "told"),
    [
        ([], 8000, "no samples"),
        ([0.1, np.inf], 8000, "infinite"),
        ([1j], 8000, "real numbers"),
        ([True], 8000, "real numbers"),
        ([[1], [1, 2]], 8000, "real numbers"),
        (np.zeros((2, 2, 2)), 8000, "shape"),
        (np.zeros((100, 100)), 8000, "channels"),
        (np.ma.masked_equal([1, 2], 2), 8000, "NaN"),
        ([0.1], None, "`rate`"),
        ([0.1], 44.1, "`rate`"),
        ([0.1], "8000", "`rate`"),
    ],
)
def test_a_bad_array_says_what_is_wrong(samples, rate, told):
    with pytest.raises(InputError, match=told):
        voicereport.jitter(samples, rate)


@pytest.mark.parametrize(
    "call",
    [
        lambda: voicereport.report(STEADY, sex="f"),
        lambda: voicereport.assess(STEADY, norms="adults", age=200),
        lambda: voicereport.load(STEADY, start=2, end=1),
        lambda: voicereport.load(STEADY, no_egg=True, egg_channel=1),
        lambda: voicereport.visit(STEADY, order=["hum"]),
        lambda: voicereport.calibrate(115, distance_cm=-1),
        lambda: voicereport.table(STEADY, divide=2),
        lambda: voicereport.table(SAMPLES, layout="{date}"),
        lambda: voicereport.simulate("folds", preset="rough"),
        lambda: voicereport.avqi(STEADY, STEADY, version="3"),
    ],
)
def test_an_error_names_an_argument_and_no_option(call):
    with pytest.raises(ConfigError, match=r"`\w+`") as raised:
        call()
    assert "--" not in str(raised.value)


@pytest.mark.parametrize(
    ("name", "column"),
    [("jitter", "jitter_local_pct"), ("shimmer", "shimmer_local_pct"), ("hnr", "hnr_db"), ("cpps", "cpps_db")],
)
@pytest.mark.parametrize("pipeline", ["default", "praat"])
def test_one_measure_is_what_a_report_gives(name, column, pipeline):
    with warnings.catch_warnings(action="error"):
        measure = getattr(voicereport, name)(SAMPLES_OF_STEADY, RATE, pipeline=pipeline)
    row = voicereport.report(STEADY, pipeline=pipeline, overrides={"measures": name} if name == "cpps" else None)
    assert getattr(measure, column) == row[column]


def test_one_measure_warns_of_what_bears_on_it():
    with pytest.warns(VoiceReportWarning, match="clipped"):
        voicereport.shimmer(np.clip(9 * SAMPLES_OF_STEADY, -1, 1), RATE)
    with pytest.warns(VoiceReportWarning, match="silent"):
        assert np.isnan(voicereport.jitter(np.zeros(9000), RATE).jitter_local_pct)


@pytest.mark.parametrize("name", ["cycles", "gci", "pitch", "formants"])
def test_a_track_gives_the_commands_table_and_a_plot(name):
    track = getattr(voicereport, name)(voicereport.load(STEADY, start=0.5))
    printed = pandas.DataFrame(rows(name, STEADY, "--start", 0.5)).replace("", "nan")
    for frame in (
        track.to_frame(),
        pickle.loads(pickle.dumps(track)).to_frame(),
        voicereport.series(name, voicereport.load(STEADY, start=0.5)).to_frame(),
    ):
        np.testing.assert_allclose(frame, printed[frame.columns].astype(float), atol=0.51)
        np.testing.assert_allclose(frame["time_s"], printed["time_s"].astype(float), atol=1e-6)
    assert len(repr(track)) < 100
    assert track.plot()._repr_png_().startswith(b"\x89PNG")


def test_a_table_is_the_commands(tmp_path):
    inputs = [STEADY, ROUGH, tmp_path / "missing.wav"]
    frame = voicereport.table(inputs, norms="adults", jobs=2)
    run("report", *inputs, "--norms", "adults", "-o", tmp_path / "x.csv")
    printed = pandas.read_csv(tmp_path / "x.csv")
    assert list(frame.columns) == list(printed.columns)
    assert frame["status"].tolist() == ["ok", "warning", "error"]
    np.testing.assert_allclose(frame["jitter_local_pct"], printed["jitter_local_pct"], atol=1e-4)
    assert frame["egg_oq"].dtype == float


def test_a_clinic_gives_visits_a_study_and_its_sheets(tmp_path, figures):
    for visit, sound in (("P1/2026-03-02", ROUGH), ("P1/2026-05-04", STEADY)):
        (tmp_path / "clinic" / visit).mkdir(parents=True)
        shutil.copy(sound, tmp_path / "clinic" / visit / "a.wav")
    given = {"layout": "{patient}/{date}", "sheets": tmp_path / "out", "courses": tmp_path / "out"}
    assert "vowel_jitter_local_pct" in voicereport.table(tmp_path / "clinic", **given)["changed"][1]
    assert sorted(path.stem for path in (tmp_path / "out").iterdir()) == ["P1_2026-03-02", "P1_2026-05-04", "P1_course"]
    study = voicereport.table(tmp_path / "clinic", kind="study", layout="{patient}/{date}")
    assert study["change_vowel_jitter_local_pct"].tolist() == pytest.approx([-2.7], abs=0.1)


def test_without_pandas_only_frames_are_refused():
    code = (
        "import sys; sys.modules['pandas'] = None; import voicereport\n"
        "a = voicereport.assess(sys.argv[1]); print(a.row()['status'])\n"
        "try: a.to_frame()\nexcept ImportError as error: print(error)"
    )
    printed = subprocess.check_output([sys.executable, "-P", "-c", code, STEADY], text=True)
    assert printed.split("\n")[:2] == ["warning", "a DataFrame needs pandas; install it with `pip install pandas`"]


class EvenSettings(voicereport.Settings, frozen=True):
    section: ClassVar[str] = "even"
    period_ms: Annotated[float, voicereport.between(1, 20, "The time between two marks")] = 8


def even_cycles(signal, settings):
    times = np.arange(0.1, signal.duration_s - 0.1, settings.period_ms / 1000)
    return voicereport.Cycles(times, np.diff(times, append=np.nan), np.ones(times.size))


@pytest.fixture
def own_methods():
    with patch.dict(METHODS["cycles"]):
        yield


def test_a_users_method_works_in_a_pipeline_and_moves_no_stored_hash(own_methods):
    before = voicereport.report(STEADY)
    voicereport.add_method("cycles", "even", even_cycles, EvenSettings)
    assert voicereport.report(STEADY) == before
    row = voicereport.report(STEADY, pipeline="praat", overrides={"methods.cycles": "even", "even.period_ms": 10})
    assert (row["period_mean_ms"], row["jitter_local_pct"]) == pytest.approx((10, 0), abs=1e-6)
    assert "period_ms: 8" in run("pipelines", "default").out


@pytest.mark.parametrize("times", [[0.2, 0.1], [0.1, 99], [np.nan, 0.1]])
def test_a_users_track_is_checked_before_a_kernel_gets_it(own_methods, times):
    voicereport.add_method("cycles", "odd", lambda _: voicereport.Cycles(np.array(times), np.full(2, 0.01), np.ones(2)))
    with pytest.raises(InputError, match="the method odd"):
        voicereport.report(STEADY, overrides={"methods.cycles": "odd"})


def test_a_calibration_among_a_visits_files_is_no_take(tmp_path):
    shutil.copy(ROUGH, tmp_path / "one.wav")
    tone = shutil.copy(STEADY, tmp_path / "two.wav")
    row = voicereport.visit(tmp_path, calibration=voicereport.calibrate(80, tone))
    (commanded,) = rows("visit", tmp_path, "--calibrate", f"{tone}=80")
    assert (row["vowel_takes"], row["flags"], row["settings_hash"]) == (
        1,
        commanded["flags"],
        commanded["settings_hash"],
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("age", "30"),
        ("sex", "F"),
        ("before", {"file": "x.wav"}),
        ("before", pandas.DataFrame({"file": ["x.wav"]})),
        ("overrides", ["auto.floor_hz=60"]),
        ("calibration", 94),
    ],
)
def test_an_argument_of_another_type_is_named(name, value):
    with pytest.raises(ConfigError, match=f"`{name}`"):
        voicereport.assess(STEADY, norms="adults", **{name: value})


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(VoiceReportWarning) as caught:
        voicereport.jitter(np.clip(9 * SAMPLES_OF_STEADY, -1, 1), RATE)
    assert caught[0].filename == __file__


def test_integers_with_no_full_scale_get_no_sound_level():
    with pytest.raises(InputError, match="no full scale"):
        Recording.from_array((32768 * SAMPLES_OF_STEADY).astype(np.int64), RATE, calibration=voicereport.calibrate(115))
