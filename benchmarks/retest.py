"""The retest limits in voicereport/assessment/judged_measures.py: `python benchmarks/retest.py CORPORA 2> table.md`.

A limit is what 95 % of the differences between two takes stay under. It is estimated twice: from the PVQD sittings that
repeat a vowel, and from the two halves of every other sitting. The larger is used, and confirmed on the other sittings.
"""

import csv
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import soundfile
from tables import table

import voicereport
from voicereport.analysis.analysis import Analysis
from voicereport.analysis.uncut import each_vowel
from voicereport.assessment.judged_measures import JUDGED_MEASURES, JudgedMeasure
from voicereport.assessment.reports import assess_report
from voicereport.assessment.rows import row_of
from voicereport.catalogue import load_pipeline

SENTENCES = ("blue", "hard", "away", "egg", "lemon", "peter")
SHORTEST_S = 1  # of a take
Takes = list[list[dict]]  # the rows of each speaker


def repeated(path: Path) -> Takes:
    by_vowel = defaultdict(list)
    for take in each_vowel(Analysis(voicereport.load(path), load_pipeline())):
        row = row_of(assess_report(take))
        if row.get("part") in ("a", "i", "u") and row["end_s"] - row["start_s"] > SHORTEST_S:
            by_vowel[row["part"]].append(row)
    return [rows for rows in by_vowel.values() if len(rows) > 1]


def halves(path: Path, labels: dict, folder: Path) -> list[dict]:
    """Two visits, each of half the steady [a] and every other sentence."""
    samples, rate = soundfile.read(path)
    times = {
        task: [round(float(labels[f"{task}_{end}"]) * rate) for end in ("start", "end")]
        for task in SENTENCES
        if labels[f"{task}_start"]
    }
    rows, steady = [], voicereport.report(path)
    for half, vowel in enumerate(
        np.array_split(samples[round(steady["start_s"] * rate) : round(steady["end_s"] * rate)], 2)
    ):
        speech = [samples[slice(*times[task])] for task in SENTENCES[half::2] if task in times]
        soundfile.write(folder / "a.wav", vowel, rate)
        soundfile.write(folder / "speech.wav", np.concatenate(speech), rate)
        rows.append({name.removeprefix("vowel_"): value for name, value in voicereport.visit(folder).items()})
    return rows


def values_of(measure: JudgedMeasure, speakers: Takes) -> list[np.ndarray]:
    """Logarithms, where the limit is a ratio. A doubtful value is left out."""
    found = [
        [row[measure.name] for row in rows if row.get(measure.name) and "no_cycles" not in (row["flags"] or "")]
        for rows in speakers
    ]
    return [np.log(each) if measure.retest.is_ratio else np.array(each) for each in found if len(each) > 1]


def differences(measure: JudgedMeasure, halved: Takes) -> np.ndarray:
    """As they would be between two whole takes, which average over both halves and share their mean difference."""
    found = np.diff(values_of(measure, halved))[:, 0]
    return np.abs(found - found.mean()) / np.sqrt(2)


def line(measure: JudgedMeasure, repeats: Takes, fitted: Takes, others: Takes) -> list:
    scaled, used = (np.exp, np.log(measure.retest.size)) if measure.retest.is_ratio else (float, measure.retest.size)
    takes, unseen = values_of(measure, repeats), differences(measure, others)
    freedom = sum(each.size - 1 for each in takes)
    by_takes = scaled(2.77 * np.sqrt(sum(each.size * each.var() for each in takes) / freedom)) if takes else ""
    by_halves = scaled(np.quantile(differences(measure, fitted), 0.95))
    return [f"`{measure.name}`", by_takes, by_halves, measure.retest.size, unseen.size, 100 * np.mean(unseen > used)]


def main(corpora: Path) -> None:
    with (corpora / "pvqd/labels.csv").open(encoding="utf-8") as file:
        sittings = [(corpora / f"pvqd/{row['id']}.flac", row) for row in csv.DictReader(file)]
    repeats, halved = [], []
    with tempfile.TemporaryDirectory() as folder:
        for path, labels in (each for each in sittings if each[0].exists()):
            repeats += repeated(path)
            halved.append(halves(path, labels, Path(folder)))
    gauges = [measure for measure in JUDGED_MEASURES.values() if measure.retest and measure.name != "dsi"]
    table(
        f"Retest limits; {len(repeats)} repeated vowels",
        ["measure", "from takes", "from halves", "in use", "other speakers", "of them past it %"],
        [line(measure, repeats, halved[::2], halved[1::2]) for measure in gauges],
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
