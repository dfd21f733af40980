"""Fits the model that tells speakers apart: `python -m training.train_speakers CORPORA`.

It writes voicereport/analyzers/speakers/model.json. It also prints the table of docs/accuracy.md, for which an
examiner from the same clinic is spliced around each sitting, and the model has seen neither speaker.
"""

import json
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from scipy import linalg

from training.correction import scenes
from training.correction.rooms import RATE_HZ
from training.correction.voices import SENTENCES, Voice, voices_in
from voicereport.analysis.analysis import Analysis
from voicereport.analysis.speakers import timbre_in, utterances_in, with_speakers
from voicereport.analysis.uncut import Take, UncutRecording
from voicereport.analyzers.speakers.model import MODEL_FILE, STEADIEST_S, Speakers
from voicereport.analyzers.speakers.timbre import STEADY
from voicereport.catalogue import load_pipeline
from voicereport.model import EXAMINER, Floats, Recording, Signal, Span

FOLDS = 4
SET_UPS = ("as recorded", "phone")
AXES = 24
SHRINKAGE = 0.1  # of a covariance, toward its diagonal
VOWEL_PENALTY = 2  # on the regression, beside features of unit variance
MILD = 20  # an examiner's voice was rated under this
PAUSE_S = 0.5  # between the speakers


class Heard(NamedTuple):
    """One sitting in one set-up."""

    speaker: str
    timbres: Floats  # of its utterances
    lengths_s: Floats
    vowel: Floats

    @property
    def mean(self) -> Floats:
        return np.average(self.timbres, 0, self.lengths_s)


def fold_of(speaker: str) -> int:
    return zlib.crc32(speaker.encode()) % FOLDS


def sitting_of(samples: Floats, set_up: str, corpora: Path, random: np.random.Generator) -> UncutRecording:
    samples = samples if set_up == SET_UPS[0] else scenes.named(set_up, samples, corpora, random)[0]
    voice = Signal((0.5 * samples / np.abs(samples).max()).astype(np.float32), RATE_HZ)
    return UncutRecording(Analysis(Recording("", voice, None, voice.duration_s), load_pipeline()))


def span_of(voice: Voice, task: str) -> Span:
    return Span(*(float((voice.labels or {})[f"{task}_{end}"] or "nan") for end in ("start", "end")))


def heard(voice: Voice, uncut: UncutRecording) -> Heard:
    spans = [span for part in uncut.sounds if part.kind == "speech" for span in utterances_in(uncut, part)]
    timbres = np.array([timbre_in(uncut, span) for span in spans])
    lengths_s = np.minimum([span.length_s for span in spans], STEADIEST_S)
    return Heard(voice.speaker, timbres, lengths_s, timbre_in(uncut, span_of(voice, "a")))


def shrunk(covariance: Floats) -> Floats:
    return (1 - SHRINKAGE) * covariance + SHRINKAGE * np.diag(np.diag(covariance))


def fitted(sittings: list[Heard]) -> Speakers:
    errors = np.concatenate([(each.timbres - each.mean) * np.sqrt(each.lengths_s)[:, None] for each in sittings])
    means = np.array([each.mean for each in sittings])
    between, axes = linalg.eigh(shrunk(np.cov(means.T)), shrunk(errors.T @ errors / (len(errors) - len(sittings))))
    # A vowel's timbre is that of the speech, plus a difference that depends on the speaker only a little.
    differences = np.array([each.vowel[STEADY] for each in sittings]) - means[:, STEADY]
    centred, scales = means - means.mean(0), means.std(0)
    slopes = np.linalg.solve(
        np.cov(centred.T) + VOWEL_PENALTY * np.diag(scales**2), centred.T @ differences / len(means)
    )
    offsets = differences.mean(0) - means.mean(0) @ slopes
    spread = shrunk(np.cov((differences - centred @ slopes).T))
    weights = np.vstack([slopes + np.eye(len(scales))[:, STEADY], offsets])
    return Speakers(axes[:, -AXES:], between[-AXES:], weights, np.linalg.inv(np.linalg.cholesky(spread)).T)


def with_examiner(patient: Voice, examiner: Voice) -> Iterator[tuple[str, Floats, Span]]:
    """Each case, and where the patient's own sitting lies in it."""
    own, other = (soundfile.read(each.paths[0])[0] for each in (patient, examiner))
    other *= own.std() / other.std()

    def said(*tasks: str) -> Floats:
        spans = [span for task in tasks if (span := span_of(examiner, task)).length_s > 0]
        sounds = [other[round(start_s * RATE_HZ) : round(end_s * RATE_HZ)][: 3 * RATE_HZ] for start_s, end_s in spans]
        return np.concatenate([np.pad(each, round(PAUSE_S * RATE_HZ / 2)) for each in sounds])

    own = np.pad(own, round(PAUSE_S * RATE_HZ / 2))
    for case, before, after in (
        ("alone", own[:0], own[:0]),
        ("talks", said(*SENTENCES[:2]), said(SENTENCES[2])),
        ("shows", said(*SENTENCES[:2], "a"), own[:0]),
    ):
        yield (
            case,
            np.concatenate([before, own, after]),
            Span(before.size / RATE_HZ, (before.size + own.size) / RATE_HZ),
        )


def is_told_apart(uncut: UncutRecording, own: Span, model: Speakers) -> bool:
    """Whether under half a second of each one's speech and /a/ is taken for the other's."""
    uncut = with_speakers([Take(uncut, uncut.parts)], (), model)[1][uncut]
    wrong_s = 0.0
    for part in (part for part in uncut.parts if part.label in ("speech", "a")):
        inside_s = (part.span & own).length_s
        wrong_s += inside_s if part.speaker == EXAMINER else part.span.length_s - inside_s
    return wrong_s < 0.5


def trials(
    voices: list[Voice], corpora: Path, random: np.random.Generator
) -> Iterator[tuple[str, str, int, UncutRecording, Span]]:
    for patient in voices:
        staff = [
            each
            for each in voices
            if each is not patient
            and (each.source, fold_of(each.speaker)) == (patient.source, fold_of(patient.speaker))
            if float((each.labels or {})["capev_severity"]) < MILD
        ]
        for case, samples, own in with_examiner(patient, staff[random.integers(len(staff))]) if staff else ():
            for set_up in SET_UPS:
                yield set_up, case, fold_of(patient.speaker), sitting_of(samples, set_up, corpora, random), own


def main(corpora: Path) -> None:
    random = np.random.default_rng(0)
    voices = [each for each in voices_in(corpora) if each.kind == "sitting" and not each.variant]
    sittings = [
        heard(voice, sitting_of(soundfile.read(voice.paths[0])[0], set_up, corpora, random))
        for voice in voices
        for set_up in SET_UPS
    ]
    arrays = {
        name: np.vectorize(lambda x: float(f"{x:.4g}"))(each).tolist()
        for name, each in fitted(sittings)._asdict().items()
    }
    MODEL_FILE.write_text(json.dumps({"trained_on": f"{len(voices)} speakers of the PVQD"} | arrays) + "\n")
    models = [fitted([each for each in sittings if fold_of(each.speaker) != fold]) for fold in range(FOLDS)]
    results = defaultdict(list)
    for set_up, case, fold, uncut, own in trials(voices, corpora, random):
        results[case, set_up].append(is_told_apart(uncut, own, models[fold]))
    print("| examiner | set-up | sittings | told apart rightly, % |\n|---|---|---|---|")
    for (case, set_up), marks in results.items():
        print(f"| {case} | {set_up} | {len(marks)} | {100 * np.mean(marks):.0f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
