"""The fitted model: one hidden layer, from a frame's features to the log probability of each label."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np

from voicereport.model import VOWELS, Floats, Samples

LABELS = ("speech", *VOWELS, "other")
WEIGHTS = Path(__file__).with_name("weights.json")  # written by training/train_parts.py


class Network(NamedTuple):
    """The last row of each layer holds its offsets."""

    hidden: Samples
    output: Samples

    def scores(self, features: Samples) -> Floats:
        found = np.maximum(features @ self.hidden[:-1] + self.hidden[-1], 0) @ self.output[:-1] + self.output[-1]
        found -= found.max(1, keepdims=True)
        return found - np.log(np.exp(found).sum(1, keepdims=True))


@cache
def shipped_network() -> Network:
    return Network(*(np.array(layer, np.float32) for layer in msgspec.json.decode(WEIGHTS.read_bytes())))
