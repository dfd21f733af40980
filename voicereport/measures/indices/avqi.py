"""The Acoustic Voice Quality Index (Maryn and others): a regression on six measures of `joined`.

Each measure is as Praat takes it, and every constant is the recipe's.
"""

import math
from typing import Annotated, ClassVar

import numpy as np
from msgspec.structs import astuple

from voicereport.analyzers.cycles import praat_pulses
from voicereport.analyzers.pitch import praat_pitch
from voicereport.analyzers.pitch.praat_pitch import PraatSettings
from voicereport.columns import Shown, Values
from voicereport.dsp.fourier import spectrum_of
from voicereport.dsp.frames import next_power_of_two
from voicereport.measures.harmonicity import hnr_of
from voicereport.measures.jitter import usable_periods
from voicereport.measures.shimmer import shimmer_of, usable_amplitudes
from voicereport.measures.spectrum import SLOPE_HZ, slope_and_tilt
from voicereport.model import Floats, Signal, Span

# The constant; the weights of the components in their order below; the scale; the offset.
FORMULAS = {
    "03.01": (4.152, (-0.177, -0.006, -0.037, 0.941, 0.01, 0.093), 2.8902, 0),
    "02.03": (3.295, (-0.111, -0.073, -0.213, 2.789, -0.032, 0.077), 2.208, 1.797),
}
LATEST = "03.01"


class AvqiComponents(Values, frozen=True):
    title: ClassVar[str] = "AVQI components"
    cpps_db: Annotated[float, Shown("CPPS", "CPPS of the speech and the vowel joined.", 2)] = math.nan
    hnr_db: Annotated[float, Shown("HNR", "HNR as in Praat's Voice report.", 2)] = math.nan
    shimmer_local_pct: Annotated[float, Shown("Shimmer, local", "Local shimmer of pulses from 50 to 400 Hz.", 2)] = (
        math.nan
    )
    shimmer_local_db: Annotated[float, Shown("Shimmer, local", "The same shimmer, in dB.", 3)] = math.nan
    slope_db: Annotated[float, Shown("Slope", "Mean power from 1 to 10 kHz over that below 1 kHz.", 2)] = math.nan
    tilt_db: Annotated[float, Shown("Tilt", "The same ratio on the spectrum's trend line.", 2)] = math.nan

    def index(self, version: str) -> float:
        constant, weights, scale, offset = FORMULAS[version]
        return (constant + float(np.dot(weights, astuple(self)))) * scale + offset


def avqi_components(joined: Signal, cpps_db: float) -> AvqiComponents:
    pitch = praat_pitch.track_pitch(joined, PraatSettings(floor_hz=50, ceiling_hz=400, correlation="ac"))
    periods = usable_periods(praat_pulses.find_cycles(joined, pitch), Span(0.0001, 0.02), 1.3)
    shimmer = shimmer_of(usable_amplitudes(periods, 1.6))
    slope_db, tilt_db = slope_and_tilt(long_term_spectrum(joined))
    return AvqiComponents(
        cpps_db=cpps_db,
        hnr_db=hnr_of(praat_pitch.track_pitch(joined, PraatSettings()).strength),
        shimmer_local_pct=shimmer.shimmer_local_pct,
        shimmer_local_db=shimmer.shimmer_local_db,
        slope_db=slope_db,
        tilt_db=tilt_db,
    )


def long_term_spectrum(signal: Signal) -> Floats:
    """Return the power in bands of 1 Hz, up to 10 kHz."""
    size = next_power_of_two(max(signal.samples.size, signal.rate))
    bin_hz = signal.rate / size
    spectrum = spectrum_of(signal.samples, size)[: math.ceil(SLOPE_HZ[-1] / bin_hz) + 2]
    above = np.cumsum(np.abs(spectrum[::-1]) ** 2, dtype=float)[::-1]
    edges_hz = bin_hz * (np.arange(spectrum.size) - 0.5)
    return -np.diff(np.interp(np.arange(SLOPE_HZ[-1] + 1), edges_hz, above))
