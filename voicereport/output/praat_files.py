"""Praat's TextGrid, PointProcess, PitchTier and Formant, in its text form, so that marks can be checked there."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from voicereport.audio.textgrid import SPEAKER_TIER
from voicereport.columns import Result, Row, number
from voicereport.model import Floats
from voicereport.output.naming import Targets
from voicereport.output.sink import Sink, write_whole
from voicereport.output.writer import TableShape, Writer

SUFFIXES = {"textgrid": ".TextGrid", "pointprocess": ".PointProcess", "pitchtier": ".PitchTier", "formant": ".Formant"}
LONGEST_PERIOD_S = 0.025  # closures further apart give no pitch point
SYLLABLE_TIER = "syllables"
LONGEST_STEP_S = 0.1  # between the frames of formants


class PraatWriter(Writer):
    """One Praat file for each recording, with the points of all its segments."""

    def __init__(self, kind: str, tier: str, targets: Targets | None, shape: TableShape) -> None:
        super().__init__(Sink(None), shape)
        self.kind, self.tier, self.targets = kind, tier, targets

    @property
    def takes_pieces(self) -> bool:
        return False

    def write(self, results: list[Result]) -> None:
        done = [result for result in results if result.series is not None or result.items is not None]
        if not done:
            return
        row = done[0].row
        duration = number(done[0].row["duration_s"])
        name, body = _OBJECTS[self.kind]
        if self.shape.is_list:
            lines = _part_tiers(self.rows_of(done), _syllable_times(done), self.tier, duration)
        else:
            lines = body(self._table(done), self.tier, duration)
        head = f'File type = "ooTextFile"\nObject class = "{name}"\n\nxmin = 0\nxmax = {duration!r}\n'
        content = (head + "".join(f"{line}\n" for line in lines)).encode()
        if self.targets:
            write_whole(self.targets.of(str(row["file"])), content, subject=str(row["file"]))
        else:
            self.sink.write(content)

    def _table(self, results: list[Result]) -> dict[str, Floats]:
        numbers = np.concatenate([result.series for result in results if result.series is not None])
        table = dict(zip((column.name for column in self.shape.series), numbers.T, strict=True))
        table["time_s"] += 0.5 / number(results[0].row["sample_rate_hz"])  # Praat's first sample is at half a step
        return table


def _marks(table: dict[str, Floats]) -> tuple[Floats, list[str]]:
    """Every mark; of a pitch track the voiced frames, labelled with their F0."""
    if "f0_hz" not in table:
        return table["time_s"], [""] * table["time_s"].size
    times, f0 = _pitch_points(table)
    return times, [f"{value:.1f}" for value in f0]


def _pitch_points(table: dict[str, Floats]) -> tuple[Floats, Floats]:
    times = table["time_s"]
    if "f0_hz" in table:
        f0 = table["f0_hz"]
    else:
        gaps = np.diff(times, append=np.nan)
        periods = table["period_ms"] / 1000 if "period_ms" in table else np.where(gaps < LONGEST_PERIOD_S, gaps, np.nan)
        times = times + periods / 2
        f0 = 1 / periods
    return times[np.isfinite(f0)], f0[np.isfinite(f0)]


def _tier(kind: str, name: str, duration: float, entry: str, entries: list[list[str]]) -> list[str]:
    about = (
        f'class = "{kind}"',
        f'name = "{name}"',
        "xmin = 0",
        f"xmax = {duration!r}",
        f"{entry}: size = {len(entries)}",
    )
    lines = [f"        {line}" for line in about]
    for at, fields in enumerate(entries, 1):
        lines += [f"        {entry} [{at}]:", *(f"            {field}" for field in fields)]
    return lines


def _tiers(*tiers: list[str]) -> list[str]:
    items = (line for at, lines in enumerate(tiers, 1) for line in (f"    item [{at}]:", *lines))
    return ["tiers? <exists>", f"size = {len(tiers)}", "item []:", *items]


def _text_grid(table: dict[str, Floats], tier: str, duration: float) -> list[str]:
    points = [[f"number = {time:.9f}", f'mark = "{label}"'] for time, label in zip(*_marks(table), strict=True)]
    return _tiers(_tier("TextTier", tier, duration, "points", points))


def _syllable_times(results: list[Result]) -> list[float]:
    return sorted({time for result in results if result.series is not None for time in result.series.ravel().tolist()})


def _part_tiers(parts: list[Row], syllables: list[float], tier: str, duration: float) -> list[str]:
    sounds = [part["vowel"] if part["kind"] == "vowel" and part["vowel"] else part["kind"] for part in parts]
    speakers = [part["speaker"] or "" for part in parts]
    points = [[f"number = {time:.6f}", f'mark = "{at}"'] for at, time in enumerate(syllables, 1)]
    return _tiers(
        _interval_tier(parts, sounds, tier, duration),
        _interval_tier(parts, speakers, SPEAKER_TIER, duration),
        _tier("TextTier", SYLLABLE_TIER, duration, "points", points),
    )


def _interval_tier(parts: list[Row], labels: Sequence[object], tier: str, duration: float) -> list[str]:
    """Praat's intervals tile the sound, so each pause is one with no label."""
    ends: dict[float, str] = {}
    for part, label in zip(parts, labels, strict=True):
        start_s, end_s = (min(round(number(part[name]), 6), duration) for name in ("start_s", "end_s"))
        ends.setdefault(start_s, "")
        ends[end_s] = str(label)
    edges = sorted({0.0, *ends, duration})
    intervals = [[f"xmin = {a!r}", f"xmax = {b!r}", f'text = "{ends.get(b, "")}"'] for a, b in pairwise(edges)]
    return _tier("IntervalTier", tier, duration, "intervals", intervals)


