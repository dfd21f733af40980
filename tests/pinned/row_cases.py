"""The commands whose rows are pinned. Each case takes a scratch folder, and returns the cells of one CSV row."""

import re
from contextlib import chdir
from functools import partial

import numpy as np
import soundfile
from conftest import ROOT, SAMPLES, rows

from voicereport.pipeline.config import shipped

SAMPLE_NAMES = sorted(path.stem for path in SAMPLES.glob("*.wav"))
VISIT = "sample_audio/visit"
UNPINNED_COLUMNS = ("version", "visit_hash")


def pinned_cells(*words):
    (row,) = rows(*words)
    if "norms" in row:
        row["norms"] = re.sub(r", h[0-9a-f]+$", "", row["norms"])
    return {column: cell for column, cell in row.items() if column not in UNPINNED_COLUMNS}


def on_samples(words, _folder):
    with chdir(ROOT):
        return pinned_cells(*words)


def uncut_visit(folder):
    vowel, rate = soundfile.read(SAMPLES / "visit/a_1.flac", dtype="int16")
    reading, _ = soundfile.read(SAMPLES / "visit/reading.flac", dtype="int16")
    soundfile.write(folder / "uncut.wav", np.concatenate([vowel, reading]), rate)
    with chdir(folder):
        return pinned_cells("visit", "uncut.wav")


def commands():
    for sample in SAMPLE_NAMES:
        path = f"sample_audio/{sample}.wav"
        for pipeline in shipped():
            yield f"report/{sample}.{pipeline}", ("report", path, "--pipeline", pipeline)
        yield f"avqi/{sample}", ("avqi", "--speech", path, "--vowel", path)
    yield "avqi/visit", ("avqi", "--speech", f"{VISIT}/reading.flac", "--vowel", f"{VISIT}/a_1.flac")
    yield "visit/plain", ("visit", VISIT)
    yield "visit/judged", ("visit", VISIT, "--spl-offset", "115", "--norms", "adults", "--sex", "m")


ROW_CASES = {name: partial(on_samples, words) for name, words in commands()} | {"visit/uncut": uncut_visit}
