"""Rebuilds voicereport/correction/model.json, and prints its tables: `python -m training.correction CORPORA`.

It takes about half an hour on two cores, nearly all of it for the examples. `--cache FOLDER` keeps those for the next
run; empty it after any change to the features, the scenes or the measures.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from training.correction import devices, rooms
from training.correction.dataset import Dataset, dataset_of, layout_of
from training.correction.examples import kept_examples
from training.correction.fitting import fitted_networks
from training.correction.held_out import calibrated, held_out
from training.correction.rating import fitted_rater
from training.correction.tables import print_tables
from training.correction.voices import voices_in
from voicereport.correction.features import FEATURES_VERSION
from voicereport.correction.model import MODEL_FILE, Model, encoded

SEED = 0
SPEAKER_FOLDS = 5


def described(data: Dataset, corpora: Path) -> dict[str, str]:
    corpus_of = np.where(np.isfinite(data.severity), "pvqd", data.sources)
    voices = {
        str(name): f"{np.unique(data.speakers[corpus_of == name]).size} voices, {np.sum(corpus_of == name)} examples"
        for name in np.unique(corpus_of)
    }
    return voices | {
        "rooms, more_rooms": f"{len(rooms.recorded(corpora, 'rooms', 'more_rooms'))} measured responses",
        "simulated rooms": f"{rooms.SHOEBOXES} by the image method, and a new statistical one for each other example",
        "noises, learners": f"{len(rooms.recorded(corpora, 'noises'))} backgrounds, and talkers for babble",
        "codecs": ", ".join(devices.ENCODERS.values()),
    }


def main(corpora: Path, cache: Path | None) -> None:
    voices = voices_in(corpora)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        made = pool.map(partial(kept_examples, corpora, cache, SEED), range(len(voices)), voices, chunksize=8)
        examples = [each for own in made for each in own]
        layout = layout_of(examples)
        data = dataset_of(examples, layout)
        fitting = pool.submit(fitted_networks, data, layout, SEED)
        clinics = np.where(np.isfinite(data.severity), np.unique(data.sources, return_inverse=True)[1], -1)
        by_speaker = held_out(data, layout, data.speakers % SPEAKER_FOLDS, SEED, pool)
        by_clinic = held_out(data, layout, clinics, SEED, pool)
        networks = fitting.result()
    calibration = calibrated(data, by_speaker)
    rater = replace(fitted_rater(data, networks), margin=calibration.severity_margin)
    networks = replace(networks, margin_factors=calibration.margin_factors)
    command = f"python -m training.correction CORPORA, with seed {SEED}"
    MODEL_FILE.write_bytes(encoded(Model(FEATURES_VERSION, command, described(data, corpora), rater, networks)))
    print_tables("Unseen clinic, speakers and rooms", data, by_clinic, calibration)
    print_tables("Unseen speakers and rooms", data, by_speaker, calibration)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--cache", type=Path)
    main(**vars(parser.parse_args()))
