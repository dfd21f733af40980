"""Plays each voice into its scenes, and measures it there as `voicereport visit` does."""

import pickle
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from training.correction import devices, scenes
from training.correction.rooms import RATE_HZ
from training.correction.scenes import AS_RECORDED, Scene
from training.correction.voices import Voice, sound_of
from voicereport.analysis.uncut import Take
from voicereport.assessment.correcting import evidence_of, measured_value
from voicereport.assessment.visits import indices_in, measure_visit
from voicereport.audio.load import Selection
from voicereport.catalogue import load_pipeline
from voicereport.columns import Row, number
from voicereport.correction.evidence import Evidence
from voicereport.correction.features import Inputs, inputs_of
from voicereport.correction.targets import OLDER_AVQI, TARGETS
from voicereport.model import Floats
from voicereport.tasks.sorting.gathering import Protocol, sounds_of_files
from voicereport.tasks.sounds import Sounds
from voicereport.tasks.visit import Visit

SCENES = 6  # drawn for each voice
MEASURES = "f0,jitter,shimmer,hnr,cpps,trust,recording"


class Example(NamedTuple):
    voice: Voice
    scene: Scene
    inputs: Inputs
    measured: Floats  # for each of TARGETS; the logarithm of a ratio
    true: Floats  # the same of the clean recording
    own_snr_db: float  # of the clean recording


def kept_examples(corpora: Path, cache: Path | None, seed: int, number: int, voice: Voice) -> list[Example]:
    """Through the cache, if there is one."""
    path = cache and cache / f"{number}.pickle"
    if path and path.exists():
        return pickle.loads(path.read_bytes())
    examples = examples_of(voice, corpora, seed)
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(examples))
    return examples


def examples_of(voice: Voice, corpora: Path, seed: int) -> list[Example]:
    return examples_in(voice, list(heard_in_scenes(voice, corpora, seed)))


def examples_in(voice: Voice, heard: list[tuple[Scene, Evidence, Row]]) -> list[Example]:
    """The first is the clean recording, which gives the truth for the others."""
    clean = heard[0][2]
    own_snr_db = number(clean.get("vowel_snr_db"))
    return [
        Example(voice, scene, inputs_of(evidence), _values(row), _values(clean), own_snr_db)
        for scene, evidence, row in heard
        if evidence.vowels or evidence.speech
    ]


def _values(row: Row) -> Floats:
    values = [number(row["older_avqi"]) if each is OLDER_AVQI else measured_value(row, each) for each in TARGETS]
    return np.array([np.log(value) if each.is_ratio else value for each, value in zip(TARGETS, values, strict=True)])


def heard_in_scenes(voice: Voice, corpora: Path, seed: int) -> Iterator[tuple[Scene, Evidence, Row]]:
    name = " ".join([voice.kind, voice.speaker, *(path.name for path in voice.paths[:1])])
    seeds = [seed, zlib.crc32(name.encode()), voice.variant]
    random = np.random.default_rng(seeds)
    clean, kept = _framed(sound_of(voice, random), voice, random)
    heard = [(clean, Scene(AS_RECORDED)), *(scenes.drawn(clean, corpora, random) for _ in range(SCENES))]
    if voice.kind == "sitting" and not voice.variant:
        heard += [scenes.named(name, clean, corpora, random) for name in scenes.SET_UPS]
    heard.append(scenes.compressed(clean, np.random.default_rng([*seeds, 1])))
    if voice.kind == "sitting":
        other = np.random.default_rng([*seeds, 2])
        samples, scene = scenes.drawn(clean, corpora, other)
        heard.append((devices.gated(samples, other), scene))
    pipeline = load_pipeline(overrides={"measures": MEASURES})
    with tempfile.TemporaryDirectory() as folder:
        for samples, scene in heard:
            path = devices.write(samples[kept], Path(folder, "heard"), scene.kind)
            visit = Visit(_as_meant(sounds_of_files(str(path), (), Selection(), pipeline, Protocol()), voice), pipeline)
            indices = indices_in(visit)
            values = measure_visit(visit, indices).values | {"older_avqi": indices.avqi.index("02.03")}
            yield scene, evidence_of(visit, indices), values


def _as_meant(sounds: Sounds, voice: Voice) -> Sounds:
    """Any vowel alone is measured, as `report` does, and a drawn-out word of speech is no vowel."""
    if voice.kind == "sitting":
        return sounds
    whole = Take(sounds.recordings[0], sounds.recordings[0].parts)
    if voice.kind == "speech":
        return Sounds(sounds.recordings, speech=(speech,) if (speech := whole.only("speech")).parts else ())
    vowels = sorted(whole.only("vowel").parts, key=lambda part: part.span.length_s)
    return Sounds(sounds.recordings, vowels=tuple(Take(whole.uncut, [part]) for part in vowels[-1:]))


def _framed(samples: Floats, voice: Voice, random: Generator) -> tuple[Floats, slice]:
    """A vowel alone comes with pauses, or cut from its middle, where neither the background nor an echo shows."""
    if voice.kind not in ("vowel", "synthetic"):
        return samples, slice(None)
    if random.random() < 0.3:
        return np.pad(samples, round(random.uniform(0.2, 1) * RATE_HZ)), slice(None)
    if random.random() < 0.4:
        return samples, slice(None)
    return samples, slice(samples.size // 6, -samples.size // 6 if voice.labels else None)
