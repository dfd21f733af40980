"""Protocols, the names of the files, and the verdict on a take. None of these needs a device."""

import contextlib
import io
import json
import sys

import numpy as np
import pytest
import soundfile
import soxr
from conftest import ROOT, SAMPLES, in_room, run, sentence, vowel
from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console

from voicereport.audio.load import Selection
from voicereport.catalogue import load_pipeline
from voicereport.errors import ConfigError
from voicereport.recorder import microphone
from voicereport.recorder.checking import judged
from voicereport.recorder.folder import CannotSave, Folder
from voicereport.recorder.guide import Guide
from voicereport.recorder.protocol import LABELS, Step, read_protocol
from voicereport.tasks.sorting.words import TaskSettings, named_in

RATE = 22050


def take_of(sound, noise=5e-5, pause_s=0.5):
    padded = np.pad(sound, round(pause_s * RATE))
    return padded + np.random.default_rng(0).normal(0, noise, padded.size)


def held(**given):
    return vowel(**{"duration_s": 3.5, "jitter_pct": 0.5, "f0_hz": 140} | given).sound


@pytest.fixture
def problems(write):
    def of(sound, task="a", **more):
        path = write("take.wav", sound, subtype="PCM_24")
        return [
            each.split(".")[0].split(":")[0]
            for each in judged(path, task, load_pipeline(), Selection(), **more).problems
        ]

    return of


def test_the_shipped_protocols():
    assert [(each.task, each.number) for each in read_protocol("short")] == [
        ("quiet", 1),
        ("a", 1),
        ("a", 2),
        ("a", 3),
        ("speech", 1),
    ]
    assert {each.task for each in read_protocol("full")} == {
        "quiet",
        "a",
        "speech",
        "mpt",
        "s",
        "z",
        "soft",
        "loud",
        "glide",
    }
    added = read_protocol("short", ["mpt", "a", "calibration"])
    assert [each.task for each in added] == ["calibration", "quiet", "a", "a", "a", "speech", "mpt"]


def test_a_clinics_own_words():
    takes = read_protocol(str(ROOT / "tests/stored/0.3.0/protocol.yaml"))
    assert [each.task for each in takes] == ["quiet", "a", "a", "speech", "speech", "mpt"]
    assert takes[1].prompt == "Halten Sie ein „a“ fünf Sekunden lang."
    assert takes[3].text.startswith("Über")
    assert takes[4][1:] == (2, "请朗读：", "今天天气很好。")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("steps: [{task: mtp}]", "did you mean mpt"),
        ("steps: [{task: a, takes: 0}]", "from 1 to 10"),
        ("steps: [{task: a, take: 2}]", "did you mean takes"),
        ("steps: [3]", "unknown task of step 1"),
        ("steps:", "needs a list"),
        ("text:", "needs some words"),
        ("prompts: {a: {b: c}}", "needs some words"),
        ("extends: long", "choose from full, short"),
        ("format: 2", "reads format 1"),
        ("steps: [calibration, calibration]", "one calibration"),
    ],
)
def test_a_wrong_protocol_is_refused_before_anything_is_made(tmp_path, text, told):
    (tmp_path / "p.yaml").write_text(text)
    outcome = run("record", tmp_path / "visit", "--protocol", tmp_path / "p.yaml")
    assert outcome.code == 2
    assert told in outcome.err
    assert "p.yaml" in outcome.err
    assert not (tmp_path / "visit").exists()


VALUES = st.recursive(
    st.sampled_from(["a", "speech", "short", 1, None, True, ""]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["task", "takes", "text", "a"]), inner, max_size=2)
    ),
)


@given(st.dictionaries(st.sampled_from(["steps", "prompts", "text", "extends"]), VALUES))
def test_any_protocol_is_read_or_refused(tmp_path_factory, content):
    (path := tmp_path_factory.getbasetemp() / "any.yaml").write_text(json.dumps(content))
    with contextlib.suppress(ConfigError):
        assert all(each.prompt for each in read_protocol(str(path)))


