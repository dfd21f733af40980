"""From a recording's features to its shifts, by a few small networks whose answers are averaged."""

from typing import NamedTuple

import msgspec
import numpy as np

from voicereport.correction.features import Inputs
from voicereport.correction.targets import OF_INDICES, OF_SPEECH, TARGETS
from voicereport.model import Floats, Indices, Mask

FARTHEST_SD = 4  # an input is held within this many standard deviations of its mean in training
SPEECH, VOWEL, INDICES = range(len(Inputs._fields))
SOURCES = [INDICES if each in OF_INDICES else SPEECH if each in OF_SPEECH else VOWEL for each in TARGETS]
# A network's outputs.
SHIFTS = slice(0, len(TARGETS))
LOG_ERRORS = slice(len(TARGETS), 2 * len(TARGETS))  # the logarithm of the error that it expects of each shift
DIRECT_DB, SNR_DB, GOOD_LOGIT = range(2 * len(TARGETS), 2 * len(TARGETS) + 3)
OUTPUTS = GOOD_LOGIT + 1
# A recording that is this likely to be good is left as it is. Down to the second, the correction sets in gradually.
# Both are low because few of the training's examples are good, and most of a careful clinic's recordings are.
GOOD_ENOUGH = 0.15
NOT_GOOD = 0.06
CLEAR_ECHOES_DB = (15, 18)  # the same for the direct sound over the echoes: a gate makes the pauses of a room look good


class Table(NamedTuple):
    """One row for each recording."""

    values: Floats  # NaN for what is not known
    has: Mask  # a column for each field of `Inputs`

    def without(self, *sources: int) -> "Table":
        return self._replace(has=self.has & ~np.isin(np.arange(self.has.shape[1]), sources))

    def rows(self, chosen: Mask | Indices) -> "Table":
        return Table(self.values[chosen], self.has[chosen])


class InputLayout(msgspec.Struct, frozen=True):
    """For each field of `Inputs`, the features that are used, and how many numbers each has."""

    sizes: list[dict[str, int]]

    @property
    def names(self) -> list[tuple[int, str]]:
        """The field and the feature of each column of a table."""
        return [(at, name) for at, sizes in enumerate(self.sizes) for name, size in sizes.items() for _ in range(size)]

    @property
    def sources(self) -> Indices:
        """The field that each column of a table comes from."""
        return np.repeat(np.arange(len(self.sizes)), [sum(each.values()) for each in self.sizes])

    def table(self, recordings: list[Inputs]) -> Table:
        def values(inputs: Inputs) -> Floats:
            named = zip(inputs, self.sizes, strict=True)
            return np.concatenate(
                [found.get(name, np.full(size, np.nan)) for found, sizes in named for name, size in sizes.items()]
            )

        has = [[bool(features) for features in inputs] for inputs in recordings]
        return Table(np.array([values(inputs) for inputs in recordings]), np.array(has))


class Estimates(NamedTuple):
    """One row for each recording."""

    shifts: Floats  # a column for each of TARGETS; NaN where there is no evidence for it
    margins: Floats  # half of each 95 % interval
    direct_db: Floats
    snr_db: Floats
    weight: Floats  # of the correction: 0 for a good recording, and 1 for most others


class Networks(msgspec.Struct, frozen=True):
    layout: InputLayout
    means: Floats
    deviations: Floats
    members: list[list[Floats]]  # the layers of each network; the last row of a layer holds its offsets
    margin_factors: Floats  # from an expected error to a margin: a row for one task and one for both; by target

    def standardised(self, table: Table) -> Floats:
        """What is not known counts as usual. The last columns say which tasks there are."""
        values = np.nan_to_num((table.values - self.means) / self.deviations).clip(-FARTHEST_SD, FARTHEST_SD)
        return np.column_stack([values * table.has[:, self.layout.sources], table.has]).astype(np.float32)

    def estimates(self, table: Table) -> Estimates:
        inputs = self.standardised(table)
        outputs = np.mean([_run(layers, inputs) for layers in self.members], 0, dtype=float)
        good = 0.5 + 0.5 * np.tanh(outputs[:, GOOD_LOGIT] / 2)
        has_echoes = np.interp(outputs[:, DIRECT_DB], CLEAR_ECHOES_DB, (1, 0))
        weight = np.maximum(np.interp(good, (NOT_GOOD, GOOD_ENOUGH), (1, 0)), has_echoes)
        shifts = np.where(table.has[:, SOURCES], outputs[:, SHIFTS], np.nan)
        has_both = table.has[:, SPEECH] & table.has[:, VOWEL]
        # What is left uncorrected of a shift is an error too.
        errors = np.hypot(np.exp(outputs[:, LOG_ERRORS]), (1 - weight[:, None]) * shifts / 2)
        margins = errors * self.margin_factors[has_both.astype(int)]
        return Estimates(weight[:, None] * shifts, margins, outputs[:, DIRECT_DB], outputs[:, SNR_DB], weight)


def _run(layers: list[Floats], inputs: Floats) -> Floats:
    for layer in layers[:-1]:
        sums = inputs @ layer[:-1] + layer[-1]
        inputs = sums * (0.5 + 0.5 * np.tanh(sums / 2))  # SiLU
    return inputs @ layers[-1][:-1] + layers[-1][-1]
