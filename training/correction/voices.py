"""The clean recordings that are played into the scenes, and variants that stand in for further speakers and texts."""

import csv
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr
from numpy.random import Generator
from scipy import ndimage, signal

import voicereport
from training.correction import devices
from training.correction.rooms import RATE_HZ, log_uniform
from voicereport.model import Floats
from voicereport.simulation.vowel import VowelSettings, synthesise

SENTENCES = ("blue", "hard", "away", "egg", "lemon", "peter")
VARIANTS = 6  # of each sitting, the first of which is the sitting itself
SYNTHETIC_VOWELS = 60
SPEECH_SAMPLES = 12  # of each of the speakers outside the PVQD
MARGIN_S = 0.06  # around a task's marks


class Voice(NamedTuple):
    """The recipe of one clean recording."""

    kind: str  # sitting, vowel, speech or synthetic
    source: str  # the PVQD's clinic, or else the corpus
    speaker: str
    paths: tuple[Path, ...] = ()
    variant: int = 0
    labels: dict[str, str] | None = None


def voices_in(corpora: Path) -> list[Voice]:
    with (corpora / "pvqd/labels.csv").open(encoding="utf-8") as file:
        rated = [(corpora / f"pvqd/{row['id']}.flac", row) for row in csv.DictReader(file)]
    sittings = [
        Voice("sitting", row["id"].rstrip("0123456789"), row["id"], (path,), labels=row)
        for path, row in rated
        if path.exists()
    ]
    variants = [each._replace(variant=variant) for variant in range(VARIANTS) for each in sittings]
    vowels = [each._replace(kind="vowel", variant=variant) for variant in range(2) for each in sittings]
    synthetic = [Voice("synthetic", "synthetic", str(number)) for number in range(SYNTHETIC_VOWELS)]
    return [*variants, *vowels, *_single_tasks(corpora), *synthetic]


def _single_tasks(corpora: Path) -> Iterator[Voice]:
    steady = [path for path in sorted(corpora.glob("svd/*-[aiu]_[nlh].*")) if path.suffix in (".wav", ".nsp")]
    for path in [*sorted(corpora.glob("svd_speakers/*.flac")), *steady]:
        yield Voice("vowel", "svd", path.stem.partition("-")[0], (path,))
    for pattern in ("arctic/bdl*.wav", "arctic/slt*.wav", "bagshaw/rl*.wav", "bagshaw/sb*.wav", "emotional/*.flac"):
        paths = tuple(sorted(corpora.glob(pattern)))
        yield from (Voice("speech", paths[0].parent.name, pattern, paths, at) for at in range(SPEECH_SAMPLES))
    for path in sorted(corpora.glob("keele/*.flac")):
        yield from (Voice("speech", "keele", path.stem, (path,), at) for at in range(SPEECH_SAMPLES // 2))


def sound_of(voice: Voice, random: Generator) -> Floats:
    if voice.kind == "synthetic":
        return _synthetic_vowel(random)
    if voice.kind == "speech":
        chosen = random.permutation(len(voice.paths))[: random.integers(1, 8)]
        return _another_speaker(np.concatenate([_read(voice.paths[at]) for at in chosen])[: 20 * RATE_HZ], random)
    samples = _read(voice.paths[0])
    if voice.labels is None:
        return samples
    if voice.kind == "vowel":
        name = "i" if voice.variant and voice.labels["i_start"] else "a"
        return _another_speaker(_task(samples, voice.labels, name), random)
    return _another_speaker(_rearranged(samples, voice.labels, random), random) if voice.variant else samples


def _read(path: Path) -> Floats:
    voice = voicereport.load(path).leading
    return soxr.resample(voice.samples.astype(float) - voice.samples.mean(), voice.rate, RATE_HZ)


def _task(samples: Floats, labels: dict[str, str], name: str) -> Floats:
    start_s, end_s = float(labels[f"{name}_start"]) - MARGIN_S, float(labels[f"{name}_end"]) + MARGIN_S
    part = samples[max(round(start_s * RATE_HZ), 0) : round(end_s * RATE_HZ)]
    return part * signal.windows.tukey(part.size, 0.02 * RATE_HZ / part.size)


def _another_speaker(samples: Floats, random: Generator) -> Floats:
    """Of another size, at another close microphone."""
    return devices.uneven(soxr.resample(samples, log_uniform(random, 0.9, 1.15), 1), random.uniform(0, 3), random)


def _rearranged(samples: Floats, labels: dict[str, str], random: Generator) -> Floats:
    """Some of the sentences, in another order and with other pauses, before or after the vowel."""
    names = [name for name in random.permutation(SENTENCES) if labels[f"{name}_start"]]
    sentences = [_task(samples, labels, name) for name in names[: random.choice([2, 3, 4, 5, 6, 6, 6])]]
    pause_s = log_uniform(random, 0.05, 1.2)
    if random.random() < 0.15:
        sentences = [word for sentence in sentences[:4] for word in _words(sentence)]
        pause_s = random.uniform(0.1, 0.45)

    def pause(usual_s: float) -> Floats:
        return np.zeros(round(usual_s * random.uniform(0.6, 1.4) * RATE_HZ))

    speech = np.concatenate([part for sentence in sentences for part in (sentence, pause(pause_s))])
    tasks = [speech, _task(samples, labels, "a") * 10 ** (random.uniform(-4, 4) / 20)][:: random.choice([1, -1])]
    between_s = log_uniform(random, 0.3, 1.5)
    return np.concatenate([pause(between_s / 2), tasks[0], pause(between_s), tasks[1], pause(between_s)])


def _words(sentence: Floats) -> list[Floats]:
    """Cut at its dips, about as long as the words of counting."""
    power = ndimage.uniform_filter1d(sentence**2, RATE_HZ // 50)
    dips = signal.find_peaks(-power, distance=0.35 * RATE_HZ)[0]
    words = [sentence[start:stop] for start, stop in pairwise([0, *dips, sentence.size]) if stop > start + 500]
    return [word * signal.windows.tukey(word.size, 0.03 * RATE_HZ / word.size) for word in words]


def _synthetic_vowel(random: Generator) -> Floats:
    """These reach pitches and degrees of irregularity that the corpora lack."""
    settings = VowelSettings(
        vowel=random.choice(list("aaaeiou")),
        f0_hz=log_uniform(random, 70, 450),
        duration_s=random.uniform(1.5, 4),
        rate_hz=RATE_HZ,
        jitter_pct=log_uniform(random, 0.1, 4),
        shimmer_pct=log_uniform(random, 1, 12),
        snr_db=90,
        oq=random.uniform(0.4, 0.8),
        tilt_hz=log_uniform(random, 500, 6000),
        seed=int(random.integers(1 << 30)),
    )
    sound = synthesise(settings).sound
    envelope = np.sqrt(ndimage.uniform_filter1d(sound**2, RATE_HZ // 50).clip(0))
    return sound + envelope * random.standard_normal(sound.size) * 10 ** (-random.uniform(20, 60) / 20)