@pytest.mark.parametrize("own", [{}, {"soft": "hiljaa", "skip": "ohita", "speech": "luku-teksti"}])
def test_visit_reads_the_names_and_none_is_replaced(tmp_path, own):
    folder = Folder(tmp_path, TaskSettings(**own))

    def recorded():
        draft = folder.new_draft(RATE, 1)
        draft.add(np.zeros((9, 1), np.float32))
        draft.close()
        return draft.path

    for task in LABELS:
        path = folder.keep(recorded(), take := Step(task, 1, "", ""), 93.5 if task == "calibration" else None)
        expected = {"quiet": "skip", "calibration": "skip", "i": "a"}.get(task, task)
        assert {name for name, _ in named_in(path.stem, folder.words)} == {expected}
        assert folder.file_of(take) == path
    assert folder.calibration()[1] == 93.5
    with pytest.raises(CannotSave, match="has appeared"):
        folder.keep(spare := recorded(), Step("a", 1, "", ""))
    assert {name for name, _ in named_in(spare.stem, folder.words)} == {"skip"}


def test_a_take_is_whole_on_disk_before_it_is_closed(tmp_path):
    draft = Folder(tmp_path, TaskSettings()).new_draft(RATE, 2)
    sound = (np.random.default_rng(0).integers(-(2**23), 2**23, (999, 2)) / 2**23).astype(np.float32)
    for block in np.array_split(sound, 3):
        draft.add(block)
    assert np.array_equal(soundfile.read(draft.path, dtype="float32")[0], sound)
    draft.close()


def test_each_fault_is_named(problems):
    assert problems(take_of(held())) == []
    assert "Clipped" in problems(np.clip(take_of(5 * held()), -1, 1))
    assert problems(take_of(held() / 100, 1e-6)) == ["Too soft"]
    assert problems(take_of(held(duration_s=1.5))) == ["Too short"]
    assert problems(take_of(held(), 0.012)) == ["Noise"]
    assert problems(in_room(take_of(held(tremor_extent_pct=1)), RATE, -4) / 2) == ["Echoes"]
    assert problems(take_of(held(vowel="i", snr_db=40))) == ["The wrong vowel"]
    assert problems(np.zeros(RATE)) == ["No sound came in"]
    assert "No sustained vowel was heard" in problems(take_of(sentence()))


def test_the_quiet_room_shows_the_noise_of_a_take_with_no_pause(problems):
    sound = take_of(held()[2000:-2000], 0.012, pause_s=0)
    assert problems(sound) == []
    assert problems(sound, quiet_db=-38) == ["Noise"]


def test_a_hoarse_voice_is_no_reason_to_ask_again(problems):
    assert problems(take_of(held(jitter_pct=4, shimmer_pct=12, snr_db=8))) == []


def test_the_other_tasks(problems):
    for task in ("mpt", "soft", "loud", "glide"):
        sound, rate = soundfile.read(SAMPLES / f"visit/{task}.flac")
        assert problems(take_of(soxr.resample(sound, rate, RATE), 1e-5), task) == []
    assert problems(take_of(held()), "glide") == ["The pitch hardly moved"]
    assert problems(take_of(np.tile(sentence(), 2)), "speech") == []
    assert problems(take_of(sentence()), "speech") == ["Too short"]
    assert problems(take_of(held()), "s") == ["No /s/ was heard"]
    assert problems(take_of(held()[:RATE], pause_s=1), "quiet") == ["Something was heard"]


def test_without_portaudio_the_message_names_the_fix(tmp_path, monkeypatch):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    for words in (("--list-devices",), (tmp_path / "visit",)):
        outcome = run("record", *words)
        assert outcome.code == 2
        assert "PortAudio" in outcome.err
        assert "nstall" in outcome.err


def test_a_refused_rate_names_one_to_try():
    device = microphone.Device(0, "USB", 1, 48000, True)
    assert "--rate 48000" in microphone.refusal(device, 44100, "Error opening InputStream: Invalid sample rate")
    assert "--device" in microphone.refusal(device, 44100, "Device unavailable")


def test_an_overrun_spoils_the_take_unless_the_user_keeps_it(tmp_path):
    class Overrunning:
        """Gives a good vowel, and loses samples in the middle of it."""

        rate, channels, overruns = RATE, 1, 0
        blocks = iter([np.zeros(0), *np.array_split(take_of(held()), 8)])

        def read(self):
            self.overruns += 1
            return next(self.blocks, np.zeros(RATE // 2)).astype(np.float32)[:, None]

    keys = iter([" ", *6 * [""], " ", "", "k", " "])
    console = Console(file=io.StringIO(), width=200)
    folder, take = Folder(tmp_path, TaskSettings()), Step("a", 1, "Now.", "")
    Guide(
        [take],
        folder,
        Overrunning(),
        load_pipeline(),
        Selection(),
        console,
        lambda wait_s: next(keys) if wait_s else "",
    ).run()
    assert "lost some samples" in console.file.getvalue()
    assert folder.file_of(take).name == "a_1.wav"
