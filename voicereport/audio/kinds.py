"""Knowing a kind of file by its first bytes."""

from voicereport.audio import headers, kay, ogg

HEAD_BYTES = 400
TRANSPORT_PACKETS = ((0, 188), (4, 192))  # the offset and spacing of the sync byte in MPEG-TS, and in a camera's MTS
TRANSPORT_SYNC = 0x47
PICTURE_BRANDS = (b"heic", b"heix", b"mif1", b"msf1", b"avif", b"avis", b"crx ")  # of the MP4 family
OLD_QUICKTIME = (b"moov", b"mdat", b"wide")
MP3_STARTS = (b"ID3", b"\xff\xfb", b"\xff\xfa", b"\xff\xf3", b"\xff\xf2", b"\xff\xe3", b"\xff\xe2")
ADTS_STARTS = (b"\xff\xf1", b"\xff\xf9")
FFMPEG_STARTS = (headers.MATROSKA, b"#!AMR", b"\x30\x26\xb2\x75", b"wvpk", b"ajkg", b"\0\0\1\xba")  # ASF; shorten; MPG
SNDFILE_STARTS = (b"fLaC", b".snd", b"caff", b"NIST_1A", b"riff\x2e\x91", b"Creative Voice", ogg.MARK)


def is_mp4(head: bytes) -> bool:
    return head[4:8] in OLD_QUICKTIME or (head[4:8] == b"ftyp" and head[8:12] not in PICTURE_BRANDS)


def needs_ffmpeg(head: bytes) -> bool:
    """libsndfile would search these for MP3 frames, or end an MP3 where it guesses that it ends."""
    is_transport = any(head[first::step][:3] == bytes([TRANSPORT_SYNC] * 3) for first, step in TRANSPORT_PACKETS)
    return (
        is_transport
        or is_mp4(head)
        or head[8:12] == b"AVI "
        or head.startswith(FFMPEG_STARTS + MP3_STARTS + ADTS_STARTS)
    )


def is_recording(head: bytes) -> bool:
    return (
        needs_ffmpeg(head) or head[8:12] in (b"WAVE", b"AIFF", b"AIFC") or head.startswith((kay.MARK, *SNDFILE_STARTS))
    )
