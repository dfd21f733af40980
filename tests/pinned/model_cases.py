"""The forward pass of each trained model, on inputs that a seed makes.

The inputs come from `RandomState`, whose numbers NumPy promises never to change. There are enough of them to reach
the hidden units that a single voice would leave at rest.
"""

import numpy as np
from golden_files import read_golden

from voicereport.analyzers.formants import prior
from voicereport.analyzers.parts import network
from voicereport.analyzers.speakers.model import shipped_speakers
from voicereport.correction.features import Inputs
from voicereport.correction.model import shipped_model

SEED = 0


def normal(*shape):
    return np.random.RandomState(SEED).standard_normal(shape)


def parts():
    scores = network.shipped_network().scores(normal(64, 51).astype(np.float32))
    return dict(zip(network.LABELS, scores.T, strict=True))


def formants():
    return prior.shipped_network().prior(normal(48, 65).astype(np.float32))._asdict()


def speakers():
    """Each talk has eight utterances. The last three move further from the rest with every talk."""
    model, random = shipped_speakers(), np.random.RandomState(SEED)
    talks = 0.15 * random.standard_normal((12, 8, 33))
    talks[:, 5:] += np.linspace(0, 0.6, 12)[:, None, None] * random.standard_normal((12, 1, 33))
    splits = [model.split(timbres, random.uniform(0.5, 4, 8)) for timbres in talks]
    return {
        "is_like_the_first": [groups == groups[0] for groups, _ in splits],
        "gain": [gain for _, gain in splits],
        "are_alike": [model.are_alike(timbres[0], timbres[-1]) for timbres in talks],
        "vowel_fit": [model.vowel_fit(timbres[0], timbres[-1]) for timbres in talks],
    }


def correction():
    """Each group of four recordings has both tasks twice, then only the speech, then only the vowel."""
    random, ranges = np.random.RandomState(SEED), read_golden("models/correction_inputs")

    def drawn(task):
        return {name: random.normal(centres, spreads) for name, (centres, spreads) in ranges[task].items()}

    choices = [Inputs._fields, Inputs._fields, Inputs._fields[:1], Inputs._fields[1:2]] * 12
    recordings = [Inputs(*(drawn(task) if task in tasks else {} for task in Inputs._fields)) for tasks in choices]
    networks = shipped_model().networks
    return networks.estimates(networks.layout.table(recordings))._asdict()


def severity():
    """The sounds grow more remote, and the last ones get no rating."""
    inputs = normal(32, 407)
    features, shifts = inputs[:, :400] * np.linspace(0.2, 3, 32)[:, None], inputs[:, 400:]
    return dict(zip(("estimate", "low", "high"), shipped_model().rater.ratings(features, shifts).T, strict=True))


def correction_input_ranges():
    """The centre and spread of each feature. They are stored, so that the inputs do not move with the model."""
    networks = shipped_model().networks
    ranges = {task: {} for task in Inputs._fields}
    for (task, name), centre, spread in zip(networks.layout.names, networks.means, networks.deviations, strict=True):
        centres, spreads = ranges[Inputs._fields[task]].setdefault(name, ([], []))
        centres.append(float(f"{centre:.3g}"))
        spreads.append(float(f"{spread:.2g}"))
    return ranges


MODEL_CASES = {case.__name__: case for case in (parts, formants, speakers, correction, severity)}