def _point_process(table: dict[str, Floats], _tier: str, _duration: float) -> list[str]:
    times = _marks(table)[0]
    return [f"nt = {times.size}", "t []:", *(f"    t [{at}] = {time:.9f}" for at, time in enumerate(times, 1))]


def _pitch_tier(table: dict[str, Floats], _tier: str, _duration: float) -> list[str]:
    times, f0 = _pitch_points(table)
    points = (
        f"points [{at}]:\n    number = {time:.9f}\n    value = {value:.4f}"
        for at, (time, value) in enumerate(zip(times, f0, strict=True), 1)
    )
    return [f"points: size = {times.size}", *points]


def _formant(table: dict[str, Floats], _tier: str, duration: float) -> list[str]:
    """Praat's frames are evenly spaced, so the unvoiced ones are there with no formants. It numbers a frame's formants
    by their order, so those above an empty one are left out.
    """
    times = table["time_s"]
    gaps = np.diff(np.sort(times))
    step_s = round(float(gaps[gaps > 1e-3].min(initial=LONGEST_STEP_S)), 6)
    first_s = float(times[0] % step_s) if times.size else step_s / 2
    count = max(math.floor((duration - first_s) / step_s) + 1, 1)
    centres, widths = (np.column_stack([table[f"{kind}{at}_hz"] for at in range(1, 5)]) for kind in "fb")
    rows = dict(zip(np.rint((times - first_s) / step_s).astype(int).tolist(), range(times.size), strict=True))
    lines = [f"nx = {count}", f"dx = {step_s!r}", f"x1 = {first_s:.9f}", "maxnFormants = 4", "frames []:"]
    for frame in range(count):
        row = rows.get(frame)
        known = 0 if row is None else int(np.cumprod(np.isfinite(centres[row])).sum())
        lines += [f"    frames [{frame + 1}]:", f"        intensity = {int(known > 0)}"]
        lines += [f"        numberOfFormants = {known}", "        formant []:"]
        for at in range(known):
            lines += [f"            formant [{at + 1}]:", f"                frequency = {centres[row, at]:.3f}"]
            lines += [f"                bandwidth = {widths[row, at]:.3f}"]
    return lines


_OBJECTS: dict[str, tuple[str, Callable[[dict[str, Floats], str, float], list[str]]]] = {
    "textgrid": ("TextGrid", _text_grid),
    "pointprocess": ("PointProcess", _point_process),
    "pitchtier": ("PitchTier", _pitch_tier),
    "formant": ("Formant 2", _formant),
}
