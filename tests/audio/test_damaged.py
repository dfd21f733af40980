"""Sound is never lost silently: cut, gapped, joined and many-track files."""

import base64
import csv
import io
import struct
import sys
from contextlib import suppress
from fractions import Fraction

import av
import numpy as np
import pytest
import soundfile
from av.stream import Disposition
from conftest import rows, run, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport.audio import headers, ogg, riff
from voicereport.audio.decode import decode
from voicereport.audio.timeline import Timeline
from voicereport.errors import InputError

RATE = 48000
SOUND = vowel(rate_hz=RATE, duration_s=4, snr_db=30).sound


def encoded(kind, codec, *sounds, keep=lambda packet: packet, default=0, options=None, layout="mono"):
    """A file's bytes, with a track for each sound. `keep` may drop or change the packets."""
    held = io.BytesIO()
    with av.open(held, "w", format=kind, options=options) as container:
        streams = [container.add_stream(codec, rate=RATE, layout=layout) for _ in sounds or [SOUND]]
        for at, stream in enumerate(streams):
            stream.disposition = Disposition.default if at == default else Disposition(0)
        for stream, sound in zip(streams, sounds or [SOUND], strict=True):
            planes = np.tile(sound.astype(np.float32), (av.AudioLayout(layout).nb_channels, 1))
            frame = av.AudioFrame.from_ndarray(planes.T.reshape(1, -1), format="flt", layout=layout)
            frame.sample_rate, frame.pts, frame.time_base = RATE, 0, Fraction(1, RATE)
            container.mux([kept for packet in [*stream.encode(frame), *stream.encode(None)] if (kept := keep(packet))])
    return held.getvalue()


def written(kind, subtype=None, sound=SOUND, comment=""):
    held = io.BytesIO()
    with soundfile.SoundFile(held, "w", RATE, 1, subtype, format=kind) as file:
        if comment:
            file.comment = comment
        file.write(sound)
    return held.getvalue()


def seconds(packet):
    return packet.pts * packet.time_base


@pytest.fixture
def saved(tmp_path):
    def to_file(content, name="x.dat"):
        (tmp_path / name).write_bytes(content)
        return str(tmp_path / name)

    return to_file


WHOLE_FILES = {
    **{kind: lambda kind=kind: written(kind) for kind in ("WAV", "RF64", "W64", "AIFF", "AU", "CAF", "NIST", "FLAC")},
    "long comment": lambda: written("WAV", comment="x" * 1900),
    "Vorbis": lambda: written("OGG"),
    "Opus": lambda: written("OGG", "OPUS"),
    "MP3": lambda: encoded("mp3", "libmp3lame"),
    "WebM": lambda: encoded("webm", "libopus"),
    "live WebM": lambda: encoded("webm", "libopus", options={"live": "1"}),
    "AVI": lambda: encoded("avi", "pcm_s16le"),
    "WavPack": lambda: encoded("wv", "wavpack"),
}


