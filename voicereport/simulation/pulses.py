"""The pulse trains of the SFF paper's Figures 5 and 6: every other pulse is weakened, or moved, more and more."""

from typing import Annotated, ClassVar, Literal

import numpy as np

from voicereport.columns import Column
from voicereport.settings import Settings, between, means
from voicereport.simulation.sound import PEAK, Simulation

LARGEST_SHIFT = 0.5  # of a period, at a depth of 1


class PulseSettings(Settings, frozen=True):
    """`simulate --method pulses`."""

    section: ClassVar[str] = "pulses"
    modulation: Annotated[Literal["am", "fm"], means("Weaken every other pulse, or move it earlier")] = "am"
    f0_hz: Annotated[float, between(20, 1000, "Pulse rate")] = 160
    start_depth: Annotated[float, between(0, 1, "At the start; 1 removes the pulse, or moves it half a period")] = 0
    end_depth: Annotated[float, between(0, 1, "At the end")] = 1
    duration_s: Annotated[float, between(0.1, 60, "Length")] = 1
    rate_hz: Annotated[int, between(8000, 96000, "Sample rate; pulses lie on samples")] = 8000


SUMMARY = (
    Column("f0_hz", "F0", "The pulse rate, as set.", 2, "F0"),
    Column("pulses", "Pulses", "How many there are.", 0, "Pulses"),
)


def synthesise(settings: PulseSettings) -> Simulation:
    number = np.arange(int(settings.duration_s * settings.f0_hz))
    depth = np.linspace(settings.start_depth, settings.end_depth, number.size) * (number % 2)
    shifts, heights = (0 * depth, 1 - depth) if settings.modulation == "am" else (LARGEST_SHIFT * depth, 1 + 0 * depth)
    places = np.rint((number + 0.5 - shifts) * settings.rate_hz / settings.f0_hz).astype(np.intp)[heights > 0]
    sound = np.zeros(round(settings.duration_s * settings.rate_hz))
    sound[places] = -PEAK * heights[heights > 0]  # negative, like a closure
    return Simulation(
        sound, settings.rate_hz, {"f0_hz": float(settings.f0_hz), "pulses": places.size}, places / settings.rate_hz
    )
