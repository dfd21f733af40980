"""Playing booth recordings into rooms and noise, and which speakers and rooms the constants were chosen on."""

import csv
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
import soxr
from peers import Array
from scipy import signal

import voicereport
from voicereport import Recording

# The constants were chosen on these, so the tables leave them out.
TUNING_SPEAKERS = {"1", "18", "34", "100", "1340", "1625", "1931"}
TUNING_ROOMS = ("Arroyo_House", "College_House_Master", "Old_Audio")
TUNING_STRIDE = 3  # every third of svd_speakers

DIRECT_S = 0.003  # of an impulse response; the rest is the echoes
LOUDNESS_BAND_HZ = (100, 4000)
SAME_JITTER = 1.25  # an EGG is clean if its jitter changes by less than this factor when it is smoothed
SMOOTHED_HZ = 2000


def sounds_in(folder: Path, rate: int, without: tuple[str, ...] = ()) -> list[Array]:
    files = [file for file in sorted(folder.glob("*.flac")) if not file.name.startswith(without)]
    return [soxr.resample(*soundfile.read(file), rate) for file in files]


def with_echoes(voice: Array, rate: int, room: Array, direct_db: float) -> Array:
    late = np.where(np.arange(room.size) < DIRECT_S * rate, 0, room)
    gains = signal.freqz(late, worN=np.linspace(*LOUDNESS_BAND_HZ, 2000), fs=rate)[1]
    echoes = signal.oaconvolve(voice, late)[: voice.size] / np.sqrt(np.mean(np.abs(gains) ** 2))
    return voice + echoes / 10 ** (direct_db / 20)


def with_noise(voice: Array, noise: Array, snr_db: float, random: np.random.Generator) -> Array:
    part = noise.take(random.integers(noise.size) + np.arange(voice.size), mode="wrap")
    return voice + part * (voice.std() / part.std() / 10 ** (snr_db / 20))


def without_bass(voice: Array, rate: int, cutoff_hz: float) -> Array:
    return signal.sosfilt(signal.butter(2, cutoff_hz, "highpass", fs=rate, output="sos"), voice)


def scenes_of(
    rooms: list[Array], noises: list[Array], rate: int, random: np.random.Generator
) -> dict[str, Callable[[Array, int], Array]]:
    """Each takes a voice and the number of a draw, which chooses the room."""

    def room(voice: Array, draw: int, direct_db: float) -> Array:
        return with_echoes(voice, rate, rooms[draw % len(rooms)], direct_db)

    def noisy(voice: Array, snr_db: float) -> Array:
        return with_noise(voice, noises[random.integers(len(noises))], snr_db, random)

    return {
        "booth": lambda voice, _: voice,
        "room, 30 cm": lambda voice, draw: room(voice, draw, 8),
        "room, 70 cm": lambda voice, draw: room(voice, draw, 0),
        "noise at 20 dB": lambda voice, _: noisy(voice, 20),
        "phone": lambda voice, draw: without_bass(noisy(room(voice, draw, 5), 30), rate, 120),
    }


def clean_egg_jitter(vowel: Recording) -> float:
    """NaN where the EGG's own noise adds to it."""
    egg, rate = vowel.egg.samples, vowel.egg.rate
    smoothed = signal.sosfiltfilt(signal.butter(4, SMOOTHED_HZ, fs=rate, output="sos"), egg)
    sharp, smooth = (
        100 * np.nanmean(np.abs(np.diff(periods))) / np.nanmean(periods)
        for periods in (voicereport.cycles(each, rate, method="egg").periods for each in (egg, smoothed))
    )
    return min(sharp, smooth) if max(sharp, smooth) < SAME_JITTER * min(sharp, smooth) else np.nan


def labelled(folder: Path) -> list[tuple[Path, dict[str, str]]]:
    with (folder / "labels.csv").open(encoding="utf-8") as file:
        return [(path, row) for row in csv.DictReader(file) if (path := folder / f"{row['id']}.flac").exists()]
