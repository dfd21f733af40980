"""Running a simulator over a grid of one or two settings."""

import math
from collections.abc import Generator
from functools import partial
from itertools import product
from typing import NamedTuple, get_args

import msgspec
import numpy as np

from voicereport.batch.workers import in_order
from voicereport.columns import Column, Row
from voicereport.errors import ConfigError, VoiceReportError
from voicereport.pipeline.validation import build, field_types, meaning, require_known
from voicereport.settings import Settings
from voicereport.simulation.registry import SIMULATORS

MOST_AXES = 2  # a plot has no more
MOST_POINTS = 100_000  # all their settings are checked, and held, before the first runs
MESSAGE = Column("message", "Message", "Why this point has no result.")


class Axis(NamedTuple):
    setting: str
    column: Column
    values: list[float]


def parse_axes(specs: tuple[str, ...], settings: Settings) -> list[Axis]:
    axes = [_axis(spec, settings) for spec in specs]
    if len(axes) > MOST_AXES or len({axis.setting for axis in axes}) < len(axes):
        raise ConfigError("--sweep can be given once, or twice for different settings")
    if math.prod(len(axis.values) for axis in axes) > MOST_POINTS:
        raise ConfigError(f"--sweep is limited to {MOST_POINTS} points")
    return axes


def grid(settings: Settings, axes: list[Axis]) -> list[Settings]:
    """Return the checked settings of every point; the last axis runs fastest."""
    base = msgspec.structs.asdict(settings)
    names = [axis.setting for axis in axes]
    return [
        build(type(settings), base | dict(zip(names, point, strict=True)))
        for point in product(*(axis.values for axis in axes))
    ]


def sweep(points: list[Settings], axes: list[Axis], jobs: int | None) -> Generator[Row, None, None]:
    return in_order(
        partial(_summary, axes), points, jobs, lambda point, reason: _place(axes, point) | {"message": reason}
    )


def _axis(spec: str, settings: Settings) -> Axis:
    name, _, numbers = spec.partition("=")
    name = name.removeprefix(f"{settings.section}.")
    types = {key: kind for key, kind in field_types(type(settings)).items() if get_args(kind)[0] in (int, float)}
    require_known(name, types, "setting to sweep")
    try:
        start, stop, steps = (kind(text) for kind, text in zip((float, float, int), numbers.split(":"), strict=True))
        if not (2 <= steps <= MOST_POINTS and math.isfinite(stop - start) and start != stop):
            raise ValueError
    except ValueError as error:
        raise ConfigError(
            f"--sweep needs name=from:to:steps, with two ends and 2 to {MOST_POINTS} steps, not {spec}"
        ) from error
    taken = name in {column.name for column in SIMULATORS[settings.section].summary}
    column = Column(f"set_{name}" if taken else name, name, meaning(types[name]), 3, name)
    return Axis(name, column, np.linspace(start, stop, int(steps)).round(10).tolist())


def _place(axes: list[Axis], point: Settings) -> Row:
    return {axis.column.name: getattr(point, axis.setting) for axis in axes}


def _summary(axes: list[Axis], point: Settings) -> Row:
    simulator = SIMULATORS[point.section]
    try:
        return _place(axes, point) | (
            simulator.summarise(point) if simulator.summarise else simulator.run(point).summary
        )
    except VoiceReportError as error:
        return _place(axes, point) | {"message": str(error)}
