import io
import struct
import sys
from contextlib import suppress

import numpy as np
import pytest
from conftest import rows, run
from hypothesis import given
from hypothesis import strategies as st

from voicereport.audio import kay
from voicereport.audio.decode import decode
from voicereport.audio.sources import expanded, find_sources
from voicereport.errors import InputError


def kay_bytes(*chunks, rate=22050):
    chunks = [(b"HEDR", bytes(20) + struct.pack("<IIhh", rate, 0, -1, -1)), (b"NOTE", b"odd"), *chunks]
    body = b"".join(name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2) for name, data in chunks)
    return b"FORMDS16" + struct.pack("<I", len(body)) + body


@pytest.mark.parametrize(
    ("chunks", "expected"),
    [
        ([(b"SDA_", [1, 2])], [[1], [2]]),
        ([(b"SDAB", [1, 2, 3, 4])], [[1, 2], [3, 4]]),
        ([(b"SD_B", [3, 4]), (b"SDA_", [1, 2])], [[1, 3], [2, 4]]),
        ([(b"SD_8", [8]), (b"SD_3", [3]), (b"SD_2", [2]), (b"SD_A", [1])], [[1, 2, 3, 8]]),
    ],
)
def test_kay_files_are_known_by_content(tmp_path, chunks, expected):
    (tmp_path / "x.wav").write_bytes(kay_bytes(*((name, np.array(data, "<i2").tobytes()) for name, data in chunks)))
    assert (decode(str(tmp_path / "x.wav")).samples * 32768).tolist() == expected


@given(st.integers(0, 120), st.integers(8, 100), st.integers(0, 255))
def test_damaged_kay_files_give_samples_or_an_input_error(length, at, byte):
    raw = bytearray(kay_bytes((b"SDA_", bytes(50))))
    raw[at] = byte
    with suppress(InputError):
        assert kay.read(io.BytesIO(raw[:length])).samples.size <= 25


def test_24_bit_precision_is_kept(write):
    steps = np.array([1, -1, 2**23 - 1]) / 2**23
    assert decode(str(write("x.wav", steps, subtype="PCM_24"))).samples[:, 0].tolist() == steps.tolist()


@pytest.mark.parametrize(
    ("voice", "egg"),
    [("x.wav", name) for name in ("x.egg", "X.LAR", "x-egg.flac", "x_EGG.wav", "x.egg.wav")]
    + [("x_AUD.wav", "x_egg.WAV")],
)
def test_pairing(tmp_path, voice, egg):
    for name in (voice, egg, "x-egg.TextGrid", "notes.txt"):
        (tmp_path / name).touch()
    assert find_sources([str(tmp_path)]) == [(str(tmp_path / voice), str(tmp_path / egg))]


def test_only_inputs_that_do_not_exist_are_patterns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("visit1.wav", "visit2.wav", "visit[1].wav"):
        (tmp_path / name).touch()
    assert expanded(["visit[1].wav", "visit[2].wav", "-"]) == ["visit[1].wav", "visit[2].wav", "-"]
    assert expanded(["visit?.wav", "visit[*"]) == ["visit1.wav", "visit2.wav", "visit[1].wav"]


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_folders_are_sorted_and_links_do_not_loop(tmp_path):
    (tmp_path / "b").mkdir()
    for name in ("c.wav", "b/z.WAV", "a.flac", "._a.flac"):
        (tmp_path / name).touch()
    (tmp_path / "b/up").symlink_to(tmp_path)
    assert [source.path for source in find_sources([str(tmp_path)])] == [
        str(tmp_path / n) for n in ("a.flac", "b/z.WAV", "c.wav")
    ]


@pytest.mark.parametrize(
    ("layout", "chosen"),
    [
        (lambda v, e: [v, e], "microphone: channel 1; EGG: channel 2"),
        (lambda v, e: [-e, v], "microphone: channel 2; EGG: channel 1, inverted"),
        (lambda v, e: [0 * v, v, e, v / 2], "microphone: channel 2; EGG: channel 3"),
        (lambda v, e: [v, -v], "microphone: channel 1"),
        (lambda v, e: [0 * v, v], "microphone: channel 2"),
    ],
)
def test_the_signals_decide_the_channels(write, steady, layout, chosen):
    (row,) = rows("report", write("x.wav", np.column_stack(layout(steady.sound, steady.contact()))))
    assert row["channels"] == chosen
    assert float(row["f0_median_hz"]) == pytest.approx(120, abs=0.5)
    assert bool(row["egg_oq"]) == ("EGG" in chosen)


def test_options_override_the_choice(write, steady):
    both, egg = write("x.wav", np.c_[steady.sound, steady.contact()]), write("other.wav", steady.contact())
    assert rows("report", both, "--no-egg")[0]["channels"] == "microphone: channel 1"
    assert rows("report", both, "--egg", egg)[0]["channels"].endswith("EGG: other.wav")
    assert rows("report", egg, "--egg-channel", 1)[0]["flags"] == "egg_only"
    assert "has no channel 3" in run("report", both, "--channel", 3, "--format", "csv").out


def test_times_count_from_the_start_of_the_file(write, steady):
    table = rows(
        "cycles", write("x.wav", np.c_[steady.sound, steady.contact()]), "--method", "egg", "--start", 0.5, "--end", 0.8
    )
    times = np.array([float(row["time_s"]) for row in table])
    assert 0.5 < times[0] < 0.52
    assert 0.78 < times[-1] < 0.8
    assert np.abs(times[:, None] - steady.closures).min(1).max() < 2e-4
