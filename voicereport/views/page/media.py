"""A recording as a page holds it: the outline of its waveform, its spectrogram, and the sound itself."""

import base64
import io
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import soundfile
import soxr
from PIL import Image

from voicereport import kernels
from voicereport.audio.on_disk import blocks_of
from voicereport.dsp.frames import decibels, frames_at, hann
from voicereport.dsp.resample import normalise
from voicereport.model import Samples, Signal

RATE_HZ = 16000  # of the sound, which is lossless so that the cycles' marks lie where they belong
FULL_DEPTH_S = 120  # a page with more sound than this keeps
REDUCED_BITS = 11  # so many bits of each sample,
LONGEST_SOUND_S = 600  # and one with more than this has no sound
FINEST_STEP = 160  # samples between two columns of the outline and the spectrogram,
MOST_COLUMNS = 12000  # of which a page has no more than this
WINDOW = 512  # samples: resolves the harmonics
TOP_HZ = 4000
RANGE_DB = 70  # from black to white
JPEG_QUALITY = 60


class Media(NamedTuple):
    """Bytes are in base 64."""

    step_s: float  # between two columns
    outline: str  # each column's lowest and highest sample, as signed bytes
    spectrogram: str  # JPEG
    top_hz: int
    sound: str | None  # FLAC
    rate: int


def media_of(signal: Signal, page_s: float, *, with_sound: bool) -> Media:
    """`page_s` is the length of all the page's recordings together. A long one is read a block at a time."""
    step = max(FINEST_STEP, math.ceil(page_s * RATE_HZ / MOST_COLUMNS))
    keeps_sound = with_sound and page_s <= LONGEST_SOUND_S
    pieces, outlines, spectra = [], [], []
    for samples in _whole_columns(signal, step):
        columns = samples.reshape(-1, step)
        outlines.append(np.column_stack([columns.min(1), columns.max(1)]))
        frames = frames_at(samples, step * np.arange(len(columns)) + (step - WINDOW) // 2, WINDOW) * hann(WINDOW)
        spectra.append(kernels.spectra.powers(frames, WINDOW)[:, : TOP_HZ * WINDOW // RATE_HZ].copy())
        pieces += [samples] if keeps_sound else []
    bits = 16 if page_s <= FULL_DEPTH_S else REDUCED_BITS
    return Media(
        step_s=step / RATE_HZ,
        outline=_base64(np.rint(127 * np.concatenate(outlines).clip(-1, 1)).astype(np.int8).tobytes()),
        spectrogram=_base64(_jpeg(np.concatenate(spectra))),
        top_hz=TOP_HZ,
        sound=_base64(_flac(np.concatenate(pieces), bits)) if keeps_sound else None,
        rate=RATE_HZ,
    )


def _whole_columns(signal: Signal, step: int) -> Iterator[Samples]:
    """Yield the sound at RATE_HZ and with a peak near 1, in pieces of whole steps. Zeros fill the last."""
    stream = soxr.ResampleStream(signal.rate, RATE_HZ, 1)
    held = np.zeros(0, np.float32)
    for block in blocks_of(signal):
        if held.size >= step:
            whole, held = np.split(held, [held.size // step * step])
            yield whole
        held = np.append(held, stream.resample_chunk(normalise(Signal(block, signal.rate), signal.extent).samples))
    held = np.append(held, stream.resample_chunk(held[:0], last=True))
    yield np.pad(held, (0, step - held.size % step))


def _jpeg(powers: Samples) -> bytes:
    levels = decibels(powers.T[::-1])
    greys = 255 * ((max(float(levels.max()), -RANGE_DB) - levels) / RANGE_DB).clip(0, 1)
    file = io.BytesIO()
    Image.fromarray(greys.astype(np.uint8)).save(file, "JPEG", quality=JPEG_QUALITY)
    return file.getvalue()


def _flac(samples: Samples, bits: int) -> bytes:
    """FLAC spends nothing on low bits that are always 0."""
    largest = (1 << bits - 1) - 1
    steps = np.rint(samples * (largest / max(float(np.abs(samples).max()), 1))).astype(np.int16)
    file = io.BytesIO()
    soundfile.write(file, steps << 16 - bits, RATE_HZ, format="FLAC")
    return file.getvalue()


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
