"""The user's own limits on report columns."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, NamedTuple

from voicereport.columns import Group, Value, number
from voicereport.errors import ConfigError
from voicereport.findings.finding import Finding, finding
from voicereport.pipeline.validation import convert, require_known, require_mapping
from voicereport.settings import between

Bound = Annotated[float, between(-1e9, 1e9, "A limit")]


class Limit(NamedTuple):
    min: float = -math.inf
    max: float = math.inf


def parse_limits(given: object, groups: list[Group]) -> dict[str, Limit]:
    columns = [column.name for group in groups for column in group.columns if column.decimals is not None]
    limits = {}
    for name, bounds in require_mapping(given, "limits").items():
        require_known(name, columns, "column", "limits.")
        for key in require_mapping(bounds, f"limits.{name}"):
            require_known(key, Limit._fields, "key", f"limits.{name}.")
        limits[name] = Limit(
            **{key: convert(value, Bound, f"limits.{name}.{key}") for key, value in (bounds or {}).items()}
        )
        if limits[name].min > limits[name].max:
            raise ConfigError(f"limits.{name}: min is above max")
    return {name: limit for name, limit in limits.items() if limit != Limit()}


def passed_limits(values: Mapping[str, Value], limits: dict[str, Limit]) -> Iterator[Finding]:
    """A value that could not be measured is not known to be within its limit, so it counts too."""
    for name, limit in limits.items():
        value = number(values.get(name))
        if math.isnan(value):
            yield finding("limit", "no_value", column=name)
        elif value > limit.max:
            yield finding("limit", "above", column=name, value=value, limit=limit.max)
        elif value < limit.min:
            yield finding("limit", "below", column=name, value=value, limit=limit.min)
