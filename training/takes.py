"""Labelled sounds for `train_parts.py`: from the corpora, and synthetic ones. All are at 8 kHz."""

import csv
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal

import voicereport
from voicereport.analyzers import working
from voicereport.model import Samples, Signal, Span
from voicereport.simulation.vowel import FORMANTS, VowelSettings, synthesise, through_tract

RATE = working.NARROW_RATE_HZ
SENTENCES = ("blue", "hard", "away", "egg", "lemon", "peter")


class Take(NamedTuple):
    """A recording, and the spans of its tasks."""

    corpus: str
    speaker: str
    samples: Samples
    tasks: list[tuple[str, Span]]

    def fold(self, count: int) -> int:
        return zlib.crc32(self.speaker.encode()) % count


def narrow(voice: Signal) -> Samples:
    return working.narrowband(working.wideband(working.resampled(voice))).samples


def read(path: Path) -> Samples:
    return narrow(voicereport.load(path).leading)


def whole(corpus: str, speaker: str, samples: Samples, label: str) -> Take:
    return Take(corpus, speaker, samples, [(label, Span(0, samples.size / RATE))])


def sittings(corpora: Path) -> Iterator[Take]:
    with (corpora / "pvqd/labels.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if (path := corpora / f"pvqd/{row['id']}.flac").exists():
                tasks = [
                    (
                        "speech" if task in SENTENCES else task,
                        Span(float(row[f"{task}_start"]), float(row[f"{task}_end"])),
                    )
                    for task in ("a", "i", *SENTENCES)
                    if row[f"{task}_start"]
                ]
                yield Take("pvqd", row["id"], read(path), tasks)


def single_tasks(corpora: Path) -> Iterator[Take]:
    for path in sorted(corpora.glob("svd/*-*")):
        speaker, task = path.stem.split("-", 1)
        if not task.endswith("egg") and task != "iau":
            yield whole("svd", f"svd{speaker}", read(path), "speech" if task == "phrase" else task[0])
    for path in sorted(corpora.glob("svd_speakers/*.flac")):
        yield whole("svd_speakers", f"svd{path.stem.partition('-')[0]}", read(path), "a")
    for corpus in ("minsk", "voiced"):
        for path in sorted(corpora.glob(f"{corpus}/*.wav")):
            yield whole(corpus, path.stem, read(path), "a")
    for corpus, suffix in (("arctic", "wav"), ("bagshaw", "wav"), ("keele", "flac"), ("emotional", "flac")):
        for path in sorted(corpora.glob(f"{corpus}/*.{suffix}")):
            yield whole(corpus, corpus + path.stem[:2], read(path), "speech")


def at_home(corpora: Path) -> Iterator[Take]:
    """Healthy people on their own devices."""
    for name, label in (("vowel", "e"), ("counting", "speech"), ("breaths", "other"), ("coughs", "other")):
        for path in sorted(corpora.glob(f"own_devices/*/{name}.flac")):
            samples = read(path)
            start = max(int(np.argmax(np.abs(samples) > 0.2 * np.abs(samples).max())) - RATE // 10, 0)
            yield whole("own_devices", path.parent.name, samples[start:], label)


def drawn_out(corpora: Path) -> Iterator[Take]:
    """The middles of vowels in words, repeated. They add children, and vowels that nobody held."""
    names = {"ah": "a", "ei": "e", "iy": "i", "oa": "o", "uw": "u"}
    with (corpora / "hillenbrand/labels.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["id"][3:] in names and (path := corpora / f"hillenbrand/{row['id']}.flac").exists():
                period, middle = RATE / float(row["f0_hz"]), round(float(row["steady_s"]) * RATE)
                size = round(round(0.04 * RATE / period) * period)
                grain = read(path)[max(middle - size, 0) :][: 2 * size] * np.hanning(2 * size)
                held = np.tile(grain[:size] + grain[size:], round(0.8 * RATE / size))
                yield whole("hillenbrand", row["id"][:3], held.astype(np.float32), names[row["id"][3:]])


def synthetic_vowel(random: np.random.Generator) -> Take:
    """Clear or hoarse, steady or gliding, and sometimes with breaks."""
    name, f0 = (
        random.choice(list("aaaeiiouu")),
        np.exp(random.uniform(np.log(45), np.log(random.choice([300, 300, 1100])))),
    )
    top = np.exp(random.uniform(np.log(70), np.log(1100))) if random.random() < 0.3 else f0
    duration_s = random.uniform(1, 4) if top != f0 else np.exp(random.uniform(np.log(0.3), np.log(4)))

    def sometimes(most: float) -> float:
        return random.uniform(0, most) * (random.random() < 0.25)

    settings = VowelSettings(
        name,
        f0,
        duration_s,
        RATE,
        jitter_pct=np.exp(random.uniform(np.log(0.05), np.log(20))),
        shimmer_pct=np.exp(random.uniform(np.log(0.5), np.log(30))),
        snr_db=random.choice([5, 15, 25, 35, 50, 90]),
        oq=random.uniform(0.3, 0.85),
        tilt_hz=np.exp(random.uniform(np.log(300), np.log(8000))),
        tremor_rate_hz=random.uniform(2, 10),
        tremor_extent_pct=sometimes(6),
        amplitude_tremor_pct=sometimes(70),
        breaks=int(sometimes(duration_s * 1.5)),
        break_s=random.uniform(0.05, 0.3),
        seed=int(random.integers(1 << 30)),
        glide_st=12 * np.log2(top / f0),
    )
    return whole("synthetic", str(settings.seed), synthesise(settings).sound.astype(np.float32), name)


def synthetic_speech(random: np.random.Generator) -> Take:
    """Syllables of changing vowels, so that being synthetic tells the network nothing."""
    f0, syllables, names = random.uniform(90, 260), [], random.permutation(list("aeiou"))
    for name in np.resize(names, random.integers(4, 10)):
        pitch, glide = f0 * random.uniform(0.9, 1.1), random.uniform(-4, 2) * random.integers(2)
        sound = synthesise(VowelSettings(name, pitch, 0.35, RATE, glide_st=glide)).sound[RATE // 25 : -RATE // 25]
        sound = sound[: round(random.uniform(0.1, 0.27) * RATE)]
        syllables += [sound * np.hanning(sound.size) ** random.random(), np.zeros(random.integers(RATE // 10))]
    return whole("synthetic", str(f0), np.concatenate(syllables).astype(np.float32), "speech")


def whispered_vowel(random: np.random.Generator) -> Take:
    name = random.choice(list("aai"))
    formants = tuple(
        (centre * random.uniform(0.95, 1.3), width * random.uniform(1, 3)) for centre, width in FORMANTS[name]
    )
    breath = signal.lfilter([1, -random.uniform(0, 1)], 1, random.standard_normal(round(random.uniform(1, 3) * RATE)))
    return whole("synthetic", str(random.random()), through_tract(breath, RATE, formants).astype(np.float32), name)


def machine_sound(random: np.random.Generator) -> Take:
    """A beep, a hum, a hiss, or a burst like a cough or a knock."""
    time, kind = np.arange(round(np.exp(random.uniform(np.log(0.1), np.log(4))) * RATE)) / RATE, random.integers(6)

    def tone(frequency: float, sizes: np.ndarray) -> np.ndarray:
        numbers = np.arange(1, sizes.size + 1)
        return np.sin(2 * np.pi * frequency * time[:, None] * numbers) @ (sizes * (frequency * numbers < RATE / 2))

    pitch, noise = np.exp(random.uniform(np.log(300), np.log(3000))), random.standard_normal(time.size)
    if kind < 2:  # a sine, perhaps dying away like a chime
        sound = tone(pitch, np.ones(1)) * np.exp(-time * random.choice([0, 0, 4]))
    elif kind == 2:  # a buzzer, or a telephone's two tones
        odd = np.arange(1, 12) % 2 / np.arange(1, 12)
        sound = tone(pitch, odd) if random.random() < 0.7 else tone(pitch, odd[:1]) + tone(1.7 * pitch, odd[:1])
    elif kind == 3:
        sound = tone(random.choice([50, 60]), random.random(8) ** 3) + noise * 10 ** random.uniform(-2.5, -0.5)
    else:
        sound = signal.lfilter([1], [1, -random.choice([0, 0.5, 0.9, 0.99])], noise)
        sound = sound if kind == 4 else (sound * np.exp(-time / random.uniform(0.03, 0.12)))[: RATE // 2]
    return whole("synthetic", str(random.random()), sound.astype(np.float32), "other")
