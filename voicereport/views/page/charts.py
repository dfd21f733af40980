"""The small charts of a page, as shapes in a square from 0 to 100 whose y runs downward."""

from typing import NamedTuple

import numpy as np

from voicereport.model import Floats
from voicereport.phrases import Language
from voicereport.views.plots import pictures

Points = list[tuple[float, float]]


class Axis(NamedTuple):
    label: str
    start: float  # at the left, or at the bottom
    end: float
    ticks: dict[float, str]

    def share_of(self, values: Floats | float) -> Floats:
        """Return how far along the axis the values lie, in percent."""
        return np.round(100 * (np.asarray(values) - self.start) / (self.end - self.start), 2)

    @property
    def marks(self) -> list[tuple[float, str]]:
        found = ((float(self.share_of(value)), text) for value, text in self.ticks.items())
        return [(share, text) for share, text in found if 0 <= share <= 100]


class Chart(NamedTuple):
    title: str
    x: Axis
    y: Axis
    area: Points = []  # noqa: RUF012 (never changed)
    line: Points = []  # noqa: RUF012
    words: list[tuple[float, float, str]] = []  # noqa: RUF012
    cells: list[tuple[float, float, float, float, float]] = []  # noqa: RUF012 (x, y, width, height and darkness)


def _points(x: Axis, y: Axis, across: Floats, up: Floats) -> Points:
    return list(zip(x.share_of(across).tolist(), np.round(100 - y.share_of(up), 2).tolist(), strict=True))


def _ticks(step: int, last: int) -> dict[float, str]:
    return {value: str(value) for value in range(-last, last, step)}


def vowel_chart(vowels: dict[str, tuple[float, float]], say: Language) -> Chart:
    names, first_hz, second_hz, (first_limits, second_limits) = pictures.vowel_space(vowels)
    x = Axis("F2 (Hz)", *second_limits, _ticks(1000, 6000))
    y = Axis("F1 (Hz)", *first_limits, _ticks(200, 2000))
    corners = _points(x, y, second_hz, first_hz)
    return Chart(
        say("Vowel chart"), x, y, corners, words=[(*at, name) for at, name in zip(corners, names, strict=True)]
    )


def range_chart(profile: pictures.RangeProfile, say: Language) -> Chart:
    notes, levels = profile.note_edges, profile.level_edges
    x = Axis(say("F0 (Hz)"), notes[0], notes[-1], {float(pictures.midi_of(hz)): str(hz) for hz in pictures.OCTAVES_HZ})
    y = Axis(say(profile.level_label), levels[0], levels[-1], _ticks(10, 200))
    rows, columns = profile.counts.nonzero()
    darkness = np.round(0.3 + 0.7 * np.log1p(profile.counts[rows, columns]) / np.log1p(profile.counts.max()), 2)
    size = round(100 / (notes.size - 1), 2), round(100 / (levels.size - 1), 2)
    corners = _points(x, y, notes[columns], levels[rows + 1])
    cells = [(*corner, *size, shade) for corner, shade in zip(corners, darkness.tolist(), strict=True)]
    return Chart(say("Voice range profile"), x, y, cells=cells)


def egg_chart(mean_cycle: Floats, say: Language) -> Chart:
    """The rows of `mean_cycle` are the mean less one standard deviation, the mean, and the mean plus one."""
    low, mean, high = mean_cycle
    phases = np.linspace(*pictures.MEAN_CYCLE_SPAN, mean.size)
    x = Axis(say("Periods from closing"), *pictures.MEAN_CYCLE_SPAN, {0: "0", 0.5: "0.5", 1: "1"})
    y = Axis(say("Contact"), float(low.min()), float(high.max()) + 1e-9, {})
    band = _points(x, y, np.append(phases, phases[::-1]), np.append(low, high[::-1]))
    return Chart(say("Mean EGG cycle, ± SD"), x, y, band, _points(x, y, phases, mean))
