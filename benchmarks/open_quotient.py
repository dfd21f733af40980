"""The microphone's open quotient against the EGG: `python benchmarks/open_quotient.py CORPORA`.

Each speaker is scored by a line that was fitted to the others. The line fitted to all of them is printed last.
"""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scenes
from peers import Array
from scipy.stats import spearmanr
from tables import recording_of, sound_of, table

import voicereport
from voicereport import Recording
from voicereport.analysis.analysis import Analysis
from voicereport.analyzers.closures import harmonics, open_quotient
from voicereport.catalogue import load_pipeline
from voicereport.dsp.frames import nearest_index
from voicereport.measures.source import LEAST_OQ_SHARE

GUESS = 0.57
SAME_CYCLE_S = 0.004
FULL_WEIGHT = 500  # cycles: a speaker's vowels, or speech, count as no more than so many
RANKED = 100  # cycles of speech, at least


class Take(NamedTuple):
    speaker: str
    sound: str
    cues: Array
    truth: Array


def take_of(recording: Recording, play: Callable[[Array, int], Array]) -> Take:
    (samples, rate), stem, pipeline = sound_of(recording), Path(recording.file).stem, load_pipeline("default")
    heard, contacts = (
        Analysis(recording_of(play(samples, rate), rate), pipeline),
        Analysis(recording, pipeline).contacts,
    )
    chain, times = heard.closure_chain, heard.closures.times
    powers = harmonics.harmonic_powers(heard.excitation.waveform, chain, open_quotient.HARMONICS)
    nearest = nearest_index(times, contacts.closings)
    truth, known = contacts.oq[nearest], np.abs(contacts.closings[nearest] - times) < SAME_CYCLE_S
    known &= np.isfinite(truth)
    vowel = re.search(r"-([aiu])_", stem)
    speaker = stem.partition("-")[0] if "-" in stem else stem[:3]
    return Take(
        speaker,
        vowel[1] if vowel else "speech",
        open_quotient.cues(heard.excitation, chain, powers)[known],
        truth[known],
    )


def pooled(takes: list[Take]) -> tuple[Array, Array]:
    """The cues and the truth of the cycles that get an answer."""
    cues, truth = np.vstack([take.cues for take in takes]), np.hstack([take.truth for take in takes])
    return cues[np.isfinite(cues).all(1)], truth[np.isfinite(cues).all(1)]


def line_of(takes: list[Take]) -> Array:
    rows = []
    for key in {(take.speaker, take.sound == "speech") for take in takes}:
        cues, truth = pooled([take for take in takes if (take.speaker, take.sound == "speech") == key])
        rows.append(np.column_stack([cues, truth]) / max(truth.size, FULL_WEIGHT) ** 0.5)
    return np.linalg.lstsq(np.vstack(rows)[:, :-1], np.vstack(rows)[:, -1])[0]


def scores(found: Array, truth: Array, asked: int) -> list[float]:
    errors = np.abs(found - truth)
    ratio = errors.mean() / np.abs(GUESS - truth).mean()
    return [100 * truth.size / asked, errors.mean(), ratio, 100 * np.mean(errors <= open_quotient.LINE_MARGIN)]


def vowel_scores(takes: list[Take], lines: dict[str, Array]) -> list[float]:
    given = [take for take in takes if take.truth.size and np.isfinite(take.cues).all(1).mean() >= LEAST_OQ_SHARE]
    found = np.array([np.nanmedian(take.cues @ lines[take.speaker]) for take in given])
    truth = np.array([np.median(take.truth) for take in given])
    return [*scores(found, truth, len(takes)), spearmanr(found, truth)[0]]


def speech_scores(takes: list[Take], lines: dict[str, Array]) -> list[float]:
    own = {name: pooled([take for take in takes if take.speaker == name]) for name in {take.speaker for take in takes}}
    pairs = [(cues @ lines[name], truth) for name, (cues, truth) in own.items()]
    rank = np.median([spearmanr(*pair)[0] for pair in pairs if pair[1].size >= RANKED])
    return [*scores(*np.hstack(pairs), sum(take.truth.size for take in takes)), rank]


def main(corpora: Path) -> None:
    files = [file for file in sorted(corpora.glob("svd/*")) if re.search(r"-([aiu]_[nlh]|phrase)$", file.stem)]
    files += [file for name in ("keele", "emotional") for file in sorted(corpora.glob(f"{name}/*.flac"))]
    recordings = [each for each in map(voicereport.load, files) if voicereport.report(each)["egg_oq"]]
    takes = [take_of(each, lambda voice, _: voice) for each in recordings]
    names = {take.speaker for take in takes}
    lines = {name: line_of([take for take in takes if take.speaker != name]) for name in names}
    held = [each for each, take in zip(recordings, takes, strict=True) if take.sound == "a"]
    rooms = scenes.sounds_in(corpora / "rooms", held[0].voice.rate)
    noise, random = scenes.sounds_in(corpora / "noises", held[0].voice.rate)[0], np.random.default_rng(0)

    def room(direct_db: float) -> Callable[[Array, int], Array]:
        return lambda voice, rate: scenes.with_echoes(voice, rate, rooms[random.integers(len(rooms))], direct_db)

    plays = {
        "room, 30 cm": room(8),
        "room, 70 cm": room(0),
        "noise at 20 dB": lambda voice, _: scenes.with_noise(voice, noise, 20, random),
        "phone": lambda voice, rate: scenes.without_bass(room(5)(voice, rate), rate, 120),
    }
    rows = [["[a], booth", *vowel_scores([take for take in takes if take.sound == "a"], lines)]]
    rows += [
        [f"[a], {name}", *vowel_scores([take_of(each, play) for each in held * 3], lines)]
        for name, play in plays.items()
    ]
    rows.append(["cycles of speech", *speech_scores([take for take in takes if take.sound == "speech"], lines)])
    spoken = [take_of(each, room(8)) for each, take in zip(recordings, takes, strict=True) if take.sound == "speech"]
    rows.append(["the same, room, 30 cm", *speech_scores(spoken, lines)])
    header = ["sound", "answered %", "mean error", "over the guess's", "interval covers %", "rank correlation"]
    table(f"Open quotient against the EGG: {len(names)} speakers, {len(held)} [a]", header, rows)
    print("LINE", line_of(takes).round(4))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
