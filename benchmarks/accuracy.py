"""The tables of docs/accuracy.md: `python benchmarks/accuracy.py CORPORA 2> tables.md`."""

import re
import sys
from collections.abc import Callable
from itertools import product
from pathlib import Path

import field
import numpy as np
import open_quotient
import peers
from peers import Array
from tables import column, recording_of, sound_of, spread, table

import voicereport
from voicereport import PitchTrack, Recording
from voicereport.analysis.analysis import Analysis
from voicereport.catalogue import load_pipeline
from voicereport.scoring import tallies, truth_files
from voicereport.simulation.vowel import VowelSettings, synthesise

SCORE = tallies.ScoreSettings()
PIPELINES = ("default", "papers")


def track(recording: Recording, kind: str, pipeline: str, method: str = "") -> object:
    analysis = Analysis(recording, load_pipeline(pipeline, {f"methods.{kind}": method} if method else {}))
    return analysis.closures if kind == "gci" else analysis.pitch


def closures(title: str, recordings: list[Recording], truths: list[Array]) -> None:
    finders: dict[str, Callable] = {
        "LoMA, default": lambda each: track(each, "gci", "default").times,
        "LoMA, `papers`": lambda each: track(each, "gci", "papers").times,
        "SFF, default": lambda each: track(each, "gci", "default", "sff").times,
        "SFF, `papers`": lambda each: track(each, "gci", "papers", "sff").times,
        "REAPER": lambda each: peers.reaper_closures(*sound_of(each)),
    }
    rows = []
    for name, find in finders.items():
        scores = tallies.closure_scores(
            sum(
                tallies.tally_closures(find(each), truth, SCORE) for each, truth in zip(recordings, truths, strict=True)
            )
        )
        rows.append(
            [
                name,
                *(f"{scores[f'{key}_pct']:.2f}" for key in ("identified", "missed", "false_alarm", "stray")),
                scores["spread_ms"],
            ]
        )
    table(title, ["method", "identified %", "missed %", "false alarms %", "stray %", "spread ms"], rows)


def pitch(files: list[Path]) -> None:
    def theirs(peer: Callable) -> Callable:
        def as_track(recording: Recording) -> PitchTrack:
            times, f0 = peer(*sound_of(recording))
            return PitchTrack(times, np.where(f0 > 0, f0, np.nan), f0, 0.02, 0, 0)

        return as_track

    trackers = {
        "auto": lambda each: track(each, "pitch", "default"),
        "WCEPD, default": lambda each: track(each, "pitch", "default", "wcepd"),
        "WCEPD, `papers`": lambda each: track(each, "pitch", "papers"),
        "SFF, default": lambda each: track(each, "pitch", "default", "sff"),
        "SFF, `papers`": lambda each: track(each, "pitch", "papers", "sff"),
        "Praat, autocorrelation": theirs(peers.praat_pitch),
        "SwiftF0": theirs(peers.swift_pitch),
    }
    recordings = [voicereport.load(file) for file in files]
    truths = [truth_files.read_f0(Path(each.file).with_suffix(".f0ref"), 0.015, each.duration_s) for each in recordings]
    rows = []
    for name, find in trackers.items():
        scores = tallies.pitch_scores(
            sum(tallies.tally_pitch(find(each), *truth) for each, truth in zip(recordings, truths, strict=True))
        )
        rows.append(
            [
                name,
                scores["gross_high_pct"] + scores["gross_low_pct"],
                scores["frame_error_pct"],
                scores["fine_mean_hz"],
            ]
        )
    table(
        f"Pitch: {len(files)} Bagshaw sentences", ["method", "gross errors %", "frame errors %", "fine error Hz"], rows
    )


def three_ways(recordings: list[Recording]) -> dict[str, list[dict]]:
    ours = {f"`{name}`": [voicereport.report(each, pipeline=name) for each in recordings] for name in PIPELINES}
    return ours | {"Praat": [peers.praat_report(*sound_of(each)) for each in recordings]}


def synthetic() -> None:
    random = np.random.default_rng(0)
    made = [
        synthesise(
            VowelSettings(
                random.choice(list("aiu")),
                f0,
                1.5,
                jitter_pct=jitter,
                shimmer_pct=random.choice([2, 4, 8]),
                snr_db=snr,
                oq=random.uniform(0.4, 0.8),
                seed=seed,
            )
        )
        for seed, (f0, jitter, snr) in enumerate(product((90, 130, 210, 300), (0.2, 0.5, 1, 3, 6, 12), (60, 30, 20)))
    ]
    truth = [each.summary for each in made]
    found = three_ways([recording_of(each.sound, each.rate) for each in made])
    names = ("jitter_local_pct", "shimmer_local_pct")
    rows = [
        [way, *(error for name in names for error in spread(100 * (column(rows, name) / column(truth, name) - 1)))]
        for way, rows in found.items()
    ]
    table(
        f"Relative error in %: {len(made)} synthetic vowels",
        ["pipeline", "jitter, median", "90th pct", "shimmer, median", "90th pct"],
        rows,
    )
    ours = found["`default`"]
    covered = [field.covered(ours, name, column(truth, f"{name}_local_pct")) for name in ("jitter", "shimmer")]
    errors = column(ours, "oq_acoustic") - column(truth, "oq")
    oq = [100 * np.isfinite(errors).mean(), *spread(errors[np.isfinite(errors)])]
    table(
        "The same vowels",
        ["jitter interval covers, %", "shimmer interval", "Oq given, %", "its error, median", "90th pct"],
        [[*covered, *oq]],
    )


def like_praat(recordings: list[Recording]) -> None:
    theirs = [peers.praat_report(*sound_of(each)) for each in recordings]
    ours = [voicereport.report(each, pipeline="praat") for each in recordings]
    rows = []
    for name in theirs[0]:
        wanted = column(theirs, name)
        rows.append(
            [
                f"`{name}`, %",
                *(f"{error:.3f}" for error in spread((100 * (column(ours, name) / wanted - 1))[np.isfinite(wanted)])),
            ]
        )
    cpps = column(map(voicereport.report, recordings), "cpps_db") - [
        peers.praat_cpps(*sound_of(each)) for each in recordings
    ]
    rows.append(["`cpps_db`, dB", *(f"{error:.3f}" for error in spread(cpps))])
    table(f"Difference from Praat 6.1.38: {len(recordings)} vowels", ["column", "median", "90th pct"], rows)


def main(corpora: Path) -> None:
    speech = [voicereport.load(file) for file in sorted(corpora.glob("arctic/*.wav"))]
    marks = [truth_files.read_marks(Path(each.file).with_suffix(".pm"), each.duration_s) for each in speech]
    vowels = [
        voicereport.load(file) for file in sorted(corpora.glob("svd/*")) if re.search(r"-[aiu]_[nlh]$", file.stem)
    ]
    usable = [each for each in vowels if voicereport.report(each)["egg_jitter_local_pct"]]
    synthetic()
    field.scenes(usable, corpora)
    field.ratings(corpora)
    field.visits(corpora)
    field.patients(corpora)
    field.clipping(vowels)
    field.bands(corpora)
    open_quotient.main(corpora)
    closures(f"Closures: {len(speech)} ARCTIC sentences", speech, marks)
    closures(
        f"Closures: {len(usable)} Saarbrücken vowels",
        usable,
        [track(each, "gci", "default", "egg").times for each in usable],
    )
    pitch(sorted(corpora.glob("bagshaw/*.wav")))
    like_praat(vowels[::4] + [voicereport.load(file) for file in sorted(corpora.glob("voiced/*.wav"))[::8]])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
