"""A two-covariance model of speakers (PLDA). training/train_speakers.py fits it."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np

from voicereport.analyzers.speakers.timbre import STEADY
from voicereport.model import Floats, Mask

MODEL_FILE = Path(__file__).with_name("model.json")
STEADIEST_S = 3  # a longer utterance tells no more, since a voice drifts
SEARCHED_AXES = 4  # along which the first splits are tried
MOST_MOVES = 20  # of one utterance each, that improve the best of them
TURN_COST = 3  # of a change of speaker, in the log likelihood
DRIFT = 0.03  # of one utterance's variance remains between two groups of one speaker, however large they are
USUAL_WEIGHT = 2  # the usual scatter of a speaker counts as this many utterances, beside their own
TWO_SPEAKERS = 6  # the least gain in log likelihood; chosen on the PVQD, as were the three above
SAME_VOWEL = 1.1  # standard deviations; the PVQD's repeated takes lie within it, and nine in ten by two speakers beyond


class Speakers(NamedTuple):
    axes: Floats  # from a timbre to where one speaker's utterances of a second vary by 1 along each axis
    between: Floats  # the variance of speakers along them
    vowel_weights: Floats  # from the timbre of speech, and a 1, to that of the speaker's /a/
    vowel_axes: Floats  # from the error of that to standard deviations

    def split(self, timbres: Floats, lengths_s: Floats) -> tuple[Mask, float]:
        """Return the likeliest second speaker among these utterances, and by how much two are likelier than one."""
        points = timbres @ self.axes
        weights = np.minimum(lengths_s, STEADIEST_S)
        points = (points - weights @ points / weights.sum()).clip(-30, 30)
        if len(points) < 2:
            return np.zeros(len(points), bool), -np.inf
        telling = points * np.sqrt(self.between / (self.between + 1))
        along = telling @ np.linalg.svd(telling, full_matrices=False)[2][:SEARCHED_AXES].T
        ranks = along.argsort(0).argsort(0).T
        splits = (ranks[:, None, :] < np.arange(1, len(points))[:, None]).reshape(-1, len(points))
        for _ in range(MOST_MOVES):
            gains = self._gains(points, weights, splits)
            best = splits[gains.argmax()]
            gain = float(gains.max())
            splits = best ^ np.eye(len(points), dtype=bool)
            splits = splits[splits.any(1) & ~splits.all(1)]
            if not len(splits) or self._gains(points, weights, splits).max() <= gain:
                break
        return best, gain

    def _gains(self, points: Floats, weights: Floats, splits: Mask) -> Floats:
        """Only the distance between the two groups counts, so a room or a microphone that they share does not."""
        first = splits @ weights
        within = (1 / first + 1 / (weights.sum() - first))[:, None]
        distances = (splits * weights) @ points * within
        # A hoarse voice varies more than most, so the distance is held against the groups' own scatter.
        scatter = weights @ (points**2).sum(1) - (distances**2 / within).sum(1)
        scale = (scatter / len(self.between) + USUAL_WEIGHT)[:, None] / (len(points) - 2 + USUAL_WEIGHT)
        of_one = scale * (within + DRIFT)
        of_two = of_one + 2 * self.between
        gains = (distances**2 * (1 / of_one - 1 / of_two) - np.log(of_two / of_one)).sum(1) / 2
        return gains - TURN_COST * (np.diff(splits, axis=1).sum(1) - 1)

    def are_alike(self, first: Floats, second: Floats) -> bool:
        """Tell whether two vowels of these timbres sound as one speaker's takes do, whatever their pitch."""
        differences = (first - second)[STEADY][1:] @ self.vowel_axes[1:]
        return bool(np.mean(differences**2) < SAME_VOWEL**2)

    def vowel_fit(self, vowel: Floats, speech: Floats) -> float:
        """Return the log likelihood, but for a constant, that a vowel of this timbre is by the speaker of
        that speech.
        """
        errors = (vowel[STEADY] - np.append(speech, 1) @ self.vowel_weights) @ self.vowel_axes
        return float(-3 * np.log1p(errors**2 / 5).sum())  # Student's t, since some hold a vowel far from their pitch


@cache
def shipped_speakers() -> Speakers:
    stored = msgspec.json.decode(MODEL_FILE.read_bytes())
    return Speakers(*(np.array(stored[name]) for name in Speakers._fields))
