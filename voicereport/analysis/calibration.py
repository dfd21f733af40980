"""A calibration from what the user gave."""

import math

from voicereport.audio.load import Selection, load_whole
from voicereport.audio.sources import Source
from voicereport.errors import ConfigError, InputError
from voicereport.measures.level import offset_from
from voicereport.model import Calibration, Weighting

LEVELS_DB = (20, 160)  # that a meter can have read
OFFSETS_DB = (20, 220)  # outside this, no recorder would hold a voice


def calibration_from(
    tone: tuple[str, float] | None,
    offset_db: float | None,
    weighting: Weighting | None,
    distance_cm: float | None,
    channel: int | None,
) -> Calibration | None:
    """`tone` is a file, and the level that a meter read while it was recorded."""
    if tone and offset_db is not None:
        raise ConfigError("give --calibrate or --spl-offset, not both")
    if weighting not in (None, "A", "C", "Z"):
        raise ConfigError(f"the weighting cannot be {weighting}; use C, A or Z")
    if tone:
        offset_db = round(_offset_of(*tone, weighting or "C", channel), 3)
    if offset_db is None:
        if weighting or distance_cm is not None:
            raise ConfigError("--weighting and --distance need --calibrate or --spl-offset")
        return None
    _require_within(offset_db, OFFSETS_DB, "the level at full scale")
    if distance_cm is not None and not 0 < distance_cm < math.inf:
        raise ConfigError(f"--distance cannot be {distance_cm:g} cm")
    return Calibration(
        float(offset_db), weighting or "C", distance_cm and float(distance_cm), tone[0] if tone else None
    )


def _offset_of(path: str, level_db: float, weighting: Weighting, channel: int | None) -> float:
    _require_within(level_db, LEVELS_DB, "the calibration's level")
    try:
        return offset_from(load_whole(Source(path), Selection(channel=channel)).leading, level_db, weighting)
    except InputError as error:
        raise ConfigError(f"the calibration {path} {error}") from error


def _require_within(decibels: float, allowed: tuple[int, int], what: str) -> None:
    if not allowed[0] <= decibels <= allowed[1]:
        raise ConfigError(f"{what} cannot be {decibels:g} dB; use a number from {allowed[0]} to {allowed[1]}")
