"""Simulated rooms and backgrounds, and recorded ones. Every sound here is at RATE_HZ."""

from functools import cache
from pathlib import Path

import numpy as np
import soundfile
import soxr
from numpy.random import Generator
from scipy import signal

from voicereport.model import Floats

RATE_HZ = 22050  # that of the PVQD
DIRECT_S = 0.003  # of a measured response is the loudspeaker's own sound
LOUDNESS_BAND_HZ = (100, 4000)  # in which echoes are weighed against the direct sound
OCTAVES_HZ = 62.5 * 2.0 ** np.arange(9)
SHOEBOXES = 400
IMAGE_ORDER = 14


def log_uniform(random: Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def read(path: Path) -> Floats:
    samples, rate = soundfile.read(path)
    return soxr.resample(samples, rate, RATE_HZ)


@cache
def recorded(corpora: Path, *folders: str) -> list[Floats]:
    return [read(path) for folder in folders for path in sorted((corpora / folder).glob("*.flac"))]


def shaped(samples: Floats, octave_gains_db: Floats) -> Floats:
    """Through a smooth filter with these gains at OCTAVES_HZ."""
    frequencies = np.linspace(0, RATE_HZ / 2, 257)
    gains_db = np.interp(np.log2(frequencies + 1), np.log2(OCTAVES_HZ), octave_gains_db)
    return signal.oaconvolve(samples, signal.firwin2(511, frequencies, 10 ** (gains_db / 20), fs=RATE_HZ), "same")


def measured_echoes(corpora: Path, random: Generator, size: float = 1) -> Floats:
    """Of a real room, scaled to `size` times its own."""
    responses = recorded(corpora, "rooms", "more_rooms")
    response = soxr.resample(responses[random.integers(len(responses))], 1, size)
    return np.where(np.arange(response.size) < DIRECT_S * RATE_HZ * size, 0, response)


def statistical_echoes(random: Generator) -> Floats:
    """Reflections that grow denser with time, and die away faster at high frequencies (Polack's model)."""
    decay_s = log_uniform(random, 0.15, 1.2)
    times = np.arange(round(min(decay_s, 0.8) * RATE_HZ)) / RATE_HZ
    density = np.clip((times / log_uniform(random, 0.02, 0.15)) ** 2, 0.004, 1)
    is_reflection = (random.random(times.size) < density) & (times > log_uniform(random, 0.001, 0.012))
    reflections = is_reflection * random.standard_normal(times.size) / np.sqrt(density)
    low = signal.sosfiltfilt(signal.butter(1, log_uniform(random, 800, 4000), fs=RATE_HZ, output="sos"), reflections)
    high_decay_s = decay_s * random.uniform(0.4, 1.1)
    return low * 10 ** (-3 * times / decay_s) + (reflections - low) * 10 ** (-3 * times / high_decay_s)


@cache
def shoebox_echoes(number: int) -> Floats:
    """Of one of SHOEBOXES furnished rooms, by the image method."""
    import pyroomacoustics

    random = np.random.default_rng([number, SHOEBOXES])
    sides = np.array([log_uniform(random, 2.2, 9), log_uniform(random, 2.2, 7), random.uniform(2.3, 3.5)])
    walls = ("east", "west", "north", "south", "ceiling", "floor")
    usual = random.uniform(0.12, 0.45)
    materials = {wall: pyroomacoustics.Material(float(usual * log_uniform(random, 0.5, 2))) for wall in walls}
    room = pyroomacoustics.ShoeBox(sides, fs=RATE_HZ, materials=materials, max_order=IMAGE_ORDER)
    mouth = np.append(random.uniform(0.6, sides[:2] - 0.6), random.uniform(1.1, 1.6))
    microphone = mouth + random.uniform(-0.45, 0.45, 3)
    room.add_source(mouth).add_microphone(microphone).image_source_model()
    images = room.sources[0]
    distances = np.linalg.norm(images.images.T - microphone, axis=1)
    # Furniture moves each image a little, which breaks up the sweeping echoes of a bare box.
    delays = (distances - distances.min() + random.uniform(0, 0.2, distances.size)) / 343 * RATE_HZ
    sizes = images.damping[0] / distances * (images.orders > 0)
    return np.bincount(np.rint(delays).astype(int), sizes)


def simulated_echoes(random: Generator) -> Floats:
    """A voice is more directional at high frequencies, so its echoes are mostly duller than it is."""
    echoes = shoebox_echoes(int(random.integers(SHOEBOXES))) if random.random() < 0.5 else statistical_echoes(random)
    slope_db = random.uniform(-3, 1) * np.log2(OCTAVES_HZ / 500).clip(0)
    return shaped(echoes, slope_db + random.normal(0, 2, OCTAVES_HZ.size))


def in_room(voice: Floats, echoes: Floats, direct_db: float, random: Generator, sway_ms: float = 0) -> Floats:
    """With the echoes `direct_db` under the direct sound. A swaying head moves each echo by about `sway_ms`."""
    frequencies = np.fft.rfftfreq(echoes.size, 1 / RATE_HZ)
    in_band = (frequencies > LOUDNESS_BAND_HZ[0]) & (frequencies < LOUDNESS_BAND_HZ[1])
    echoes = echoes * 10 ** (-direct_db / 20) / np.sqrt(np.mean(np.abs(np.fft.rfft(echoes)[in_band]) ** 2))
    heard = signal.oaconvolve(voice, echoes)[: voice.size]
    if sway_ms:
        other = signal.oaconvolve(voice, _displaced(echoes, sway_ms, random))[: voice.size]
        angle = np.pi / 2 * _wandering(voice.size, random.uniform(1, 4), random)
        heard += (other - heard) * np.sin(angle) ** 2
    return voice + heard


def _displaced(echoes: Floats, sway_ms: float, random: Generator) -> Floats:
    fine, positions = signal.resample_poly(echoes, 4, 1), np.arange(echoes.size)
    knots = np.arange(0, echoes.size, 0.002 * RATE_HZ)
    moved = positions + np.interp(positions, knots, random.normal(0, sway_ms / 1000 * RATE_HZ, knots.size))
    return np.interp(4 * moved, np.arange(fine.size), fine)


def _wandering(size: int, step_s: float, random: Generator) -> Floats:
    """A slow curve between 0 and 1."""
    knots = np.arange(0, size + step_s * RATE_HZ, step_s * RATE_HZ)
    return np.interp(np.arange(size), knots, random.random(knots.size))


def recorded_noise(corpora: Path, size: int, random: Generator, speed: float = 1) -> Floats:
    noises = recorded(corpora, "noises")
    return _looped(soxr.resample(noises[random.integers(len(noises))], speed, 1), size, random)


def _looped(sound: Floats, size: int, random: Generator) -> Floats:
    return np.resize(np.roll(sound, random.integers(sound.size)), size)


def any_noise(corpora: Path, size: int, random: Generator) -> Floats:
    """A fan, an office or a café; hiss or rumble; traffic; a crowd; or mains hum. Its RMS is 1."""
    kind = random.choice(["recorded", "steady", "swelling", "babble", "hum"], p=[0.4, 0.33, 0.1, 0.1, 0.07])
    colour_db = random.uniform(-8, 0) * np.arange(OCTAVES_HZ.size) + random.normal(0, 3, OCTAVES_HZ.size)
    if kind == "recorded":
        noise = recorded_noise(corpora, size, random, log_uniform(random, 0.8, 1.3))
        noise = shaped(noise, random.normal(0, random.uniform(0, 4), OCTAVES_HZ.size))
    elif kind == "babble":
        talkers = recorded(corpora, "learners")
        chosen = random.choice(len(talkers), random.integers(5, 15))
        noise = shaped(sum(_looped(talkers[at] / talkers[at].std(), size, random) for at in chosen), colour_db / 2)
    else:
        noise = shaped(random.standard_normal(size), colour_db)
    if kind == "swelling":
        noise *= 10 ** (random.uniform(4, 14) / 20 * _wandering(size, random.uniform(0.5, 4), random))
    if kind == "hum":
        phases = 2 * np.pi * random.choice([50, 60]) * np.arange(size) / RATE_HZ
        hum = sum(random.random() ** 2 / number * np.sin(number * phases) for number in range(1, 8))
        noise += hum * noise.std() / hum.std() * log_uniform(random, 0.5, 4)
    return noise / noise.std()