@pytest.mark.parametrize("kind", WHOLE_FILES)
def test_a_cut_file_is_flagged_and_a_whole_one_is_not(saved, kind):
    content = WHOLE_FILES[kind]()
    whole, cut = decode(saved(content)), decode(saved(content[: len(content) * 7 // 10]))
    assert (whole.truncated, whole.gaps, cut.truncated) == (False, (), True)
    assert len(whole.samples) / whole.rate == pytest.approx(4, abs=0.06)
    assert 1 < len(cut.samples) / cut.rate < 3.1
    assert bool(whole.lossy_codec) == (kind in ("Vorbis", "Opus", "MP3", "WebM", "live WebM"))


def test_a_size_that_counts_the_header_is_no_cut(saved):
    content = bytearray(written("WAV"))
    content[40:44] = struct.pack("<I", len(content))
    assert not decode(saved(content)).truncated


def test_an_mp3_that_states_no_length_is_read_to_its_end(saved):
    loud_then_quiet = np.r_[np.random.default_rng(0).normal(0, 0.3, RATE // 2), SOUND / 100]
    content = written("MP3", sound=loud_then_quiet)
    found = decode(saved(content[content.index(b"\xff\xfb", 4) :]))
    assert len(found.samples) / RATE == pytest.approx(4.5, abs=0.1)
    assert not found.truncated


@pytest.mark.parametrize("kind", ["MP3", "Vorbis", "Opus"])
def test_joined_files_are_read_whole(saved, kind):
    found = decode(saved(WHOLE_FILES[kind]() + WHOLE_FILES[kind]()))
    assert len(found.samples) / found.rate == pytest.approx(8, abs=0.2)
    assert not found.truncated


def test_a_gap_in_the_timestamps_keeps_the_time_axis(saved):
    path = saved(encoded("webm", "libopus", keep=lambda packet: None if 1.5 < seconds(packet) < 1.7 else packet))
    (gap,) = decode(path).gaps
    assert gap == pytest.approx((1.5, 1.7), abs=0.025)
    (row,) = rows("report", path)
    assert float(row["duration_s"]) == pytest.approx(4, abs=0.03)
    assert row["voice_breaks"] == "0"
    assert row["flags"] == "lossy;dropouts"
    assert float(row["jitter_local_pct"]) < 0.5
    assert "dropouts" in rows("report", path, "--pipeline", "praat")[0]["flags"]
    assert "dropouts" not in rows("report", path, "--start", 2)[0]["flags"]


def test_a_silence_is_told_beside_a_gap(saved):
    sound = SOUND.copy()
    sound[3 * RATE : 3 * RATE + 500] = 0
    content = encoded("matroska", "flac", sound, keep=lambda packet: None if 1.5 < seconds(packet) < 1.7 else packet)
    message = rows("report", saved(content))[0]["message"]
    assert "is damaged at 1.5" in message
    assert "drops out once, at 3.00 s" in message


@pytest.mark.parametrize("make", [WHOLE_FILES["FLAC"], WHOLE_FILES["Opus"], lambda: encoded("mp4", "aac")])
def test_decoding_goes_on_after_damage(saved, make):
    content = bytearray(make())
    middle = len(content) // 2
    content[middle : middle + 600] = b"\x55" * 600
    found = decode(saved(content))
    assert "dropouts" in rows("report", saved(content))[0]["flags"]
    assert not found.truncated
    assert len(found.samples) / found.rate == pytest.approx(4, abs=0.05)
    assert found.samples[-20000:].std() > 0.01


@given(st.integers(0, 99), st.sets(st.integers(8, 190), max_size=4))
def test_only_lasting_lateness_is_a_gap(seed, lost):
    wobble, lost = np.random.default_rng(seed).uniform(-0.003, 0.003, 200), {each // 10 * 10 + 8 for each in lost}
    wobble[2] = 500  # one damaged timestamp
    timeline, pieces = Timeline(8000, 1), [at for at in range(200) if at not in lost]
    for at in pieces:
        timeline.add(np.ones((160, 1), np.float32), 0.02 * at + wobble[at])
    samples, gaps = timeline.assembled()
    assert len(gaps) == len(lost)
    assert samples.sum() == 160 * len(pieces)
    assert len(samples) / 8000 == pytest.approx(4, abs=0.006 * len(lost))


def test_the_default_track_is_taken_and_named(saved):
    (row,) = rows("report", saved(encoded("mp4", "aac", vowel(rate_hz=RATE, f0_hz=200).sound, SOUND, default=1)))
    assert row["channels"] == "track 2 of 2; microphone: channel 1"
    assert float(row["f0_median_hz"]) == pytest.approx(120, abs=1)


# 20 ms of a sine, by `wavpack -b3`. FFmpeg cannot write this mode.
HYBRID_WAVPACK = base64.b64decode(
    "d3Zwa+gAAAAQBAAAoAAAAAAAAACgAAAATRq8MPwQ8JhoAndhdgAhKFJJRkaIAQAAV0FWRWp1bmscAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"
    "AAAAAGZtdCAQAAAAAQABAEAfAACAPgAAAgAQAGRhdGFAAQAAQgNXV0dWSABDAyIiFyYPAAQCf/To8wUDCRA4DqkMBgJiFMgAZQJAAgAAKgCKIgAA"
    "gX0SJMT632/ZENlsYgR691stgGabSYDs//K3C4f4gx9ZwP26/uLnwn8ciORlT7Nj8h+Fru3Vh+hBBc+Y24XPg8pPmawvAZfG"
)


def test_wavpack_is_lossy_only_in_its_hybrid_mode_in_any_container(saved):
    held = io.BytesIO()
    with av.open(io.BytesIO(HYBRID_WAVPACK)) as source, av.open(held, "w", format="matroska") as target:
        stream = target.add_stream_from_template(source.streams.audio[0])
        packet = next(source.demux())
        packet.stream = stream
        target.mux(packet)
    contents = HYBRID_WAVPACK, held.getvalue(), encoded("matroska", "wavpack")
    assert [decode(saved(content)).lossy_codec for content in contents] == ["wavpack", "wavpack", ""]


def test_eight_planar_channels(saved):
    assert decode(saved(encoded("mp4", "aac", SOUND[:RATE], layout="7.1"))).samples.shape[1] == 8


def test_an_m4a_without_its_index_says_so(saved):
    content = encoded("mp4", "aac")
    with pytest.raises(InputError, match="cut off before its index"):
        decode(saved(content[: len(content) // 2]))


def test_a_folder_is_read_by_content(tmp_path, saved):
    kinds = {"a.mkv": "matroska", "b.mov": "mov", "c.wmv": "asf", "d.MTS": "mpegts", "e.mpg": "mpeg", "f.avi": "avi"}
    for name, kind in (kinds | {"g.bin": "mpegts", "h": "matroska"}).items():
        saved(encoded(kind, "mp2" if kind != "mov" else "aac", SOUND[:RATE]), name)
    saved(written("FLAC"), "i.001")
    for name, content in (
        ("notes.txt", "é".encode("utf-16")),
        ("photo.heic", b"\0\0\0\x18ftypheic"),
        ("a.TextGrid", b""),
    ):
        saved(content, name)
    outcome = run("report", tmp_path, "--format", "csv", "--jobs", 1)
    assert [round(float(row["f0_median_hz"])) for row in outcome.rows] == [120] * 9
    assert not any("dropouts" in row["flags"] or "truncated" in row["flags"] for row in outcome.rows)
    assert "Passed over 2 files" in outcome.err
    assert "notes.txt" in outcome.err


SMALL_FILES = [written(kind, sound=SOUND[:300]) for kind in ("WAV", "RF64", "W64", "AIFF", "AU", "CAF", "NIST", "OGG")]
SMALL_FILES += [encoded(kind, codec, SOUND[:3000]) for kind, codec in (("webm", "libopus"), ("mp4", "aac"))]


@given(
    st.sampled_from(SMALL_FILES), st.lists(st.tuples(st.integers(4, 130), st.binary(max_size=8))), st.integers(0, 5000)
)
def test_our_parsers_survive_any_damage(content, damages, length):
    content = bytearray(content)
    for at, damage in damages:
        content[at : at + len(damage)] = damage
    file = io.BytesIO(content[:length])
    assert {headers.is_cut(file), headers.lacks_index(file), *ogg.survey(file)} <= {True, False}
    with suppress(InputError):
        mended = riff.with_sizes(file) or file
        mended.seek(0)
        assert len(mended.read()) == len(content[:length])


@pytest.mark.skipif(sys.platform != "linux", reason="needs a device that is always full")
@pytest.mark.parametrize("command", ["report", "cycles"])
def test_a_plot_that_fails_keeps_the_numbers(tmp_path, write, steady, command):
    (tmp_path / "x.png").symlink_to("/dev/full")
    path = write("x.wav", steady.sound)
    outcome, plain = run(command, path, "--plot", tmp_path / "x.png", "--format", "csv"), rows(command, path)
    name = "jitter_local_pct" if command == "report" else "period_ms"
    assert outcome.code == 1
    assert [row[name] for row in outcome.rows] == [row[name] for row in plain]
    assert "no space left" in outcome.out + outcome.err


def test_a_plot_that_failed_still_counts_after_resume(tmp_path, write, steady):
    (tmp_path / "plots/x.pdf").mkdir(parents=True)
    words = "report", write("x.wav", steady.sound), "--plot", tmp_path / "plots", "-o", tmp_path / "x.csv", "--resume"
    for outcome in (run(*words), run(*words)):
        assert outcome.code == 1
        assert "Plots that could not be written: 1" in outcome.err


def test_a_failed_write_leaves_the_file_that_was_there(tmp_path, write, steady):
    resource = pytest.importorskip("resource")
    path, target = write("x.wav", steady.sound), tmp_path / "marks.TextGrid"
    target.write_text("earlier")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        outcome = run("cycles", path, "-o", target)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert outcome.code == 1
    assert "marks.TextGrid" in outcome.err
    assert target.read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


def test_the_damaged_corpus(corpora):
    folder = corpora / "formats/damaged"
    with (folder / "expected.csv").open() as file:
        cases = list(csv.DictReader(file))
    assert cases
    for case, row in zip(cases, rows("report", *(folder / case["file"] for case in cases)), strict=True):
        flags = row["flags"].split(";")
        assert float(row["f0_median_hz"]) == pytest.approx(float(case["f0_hz"]), rel=0.01), case
        assert not case["duration_s"] or abs(float(row["duration_s"]) - float(case["duration_s"])) < 0.25, case
        assert case["needs_flag"] in [*flags, ""], case
        assert (case["never_flag"] or None) not in flags, case
        assert bool(row["egg_oq"]) == bool(case["has_egg"]), case


def test_a_wmv_whose_picture_outlasts_its_sound_is_whole(saved):
    held = io.BytesIO()
    with av.open(held, "w", format="asf") as file:
        picture, sound = file.add_stream("wmv2", 5, width=32, height=32), file.add_stream("mp2", RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray((SOUND[None, :RATE] * 2**14).astype(np.int16), "s16", "mono")
        frame.sample_rate = RATE
        file.mux([*sound.encode(frame), *sound.encode(None)])
        for _ in range(20):
            file.mux(picture.encode(av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8), "rgb24")))
        file.mux(picture.encode(None))
    content = held.getvalue()
    assert not decode(saved(content)).truncated
    assert decode(saved(content[: len(content) // 2])).truncated
