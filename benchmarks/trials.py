"""Voices with a known truth, and the scores by which a stage or a constant of the default methods is judged.

Each score is taken on several draws of rooms, noise and synthetic voices. Lower is better.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr
from peers import Array
from scenes import TUNING_ROOMS, TUNING_SPEAKERS, clean_egg_jitter, labelled, scenes_of, sounds_in
from scipy.stats import spearmanr
from tables import recording_of, sound_of

import voicereport
from voicereport.analysis.analysis import Analysis
from voicereport.analysis.measures import Report
from voicereport.analysis.uncut import chosen_part
from voicereport.catalogue import load_pipeline
from voicereport.simulation.vowel import VowelSettings, synthesise

DRAWS = 4
RATE_HZ = 22050
WORST_ERROR = np.log(4)  # no answer counts as this, and no error as more
GROSS = 0.2  # an F0 that is further from the truth is a gross error
HIGH_VOICE_ERROR = 0.02
WARNINGS = ("room", "jitter_floor", "irregular", "subharmonics", "no_cycles", "noisy", "low_hnr")
PIPELINE = load_pipeline("default", {"measures": "f0,tremor,jitter,shimmer,hnr,trust,recording"})
Scores = dict[str, Array]  # by name, one for each draw


class Trial(NamedTuple):
    kind: str  # a scene of a real vowel, `synthetic`, `rated`, `phone` or `speech`
    draw: int
    analysis: Analysis
    jitter_pct: float = np.nan
    shimmer_pct: float = np.nan
    pitch: tuple[Array, Array] | None = None  # times and F0, which is 0 where there is no voice
    roughness: float = np.nan


def _analysis(samples: Array, rate: int, *, is_whole: bool = False) -> Analysis:
    whole = Analysis(recording_of(0.5 * samples / np.abs(samples).max(), rate), PIPELINE)
    return whole if is_whole else chosen_part(whole)


def _scenes(corpora: Path, rate: int, is_tuning: bool, random: np.random.Generator) -> dict:
    every = [path.name for path in corpora.glob("rooms/*.flac")]
    left_out = tuple(name for name in every if name.startswith(TUNING_ROOMS) != is_tuning)
    rooms = sounds_in(corpora / "rooms", rate, left_out) + (
        [] if is_tuning else sounds_in(corpora / "more_rooms", rate)
    )
    return scenes_of(rooms, sounds_in(corpora / "noises", rate), rate, random)


def _pitch_from(marks: Array) -> tuple[Array, Array]:
    return (marks[1:] + marks[:-1]) / 2, np.where(np.diff(marks) < 0.025, 1 / np.diff(marks), 0)


def vowel_trials(corpora: Path, *, is_tuning: bool = False) -> Iterator[Trial]:
    """Of the speakers and rooms that the constants were chosen on, or else of the others."""
    random = np.random.default_rng(int(is_tuning))
    plays = _scenes(corpora, RATE_HZ, is_tuning, random)
    for path in sorted(corpora.glob("svd/*")):
        if re.search(r"-[aiu]_[nlh]$", path.stem) and (path.name.partition("-")[0] in TUNING_SPEAKERS) == is_tuning:
            vowel = voicereport.load(path)
            if voicereport.report(vowel)["egg_jitter_local_pct"] and (jitter := clean_egg_jitter(vowel)) > 0:
                voice = soxr.resample(*sound_of(vowel), RATE_HZ)
                marks = voicereport.cycles(vowel.egg.samples, vowel.egg.rate, method="egg").times
                for draw, (name, play) in product(range(DRAWS), plays.items()):
                    heard = _analysis(play(voice[draw * 7 :], int(random.integers(99))), RATE_HZ)
                    yield Trial(name, draw, heard, jitter, pitch=_pitch_from(marks))
    for draw, f0, jitter, snr in product(range(DRAWS), (85, 120, 220, 330), (0.2, 0.5, 1, 3, 6, 12), (60, 30, 20, 35)):
        shimmer, oq, seed = random.choice([1.5, 4, 10]), random.uniform(0.4, 0.8), int(random.integers(1 << 30))
        own = {"jitter_pct": jitter, "shimmer_pct": shimmer, "snr_db": snr, "oq": oq, "seed": seed}
        made = synthesise(VowelSettings(random.choice(list("aiu")), f0, 1.5, RATE_HZ, **own))
        heard = plays["room, 30 cm"](made.sound, seed) if snr == 35 else made.sound
        truth = (made.summary[f"{name}_local_pct"] for name in ("jitter", "shimmer"))
        yield Trial("synthetic", draw, _analysis(heard, RATE_HZ), *truth, _pitch_from(made.closures))
    for at, (path, row) in enumerate(labelled(corpora / "pvqd")):
        vowel = voicereport.load(path, start=float(row["a_start"]), end=float(row["a_end"]))
        yield Trial("rated", at, _analysis(*sound_of(vowel)), roughness=float(row["capev_roughness"]))


def speech_trials(corpora: Path) -> Iterator[Trial]:
    """Sentences that the pitch tracker was not tuned on, as they are and in each scene."""
    random = np.random.default_rng(0)
    plays = list(_scenes(corpora, 16000, False, random).values())
    for at, path in enumerate(sorted(corpora.glob("arctic/*.wav"))):
        marks = np.loadtxt(path.with_suffix(".pm"), usecols=0)
        for draw in range(DRAWS):
            heard = plays[(at + draw) % len(plays)](sound_of(voicereport.load(path))[0], int(random.integers(99)))
            yield Trial("speech", draw, _analysis(heard, 16000, is_whole=True), pitch=_pitch_from(marks))


def rare_voice_trials(corpora: Path) -> Iterator[Trial]:
    """Yield very high, gliding and period-doubled synthetic voices, and real vowels that Praat finds steady."""
    random = np.random.default_rng(2)
    for draw, name in product(range(DRAWS), "aiu" * 5):
        high = {
            "f0_hz": random.uniform(320, 1050),
            "snr_db": random.choice([25, 60]),
            "tilt_hz": random.choice([300, 3000]),
        }
        doubled = {"f0_hz": random.uniform(100, 300), "period_doubling_pct": random.uniform(2, 12), "snr_db": 35}
        glide = {"f0_hz": 150, "glide_st": random.uniform(16, 27), "snr_db": 45}
        for kind, own in (("high", high), ("doubled", doubled), ("glide", glide)):
            made = synthesise(VowelSettings(name, duration_s=1, seed=int(random.integers(1 << 30)), **own))
            yield Trial(kind, draw, _analysis(made.sound, made.rate), pitch=_pitch_from(made.closures))
    vowels = [voicereport.load(path) for path in sorted(corpora.glob("minsk/*.wav"))]
    for path, row in labelled(corpora / "pvqd"):
        vowels.append(voicereport.load(path, start=float(row["a_start"]), end=float(row["a_end"])))
    for at, vowel in enumerate(vowels):
        theirs = voicereport.pitch(vowel.voice.samples, vowel.voice.rate, method="praat")
        if theirs.voiced.mean() > 0.7 and np.ptp(np.log2(np.nanquantile(theirs.f0_hz, [0.05, 0.95]))) < 0.25:
            yield Trial(
                "steady", at % DRAWS, _analysis(*sound_of(vowel)), pitch=(theirs.times, np.nan_to_num(theirs.f0_hz))
            )


def _error(found: float, truth: float) -> float:
    return min(abs(np.log(found / truth)), WORST_ERROR) if found > 0 and truth > 0 else WORST_ERROR


def _again(analysis: Analysis, *tracks: str) -> Analysis:
    for name in tracks:
        vars(analysis).pop(name, None)
    return analysis


def _means(marks: dict[tuple[str, int], list[float]]) -> Scores:
    names = dict.fromkeys(name for name, _ in marks)
    return {name: 100 * np.array([np.mean(marks[name, draw]) for draw in range(DRAWS)]) for name in names}


def cycle_scores(trials: list[Trial]) -> Scores:
    """Score errors as mean sizes of natural logarithms, and rank correlations by what they lack of 1; times 100."""
    marks, pairs, rated, booth_shimmer = defaultdict(list), defaultdict(list), [], np.nan
    for trial in trials:
        report = Report(_again(trial.analysis, "cycles", "cycle_correlations", "twins"))
        jitter, shimmer, trust = report.jitter.jitter_local_pct, report.shimmer.shimmer_local_pct, report.trust
        if trial.kind == "rated":
            rated.append((trial.roughness, jitter, shimmer))
            continue
        own = "synthetic" if trial.kind == "synthetic" else "EGG"
        marks[f"jitter, {own}", trial.draw].append(error := _error(jitter, trial.jitter_pct))
        if trial.kind == "booth":
            booth_shimmer = shimmer
        elif trial.kind == "synthetic":
            marks["shimmer, synthetic", trial.draw].append(_error(shimmer, trial.shimmer_pct))
        elif booth_shimmer > 0:
            marks["shimmer, rooms", trial.draw].append(_error(shimmer, booth_shimmer))
        if own == "EGG":
            pairs[trial.kind, trial.draw].append((trial.jitter_pct, np.nan_to_num(jitter)))
            is_warned = any(each.code in WARNINGS for each in (*report.trust_findings(), *report.faults) if each)
            marks["interval misses", trial.draw].append(
                not trust.jitter_low_pct <= trial.jitter_pct <= trust.jitter_high_pct
            )
            marks["wrong, no warning", trial.draw].append(error > np.log(1.5) and not is_warned)
            marks["right, warned", trial.draw].append(error < np.log(1.25) and is_warned)
    for (_, draw), own_pairs in pairs.items():
        marks["jitter, EGG, ranks", draw].append(1 - spearmanr(own_pairs)[0])
    return _means(marks) | _rating_scores(np.nan_to_num(np.array(rated, float), nan=1e6))


def _rating_scores(rated: Array) -> Scores:
    """These voices are scored as they were recorded, so all draws are the same."""
    roughness, jitter, shimmer = rated.T
    missed = 1 - (spearmanr(roughness, jitter)[0] + spearmanr(roughness, shimmer)[0]) / 2
    return {"roughness": np.full(DRAWS, 100 * missed)}


def pitch_scores(trials: list[Trial]) -> Scores:
    """Percentages of the voiced frames that are grossly off or missed; in speech, also of those that are invented."""
    marks = defaultdict(list)
    for trial in (each for each in trials if each.pitch):
        found = _again(trial.analysis, "auto_pitch").auto_pitch
        times, f0 = trial.pitch
        frames = found.times + trial.analysis.recording.start_s
        nearest = np.abs(frames[:, None] - times).argmin(1)
        truth = np.where(np.abs(frames - times[nearest]) * f0[nearest] < 0.6, f0[nearest], 0)
        is_gross = np.abs(found.f0_hz / np.where(truth, truth, np.nan) - 1) > GROSS
        if trial.kind == "speech":
            marks["speech, gross", trial.draw].append(is_gross[truth > 0].mean())
            marks["speech, voicing", trial.draw].append(np.mean(found.voiced != (truth > 0)))
        elif trial.kind == "glide":
            marks["top of a glide", trial.draw].append(_error(np.nanmax(found.f0_hz), f0.max()))
        elif trial.kind == "high":
            is_off = np.abs(found.f0_hz / np.median(f0) - 1) > HIGH_VOICE_ERROR
            marks["high", trial.draw].append(np.mean(is_off | ~found.voiced & (truth > 0)))
        else:
            name = trial.kind if trial.kind in ("synthetic", "doubled", "steady") else "in rooms"
            usual = np.abs(found.f0_hz / np.median(f0[f0 > 0]) - 1) < 2 * GROSS
            marks[name, trial.draw].append(1 - usual[truth > 0].mean())
    return _means(marks)
