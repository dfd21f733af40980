"""Fits the estimate of overall severity to the panel's mean ratings."""

import numpy as np

from training.correction.dataset import Dataset
from voicereport.correction import targets
from voicereport.correction.network import INDICES, SPEECH, VOWEL, Networks
from voicereport.correction.severity import Rater, regressors, remoteness
from voicereport.model import Floats, Mask

PENALTY = 0.08  # on the squares of the weights
EMPHASIS = 3  # a shift, or a corrected value, counts as a feature with this standard deviation
# The feature that each of these targets corrects.
CORRECTED = {
    targets.AVQI: (INDICES, "avqi"),
    targets.ABI: (INDICES, "abi"),
    targets.SPEECH_CPPS: (SPEECH, "cpps"),
    targets.CPPS: (VOWEL, "cpps"),
    targets.HNR: (VOWEL, "hnr"),
}
AS_RECORDED_WEIGHT = 4  # there is one such example to six or more scenes
NEWTON_STEPS = 6
FARTHEST_FACTOR = 1.1  # over the remotest example


def is_rated(data: Dataset) -> Mask:
    return data.table.has.all(1) & np.isfinite(data.severity)


def fitted_rater(data: Dataset, networks: Networks) -> Rater:
    """Its margin is 1, until it is calibrated."""
    data = data.rows(is_rated(data))
    features, terms = networks.standardised(data.table), _terms(networks)
    inputs, wanted = regressors(features, networks.estimates(data.table).shifts) @ terms, data.severity / 100
    shares = np.where(data.is_as_recorded, AS_RECORDED_WEIGHT, 1.0)
    shares /= shares.sum()
    weights, penalties = np.zeros(inputs.shape[1]), PENALTY * np.eye(inputs.shape[1])
    penalties[-1, -1] = 0  # of the offset
    for _ in range(NEWTON_STEPS):
        found = 1 / (1 + np.exp(-inputs @ weights))
        curvature = (inputs.T * (shares * found * (1 - found))) @ inputs + penalties
        weights += np.linalg.solve(curvature, inputs.T @ (shares * (wanted - found)) - penalties @ weights)
    return Rater(terms @ weights, 1.0, FARTHEST_FACTOR * float(remoteness(features).max()))


def _terms(networks: Networks) -> Floats:
    """A column for each term of the fit, as a sum of regressors: the corrected values, and then each regressor."""
    names = networks.layout.names
    features = len(names) + len(networks.layout.sizes)
    scales = np.repeat([1, EMPHASIS, 1], [features, len(targets.TARGETS), 1])
    corrected = np.zeros((scales.size, len(CORRECTED)))
    for term, (target, name) in enumerate(CORRECTED.items()):
        corrected[names.index(name), term] = EMPHASIS
        corrected[features + targets.TARGETS.index(target), term] = EMPHASIS / networks.deviations[names.index(name)]
    return np.column_stack([corrected, np.diag(scales)])
