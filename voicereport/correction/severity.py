"""The overall severity that a panel of clinicians would give, by a logistic fit to the CAPE-V ratings of the PVQD."""

import math
from typing import Annotated, ClassVar

import msgspec
import numpy as np

from voicereport.analyzers.span import STEP_S
from voicereport.columns import Shown, Values
from voicereport.correction.evidence import Evidence
from voicereport.model import Floats

LEAST_SPEECH_S = 4  # about two sentences, the least that it was trained on
CAVEAT = (
    "Overall severity rates the sound, from 0 to 100, as a panel of clinicians would. It was made on adults who read "
    "English sentences, and diagnoses nothing."
)


class Severity(Values, frozen=True):
    title: ClassVar[str] = "Overall severity"
    severity_estimate: Annotated[
        float, Shown("Estimate, of 100", "The mean CAPE-V rating that clinicians would give the sound.", 0, "", CAVEAT)
    ] = math.nan
    severity_estimate_low: Annotated[float, Shown("  at least", "The lower end of its 95 % interval.", 0)] = math.nan
    severity_estimate_high: Annotated[float, Shown("  at most", "The upper end.", 0)] = math.nan


class Rater(msgspec.Struct, frozen=True):
    weights: Floats  # of the standardised features, of the shifts, and an offset
    margin: float  # half of the interval at a rating of 50; it is less toward the ends of the scale
    farthest_sd: float  # the root mean square of a recording's features, beyond which training has seen none

    def ratings(self, features: Floats, shifts: Floats) -> Floats:
        """Return a row for each recording: the estimate, and its interval.

        NaN for a sound unlike any that was rated.
        """
        shares = 0.5 + 0.5 * np.tanh(regressors(features, shifts) @ self.weights / 2)
        shares[remoteness(features) > self.farthest_sd] = np.nan
        margins = self.margin * 2 * np.sqrt(shares * (1 - shares))
        return (100 * shares[:, None] + margins[:, None] * [0, -1, 1]).clip(0, 100)


def regressors(features: Floats, shifts: Floats) -> Floats:
    return np.column_stack([features, shifts, np.ones(len(features))])


def remoteness(features: Floats) -> Floats:
    return np.sqrt(np.mean(features**2, 1))


def can_be_rated(evidence: Evidence) -> bool:
    """The panel heard a sustained vowel and sentences."""
    speech_s = STEP_S * evidence.speech.frames.level_db.size if evidence.speech else 0
    return evidence.indices is not None and speech_s >= LEAST_SPEECH_S
