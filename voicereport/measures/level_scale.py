"""When two sound levels can be compared: with one weighting, and at one distance or after converting to it."""

import math

import msgspec

from voicereport.model import Calibration

USUAL_CM = 30  # DSI is defined there, and a level with no distance is taken to be from there
# Ours. Nearer, the mouth is no point; further, the room adds to the level. Between, it falls with the distance.
CONVERTED_CM = (5, 60)


def moved_db(from_cm: float, to_cm: float) -> float:
    """Return what a level gains between two distances; NaN if that is not known."""
    if from_cm == to_cm:
        return 0
    is_converted = all(CONVERTED_CM[0] <= each <= CONVERTED_CM[1] for each in (from_cm, to_cm))
    return 20 * math.log10(from_cm / to_cm) if is_converted else math.nan


class LevelScale(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """How sound levels were taken."""

    spl_weighting: str
    spl_distance_cm: float

    @staticmethod
    def of(weighting: str | None, distance_cm: float | None) -> "LevelScale":
        """Fill in what the user has not said."""
        return LevelScale((weighting or "C").upper(), distance_cm if distance_cm and distance_cm > 0 else USUAL_CM)

    @staticmethod
    def under(calibration: Calibration | None) -> "LevelScale":
        return (
            LevelScale.of(calibration.weighting, calibration.distance_cm) if calibration else LevelScale.of(None, None)
        )

    def gain_db(self, to: "LevelScale") -> float:
        """Return what a level gains on the other scale; NaN if it cannot be converted."""
        return (
            moved_db(self.spl_distance_cm, to.spl_distance_cm) if self.spl_weighting == to.spl_weighting else math.nan
        )
