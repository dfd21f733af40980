"""Simulated microphones, noise suppressors and gain controls; and real codecs."""

from pathlib import Path
from typing import NamedTuple

import av
import numpy as np
import soundfile
import soxr
from numpy.random import Generator
from scipy import ndimage, signal

from training.correction.rooms import OCTAVES_HZ, RATE_HZ, log_uniform, shaped
from voicereport.model import Floats

ENCODERS = {"m4a": "aac", "opus": "libopus", "mp3": "libmp3lame"}


class Format(NamedTuple):
    suffix: str = "wav"
    rate_hz: int = RATE_HZ
    kilobits: int = 0  # a second


def without_bass(samples: Floats, cutoff_hz: float, order: int = 2) -> Floats:
    return signal.sosfilt(signal.butter(order, cutoff_hz, "highpass", fs=RATE_HZ, output="sos"), samples)


def uneven(samples: Floats, most_db: float, random: Generator) -> Floats:
    return shaped(samples, random.uniform(-most_db, most_db, OCTAVES_HZ.size))


def at_16_khz(samples: Floats) -> Floats:
    """There and back, as browsers and call apps do."""
    return soxr.resample(soxr.resample(samples, RATE_HZ, 16000), 16000, RATE_HZ)


def suppressed(samples: Floats, noise: Floats, random: Generator, kind: str = "") -> Floats:
    """With the background taken down. `noise` is what was added, which a learned suppressor all but knows."""
    kind = kind or random.choice(["subtraction", "tracking", "learned", "gate"], p=[0.35, 0.25, 0.25, 0.15])
    size, least = int(random.choice([384, 512, 704, 1024])), 10 ** (-random.uniform(10, 35) / 20)
    spectra = signal.stft(samples.astype(np.float32), nperseg=size)[2]
    power = np.abs(spectra) ** 2 + 1e-20
    totals = power.sum(0)
    floor = power[:, totals <= np.quantile(totals, 0.1)].mean(1, keepdims=True)
    if kind == "subtraction":
        gains = np.maximum(1 - random.uniform(1, 3) * floor / power, 0) ** random.choice([0.5, 1])
    elif kind == "tracking":  # it takes a sustained vowel for noise in part, as those in browsers do
        smooth = ndimage.uniform_filter(power, (3, 5)) + 1e-20
        lasting = ndimage.minimum_filter1d(smooth, round(random.uniform(2, 8) * RATE_HZ / size), 1)
        gains = np.maximum(1 - (floor + random.uniform(0, 1) * lasting) / smooth, 0)
    elif kind == "learned":
        unwanted = np.abs(signal.stft(noise.astype(np.float32), nperseg=size)[2]) ** 2
        bins = int(random.integers(2, 12))
        ratios = ndimage.uniform_filter1d(unwanted, bins, 0) / (ndimage.uniform_filter1d(power, bins, 0) + 1e-20)
        gains = np.clip(1 - ratios, 0, 1)
    else:
        is_open = ndimage.maximum_filter1d(totals > log_uniform(random, 3, 30) * floor.sum(), random.integers(2, 12))
        gains = ndimage.uniform_filter1d(is_open.astype(float), 3)
    return signal.istft(spectra * np.maximum(gains, least), nperseg=size)[1][: samples.size]


def gated(samples: Floats, random: Generator) -> Floats:
    """With digital silence wherever the level is low, which cuts off the echoes' tails too."""
    size = round(random.uniform(0.01, 0.05) * RATE_HZ)
    is_open = ndimage.uniform_filter1d(samples**2, size) > samples.var() * 10 ** (-random.uniform(10, 28) / 10)
    hold = round(log_uniform(random, 0.002, 0.15) * RATE_HZ)
    is_open = ndimage.maximum_filter1d(is_open, hold, origin=(hold - 1) // 2)
    return samples * ndimage.uniform_filter1d(is_open.astype(float), round(log_uniform(random, 1, 300)))


def gain_controlled(samples: Floats, random: Generator) -> Floats:
    """Loud sounds are turned down at once, and the gain comes back slowly."""
    block = RATE_HZ // 100
    levels = 10 * np.log10(ndimage.uniform_filter1d(samples**2, block)[::block].clip(1e-12))
    recovery = log_uniform(random, 0.05, 1) * np.arange(levels.size)  # dB
    followed = np.maximum.accumulate(levels + recovery) - recovery
    gains_db = -random.uniform(0.3, 0.8) * np.maximum(followed - levels.max() + random.uniform(10, 25), 0)
    smooth_db = ndimage.uniform_filter1d(gains_db, 4)
    return samples * np.interp(np.arange(samples.size), block * np.arange(levels.size), 10 ** (smooth_db / 20))


def any_codec(random: Generator) -> Format:
    suffix = random.choice(list(ENCODERS), p=[0.45, 0.35, 0.2])
    if suffix == "opus":
        return Format(suffix, int(random.choice([48000, 48000, 24000])), round(log_uniform(random, 16, 80)))
    return Format(suffix, int(random.choice([22050, 44100, 48000])), int(random.choice([32, 48, 64, 64, 96, 128])))


def write(samples: Floats, stem: Path, kind: Format = Format()) -> Path:  # noqa: B008
    path = stem.with_suffix(f".{kind.suffix}")
    samples = soxr.resample(0.5 * samples / np.abs(samples).max(), RATE_HZ, kind.rate_hz).astype(np.float32)
    if kind.suffix not in ENCODERS:
        soundfile.write(path, samples, kind.rate_hz, "PCM_16")
        return path
    with av.open(path, "w") as container:
        stream = container.add_stream(ENCODERS[kind.suffix], kind.rate_hz, layout="mono")
        stream.codec_context.bit_rate = 1000 * kind.kilobits
        frame = av.AudioFrame.from_ndarray(samples[None], "fltp", "mono")
        frame.sample_rate = kind.rate_hz
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return path
