"""When two sound levels can be compared: with one weighting, and at one distance or after converting to it."""

import math

from voicereport.columns import Row, number

USUAL_CM = 30  # DSI is defined there, and a level with no distance is taken to be from there
# Ours. Nearer, the mouth is no point; further, the room adds to the level. Between, it falls with the distance.
CONVERTED_CM = (5, 60)
WEIGHTING, DISTANCE = "spl_weighting", "spl_distance_cm"


def moved_db(from_cm: float, to_cm: float) -> float:
    """Return what a level gains between two distances; NaN if that is not known."""
    if from_cm == to_cm:
        return 0
    is_converted = all(CONVERTED_CM[0] <= each <= CONVERTED_CM[1] for each in (from_cm, to_cm))
    return 20 * math.log10(from_cm / to_cm) if is_converted else math.nan


def distance_in(row: Row) -> float:
    return number(row.get(DISTANCE)) if number(row.get(DISTANCE)) > 0 else USUAL_CM


def weighting_in(row: Row) -> str:
    return str(row.get(WEIGHTING) or "C").upper()


def conversion_db(row: Row, like: Row) -> float:
    """Return what the row's levels gain as they would be in the other; NaN if they cannot be converted."""
    return moved_db(distance_in(row), distance_in(like)) if weighting_in(row) == weighting_in(like) else math.nan
