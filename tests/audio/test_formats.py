import struct

import av
import numpy as np
import pytest
import soundfile
from conftest import rows, run, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport.audio.decode import decode
from voicereport.errors import InputError


def encode(path, codec, rate, **tags):
    sound = vowel(rate_hz=rate).sound
    with av.open(str(path), "w") as container:
        container.metadata.update(tags)
        stream = container.add_stream(codec, rate=rate, layout="mono")
        stream.codec_context.bit_rate = 12200 if "amr" in codec else 96000
        frame = av.AudioFrame.from_ndarray(sound[None].astype(np.float32), format="flt", layout="mono")
        frame.sample_rate = rate
        for packet in [*stream.encode(frame), *stream.encode(None)]:
            container.mux(packet)
    return path


@pytest.mark.parametrize(
    ("name", "codec", "rate"),
    [
        ("x.m4a", "aac", 44100),
        ("x.webm", "libopus", 48000),
        ("x.opus", "libopus", 48000),
        ("x.wma", "wmav2", 44100),
        ("x.amr", "libopencore_amrnb", 8000),
        ("alac.m4a", "alac", 44100),
    ],
)
def test_phone_formats(tmp_path, name, codec, rate):
    if codec not in av.codecs_available:
        pytest.skip(f"this PyAV cannot write {codec}")
    (row,) = rows("report", encode(tmp_path / name, codec, rate))
    assert float(row["f0_median_hz"]) == pytest.approx(120, abs=1)
    assert ("lossy" in row["flags"]) == (codec != "alac")
    assert "truncated" not in row["flags"]


@pytest.mark.parametrize(
    "text", ["#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n", "ffconcat version 1.0\nfile {}\n"]
)
def test_a_playlist_is_not_followed(tmp_path, monkeypatch, text):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.m3u8").write_text(text.format(encode(tmp_path / "x.aac", "aac", 44100).name))
    with pytest.raises(InputError, match="not audio"):
        decode("list.m3u8")


@pytest.mark.parametrize("size", [0, 0xFFFFFFFF, 0x7FFFFFFF])
def test_sizes_that_were_never_filled_in(write, steady, size):
    path = write("x.wav", steady.sound)
    raw = bytearray(path.read_bytes())
    raw[4:8] = raw[40:44] = struct.pack("<I", size)
    path.write_bytes(raw)
    found = decode(str(path))
    assert (len(found.samples), found.truncated) == (steady.sound.size, False)


def test_a_tag_that_is_not_utf8_does_no_harm(tmp_path):
    path = encode(tmp_path / "x.m4a", "aac", 44100, title="Mueller")
    assert b"Mueller" in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(b"Mueller", "Müllers".encode("latin-1")))
    assert float(rows("report", path)[0]["f0_median_hz"]) == pytest.approx(120, rel=0.01)


def test_metadata_after_an_empty_sample_chunk_is_not_sound(write):
    path = write("x.wav", np.zeros(0))
    path.write_bytes(path.read_bytes() + b"regn" + struct.pack("<I", 9000) + bytes(range(90)) * 100)
    with pytest.raises(InputError, match="no samples"):
        decode(str(path))


@pytest.mark.parametrize(("shape", "rate", "told"), [((9, 1), 100, "sample rate"), ((9, 100), 8000, "channels")])
def test_limits(write, shape, rate, told):
    with pytest.raises(InputError, match=told):
        decode(str(write("x.wav", np.zeros(shape), rate)))


def test_a_header_that_claims_days_is_refused_at_once(write, steady):
    path = write("x.flac", steady.sound, format="FLAC")
    raw = bytearray(path.read_bytes())
    raw[22] = 0xF0  # high bits of the sample count
    path.write_bytes(raw)
    with pytest.raises(InputError, match="hours"):
        decode(str(path))


@given(st.sampled_from(["WAV", "FLAC", "AIFF", "OGG", "NIST"]), st.integers(0, 70), st.binary(min_size=1, max_size=4))
def test_a_damaged_header_gives_samples_or_an_input_error(tmp_path_factory, steady, kind, at, damage):
    path = tmp_path_factory.getbasetemp() / "damaged"
    soundfile.write(path, steady.sound[:3000], 8000, format=kind)
    raw = bytearray(path.read_bytes())
    raw[at : at + len(damage)] = damage
    path.write_bytes(raw)
    try:
        assert np.isfinite(decode(str(path)).samples).all()
    except InputError as error:
        assert str(error)


def test_one_real_vowel_in_every_format(corpora):
    table = rows("report", corpora / "formats/same_vowel")
    f0 = [float(row["f0_median_hz"]) for row in table]
    assert len(table) == 13
    assert max(f0) / min(f0) < 1.002


def test_real_containers(corpora):
    failed = [
        row["file"]
        for row in run("report", corpora / "formats/containers", "--format", "csv").rows
        if row["status"] == "error"
    ]
    assert failed == [str(path) for path in corpora.glob("formats/containers/issue-1163.bwf")]  # holds no samples
