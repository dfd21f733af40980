"""Fits the network that finds the parts: `python training/train_parts.py CORPORA`.

It writes voicereport/analyzers/parts/weights.json. It also prints the table of docs/accuracy.md, for which
each recording is judged by a network that was fitted without its speaker.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr
import takes
from scipy import signal
from takes import RATE, Take

from voicereport.analyzers.parts.features import features_of
from voicereport.analyzers.parts.joining import find_parts
from voicereport.analyzers.parts.network import LABELS, WEIGHTS, Network
from voicereport.analyzers.parts.sound import STEP_S, sound_of
from voicereport.model import VOWELS, Indices, Part, Samples, Signal, Span

FOLDS = 4
SCENES = 1200  # for each fold: a few tasks of its speakers in a row, with random rooms, levels and pauses
FRAME_STRIDE = 3  # neighbouring frames are nearly alike
HIDDEN = 96
STEPS = 40000
BATCH = 256
DECAY = 0.05  # of the weights, per unit of the learning rate
SMOOTHING = 0.02  # of the labels, since a task's span holds breaths too
QUIET_DB = 15  # in a sitting, sound this far under its tasks is no voice
UNLABELLED = -1


class Examples(NamedTuple):
    features: Samples
    labels: Indices


def examples_of(samples: Samples, tasks: list[tuple[str, Span]]) -> Examples:
    """Outside the tasks, only what is much weaker gets a label: a sitting may hold further takes."""
    sound = sound_of(Signal((samples / np.abs(samples).max()).astype(np.float32), RATE))
    times, labels = (np.arange(sound.levels.size) + 0.5) * STEP_S, np.full(sound.levels.size, UNLABELLED)
    weakest, marked = np.inf, np.zeros(times.size, bool)
    for label, span in tasks:
        if (inside := span.holds(times)).any():
            usual = np.quantile(sound.levels[inside], 0.9)
            labels[inside & (sound.levels > usual - (30 if label == "speech" else 20))] = LABELS.index(label)
            weakest, marked = min(weakest, usual), marked | inside
    quiet = signal.convolve(sound.levels > weakest - QUIET_DB, np.ones(15), "same", "direct") == 0
    labels[quiet & ~marked] = LABELS.index("other")
    labels = labels[sound.sounding]
    used = np.flatnonzero(labels != UNLABELLED)[::FRAME_STRIDE]
    return Examples(features_of(sound)[used], labels[used])


def scene(
    pools: dict[str, list[Samples]], rooms: list[Samples], noises: list[Samples], random: np.random.Generator
) -> Examples:
    pieces, tasks, at = [], [], 0
    for _ in range(random.choice([1, 1, 2, 3, 4])):
        label = random.choice(LABELS, p=[0.27, 0.25, 0.07, 0.11, 0.04, 0.08, 0.18])
        sound = pools[label][random.integers(len(pools[label]))]
        sound = soxr.resample(sound[: 5 * RATE], random.uniform(0.88, 1.14), 1, "LQ")  # another size of speaker
        if label in VOWELS and random.random() < 0.2:
            sound = failing(sound, random)
        if label in VOWELS and sound.size > RATE and random.random() < 0.25:
            sound = sound[sound.size // 3 :][: round(random.uniform(0.3, 1) * RATE)]
        if label in VOWELS and sound.size > RATE / 2 and random.random() < 0.3:
            sound = fading(sound, random)
        pause = np.zeros(round(random.choice([0, 0.05, 0.2, 0.5, 1, 3]) * random.uniform(0.5, 1.5) * RATE))
        pieces += [pause, sound / sound.std() * 10 ** (-random.exponential(0.3) % -1.3)]
        tasks.append((label, Span((at + pause.size) / RATE, (at + pause.size + sound.size) / RATE)))
        at += pause.size + sound.size
    heard = np.concatenate([*pieces, np.zeros(round(random.choice([0, 0, 0.5, 3]) * RATE))])
    if random.random() < 0.4:
        echoes = np.where(np.arange(RATE // 2) < 24, 0, np.resize(rooms[random.integers(len(rooms))], RATE // 2))
        heard += signal.oaconvolve(heard, echoes / np.linalg.norm(echoes))[: heard.size] * 10 ** random.uniform(-0.6, 0)
    if random.random() < 0.8:
        noise = noises[random.integers(len(noises))]
        noise = noise.take(random.integers(noise.size) + np.arange(heard.size), mode="wrap")
        heard += noise / noise.std() * min(each.std() for each in pieces[1::2]) * 10 ** random.uniform(-3, -0.8)
    heard = signal.lfilter([1, random.uniform(-0.6, 0.6)], [1, random.uniform(-0.4, 0.4)], heard)  # the microphone
    if random.random() < 0.3:
        heard = signal.sosfilt(signal.butter(2, random.uniform(80, 300), "high", fs=RATE, output="sos"), heard)
    return examples_of(heard, tasks)


def fading(sound: Samples, random: np.random.Generator) -> Samples:
    """With a soft onset, and a level that falls as the breath runs out."""
    knots = [0, random.uniform(0.03, 0.25) * RATE, sound.size]
    depths = [random.uniform(0, 1), 0, random.uniform(0, 0.9)]
    return sound * 10 ** -np.interp(np.arange(sound.size), knots, depths)


def failing(sound: Samples, random: np.random.Generator) -> Samples:
    """With the dips and breaks of a spasmodic voice."""
    knots = np.cumsum(random.uniform(0.04, 0.25, 200)) * RATE
    depths = random.uniform(0, random.uniform(0.5, 2.5), knots.size) * (random.random(knots.size) < 0.35)
    return sound * 10 ** -np.interp(np.arange(sound.size), knots, depths)


def fold_examples(own: list[Take], corpora: Path, random: np.random.Generator) -> Examples:
    made = [make(random) for make in (takes.synthetic_vowel, takes.machine_sound) for _ in range(110)]
    made += [make(random) for make in (takes.whispered_vowel, takes.synthetic_speech) for _ in range(20)]
    pools = defaultdict(list)
    for take in own + made:
        for label, span in take.tasks:
            if take.corpus != "svd_speakers" or random.random() < 0.4:
                pools[label].append(take.samples[round(span.start_s * RATE) : round(span.end_s * RATE)])
    rooms, noises = (
        [takes.read(path) for path in sorted(corpora.glob(f"{name}/*.flac"))] for name in ("rooms", "noises")
    )
    noises += [signal.lfilter([1], [1, -pole], random.standard_normal(9 * RATE)) for pole in (0, 0.9)]
    found = [examples_of(take.samples, take.tasks) for take in own + made]
    return joined(found + [scene(pools, rooms, noises, random) for _ in range(SCENES)])


def joined(examples: list[Examples]) -> Examples:
    return Examples(*map(np.concatenate, zip(*examples, strict=True)))


def fitted(examples: Examples) -> Network:
    """By Adam, on features scaled to unit variance; the scaling then goes into the first layer."""
    random, mean, scale = np.random.default_rng(0), examples.features.mean(0), examples.features.std(0)
    inputs = np.column_stack([(examples.features - mean) / scale, np.ones(examples.labels.size, np.float32)])
    targets = (np.eye(len(LABELS)) * (1 - SMOOTHING) + SMOOTHING / len(LABELS)).astype(np.float32)[examples.labels]
    shapes = (inputs.shape[1], HIDDEN), (HIDDEN + 1, len(LABELS))
    layers = [(random.standard_normal(shape) / np.sqrt(shape[0])).astype(np.float32) for shape in shapes]
    moments = [np.zeros((2, *shape), np.float32) for shape in shapes]
    for step in range(STEPS):
        batch, rate = random.integers(len(inputs), size=BATCH), 0.005 * (1 - step / STEPS) * min(step / 200, 1)
        hidden = np.column_stack([np.maximum(inputs[batch] @ layers[0], 0), inputs[batch, -1]])
        probabilities = np.exp(np.clip(hidden @ layers[1], -30, 30))
        errors = (probabilities / probabilities.sum(1, keepdims=True) - targets[batch]) / BATCH
        slopes = inputs[batch].T @ (errors @ layers[1].T * (hidden > 0))[:, :-1], hidden.T @ errors
        for layer, moment, slope in zip(layers, moments, slopes, strict=True):
            moment[0] += 0.1 * (slope - moment[0])
            moment[1] += 0.01 * (slope**2 - moment[1])
            layer -= rate * (moment[0] / (np.sqrt(moment[1]) + 1e-8) + DECAY * layer)
    weights = layers[0][:-1] / scale[:, None]
    return Network(np.vstack([weights, layers[0][-1] - mean @ weights]), layers[1])


def covered(spans: list[Span], by: list[Span]) -> float:
    """The share of the time of `spans`."""
    shared = sum(max(min(a.end_s, b.end_s) - max(a.start_s, b.start_s), 0) for a in spans for b in by)
    return shared / max(sum(span.length_s for span in spans), 1e-9)


def verdicts(take: Take, parts: list[Part]) -> list[tuple[str, bool]]:
    """What was to be found, and whether it was."""
    found = []
    for label, span in take.tasks:
        own = [part.span for part in parts if label in (part.kind, part.vowel)]
        if take.corpus == "hillenbrand":
            continue
        if take.corpus == "own_devices" and label == "other":
            voiced = [part.span for part in parts if part.kind != "other"]
            found.append(
                ("files of breaths or coughs: under 0.5 s of voice", sum(each.length_s for each in voiced) < 0.5)
            )
        elif take.corpus != "pvqd":
            longest = max(parts, key=lambda part: (part.kind != "other", part.span.length_s))
            found.append((f"files of one task: {label}", longest.span in own))
        elif label == "speech":
            found.append(("sittings: sentences", covered([span], own) > 0.4))
        else:
            is_found = covered([span], own) > 0.6 and any(covered([each], [span]) > 0.85 for each in own)
            found.append((f"sittings: {label}", is_found))
    return found


def write(network: Network) -> None:
    layers = (",\n".join(json.dumps([float(f"{value:.4g}") for value in row]) for row in layer) for layer in network)
    WEIGHTS.write_text("[[\n" + "\n], [\n".join(layers) + "\n]]\n")


def main(corpora: Path) -> None:
    recordings = [
        *takes.sittings(corpora),
        *takes.single_tasks(corpora),
        *takes.at_home(corpora),
        *takes.drawn_out(corpora),
    ]
    folds = [[take for take in recordings if take.fold(FOLDS) == at] for at in range(FOLDS)]
    examples = [fold_examples(own, corpora, np.random.default_rng(at)) for at, own in enumerate(folds)]
    write(fitted(joined(examples)))
    results = defaultdict(list)
    for at, own in enumerate(folds):
        network = fitted(joined(examples[:at] + examples[at + 1 :]))
        for take in own:
            for task, is_right in verdicts(take, find_parts(Signal(take.samples, RATE), network)):
                results[task].append(is_right)
    print("| task | count | found and named, % |\n|---|---|---|")
    for task, marks in sorted(results.items(), reverse=True):
        print(f"| {task} | {len(marks)} | {100 * np.mean(marks):.1f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
