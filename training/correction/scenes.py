"""Whole set-ups: a room, a background and a device. Training draws them at random; scoring uses named ones."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from training.correction import devices, rooms
from training.correction.devices import Format
from voicereport.model import Floats

SET_UPS = ("desk", "phone", "laptop", "voice message", "AAC")
AS_RECORDED = "as recorded"
RANDOM = "random"


class Scene(NamedTuple):
    name: str
    direct_db: float = np.inf  # the direct sound over the echoes
    snr_db: float = np.inf  # the whole recording over the added noise
    is_measured_room: bool = False
    kind: Format = Format()


def named(name: str, voice: Floats, corpora: Path, random: Generator) -> tuple[Floats, Scene]:
    """All of them but AAC are in measured rooms."""
    if name == "AAC":
        return voice, Scene(name, kind=Format("m4a", 44100, 64))
    direct_db, snr_db = {"desk": (10, 40), "laptop": (1, 28)}.get(name, (5, 30))
    heard = rooms.in_room(voice, rooms.measured_echoes(corpora, random), direct_db, random)
    noise = rooms.recorded_noise(corpora, heard.size, random)
    noise *= heard.std() / noise.std() * 10 ** (-snr_db / 20)
    heard, kind = heard + noise, Format()
    if name == "laptop":
        heard = devices.without_bass(devices.uneven(heard, 3, random), random.uniform(60, 200))
    elif name != "desk":
        heard = devices.without_bass(heard, 120)
    if name == "voice message":
        heard, kind = devices.suppressed(heard, noise, random, "subtraction"), Format("opus", 48000, 45)
    return heard, Scene(name, direct_db, snr_db, True, kind)


def compressed(voice: Floats, random: Generator) -> tuple[Floats, Scene]:
    """A codec alone. AAC harms some voices far more than others, which takes many examples to learn."""
    kind = Format("m4a", int(random.choice([44100, 48000])), int(random.choice([48, 64, 64, 96])))
    return voice, Scene(RANDOM, kind=kind if random.random() < 0.6 else devices.any_codec(random))


def drawn(voice: Floats, corpora: Path, random: Generator) -> tuple[Floats, Scene]:
    """One in seven has a close microphone, so that a codec or a faint background is also learnt by itself."""
    is_close, direct_db, is_measured_room = random.random() < 1 / 7, np.inf, False
    heard = voice
    if not is_close:
        direct_db, is_measured_room = random.triangular(-8, 5, 26), random.random() < 0.35
        size = rooms.log_uniform(random, 0.75, 1.25)
        echoes = rooms.measured_echoes(corpora, random, size) if is_measured_room else rooms.simulated_echoes(random)
        sway_ms = rooms.log_uniform(random, 0.02, 0.2) * (random.random() < 0.4)
        heard = rooms.in_room(voice, echoes, direct_db, random, sway_ms)
    snr_db = random.triangular(20, 55, 70) if is_close else random.triangular(10, 30, 60)
    noise = rooms.any_noise(corpora, heard.size, random) * heard.std() * 10 ** (-snr_db / 20)
    heard = heard + noise
    if random.random() < 0.27:
        heard = devices.suppressed(heard, noise, random)
    if random.random() < (0.3 if is_close else 0.55):
        heard = devices.uneven(heard, random.uniform(0, 4.5), random)
    if random.random() < (0.3 if is_close else 0.65):
        heard = devices.without_bass(heard, rooms.log_uniform(random, 50, 250), int(random.choice([1, 2, 2, 4])))
    if random.random() < 0.1:
        heard = devices.gain_controlled(heard, random)
    if random.random() < 0.1:
        heard = devices.at_16_khz(heard)
    kind = Format(rate_hz=int(random.choice([rooms.RATE_HZ, 16000, 44100], p=[0.87, 0.05, 0.08])))
    if random.random() < (0.55 if is_close else 0.25):
        kind = devices.any_codec(random)
    return heard, Scene(RANDOM, direct_db, snr_db, is_measured_room, kind)
