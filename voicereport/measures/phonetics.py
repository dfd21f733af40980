"""The medians of a phonetician's measures: formants, the harmonics that are corrected for them, and the glottal flow.

The frames of `voicereport formants` have the same columns.
"""

import math
from typing import TYPE_CHECKING, Annotated, ClassVar

import numpy as np

from voicereport.columns import Shown
from voicereport.dsp import stats
from voicereport.findings.finding import Finding, finding
from voicereport.measures.measure import Basis, Measure
from voicereport.model import Floats, FormantTrack, Span

if TYPE_CHECKING:
    from voicereport.analyzers.formants.flow import FlowPulses
    from voicereport.analyzers.formants.harmonic_levels import HarmonicLevels

LEAST_SHARE = 0.5  # ours: of the frames or cycles must have a value; fewer do not speak for the whole
NEAR_F1 = "H1* and H2* are unsure where a harmonic lies near F1, as in a high voice's [i] or [u]."
PHASE = "NAQ and the quasi-open quotient need a close microphone that keeps the bass, and little echo."


class Formants(Measure, frozen=True):
    name: ClassVar[str] = "formants"
    title: ClassVar[str] = "Formants"
    f1_hz: Annotated[float, Shown("F1", "The first formant: the lowest resonance of the vocal tract.", 0, "F1")] = (
        math.nan
    )
    f2_hz: Annotated[float, Shown("F2", "The second formant.", 0, "F2")] = math.nan
    f3_hz: Annotated[float, Shown("F3", "The third formant.", 0)] = math.nan
    f4_hz: Annotated[float, Shown("F4", "The fourth formant.", 0)] = math.nan
    b1_hz: Annotated[float, Shown("B1", "The bandwidth of F1, which is far less sure than its frequency.", 0)] = (
        math.nan
    )
    b2_hz: Annotated[float, Shown("B2", "The bandwidth of F2.", 0)] = math.nan
    b3_hz: Annotated[float, Shown("B3", "The bandwidth of F3.", 0)] = math.nan
    b4_hz: Annotated[float, Shown("B4", "The bandwidth of F4.", 0)] = math.nan


class Harmonics(Measure, frozen=True):
    name: ClassVar[str] = "harmonics"
    title: ClassVar[str] = "Harmonics"
    h1_h2_db: Annotated[float, Shown("H1-H2", "The first harmonic's level over the second's, as measured.", 1)] = (
        math.nan
    )
    h1c_h2c_db: Annotated[float, Shown("H1*-H2*", "The same, corrected for F1 and F2.", 1, "H1*-H2*", NEAR_F1)] = (
        math.nan
    )
    h2c_h4c_db: Annotated[float, Shown("H2*-H4*", "The second harmonic over the fourth, corrected likewise.", 1)] = (
        math.nan
    )
    h1c_a1c_db: Annotated[float, Shown("H1*-A1*", "The first over the strongest near F1, corrected likewise.", 1)] = (
        math.nan
    )
    h1c_a2c_db: Annotated[float, Shown("H1*-A2*", "The first over the strongest near F2, corrected likewise.", 1)] = (
        math.nan
    )
    h1c_a3c_db: Annotated[
        float, Shown("H1*-A3*", "The first over the strongest near F3, which is corrected for F3 too.", 1)
    ] = math.nan
    shr: Annotated[
        float, Shown("SHR", "The subharmonic-to-harmonic ratio: 0 for a regular voice, 1 for a fully doubled one.", 2)
    ] = math.nan


class Flow(Measure, frozen=True):
    name: ClassVar[str] = "flow"
    title: ClassVar[str] = "Glottal flow"
    rests_on: ClassVar[Basis] = Basis.CYCLES
    naq: Annotated[
        float,
        Shown("NAQ", "The normalised amplitude quotient: low in a pressed voice, high in a breathy one.", 3, "", PHASE),
    ] = math.nan
    qoq: Annotated[
        float, Shown("Quasi-open quotient", "The share of the period in which the flow is above half its height.", 2)
    ] = math.nan


def formant_arrays(track: FormantTrack) -> dict[str, Floats]:
    """Return the frames' values, by the names of the columns of `Formants`."""
    return dict(zip(Formants.__struct_fields__, [*track.centres_hz.T, *track.bandwidths_hz.T], strict=True))


def harmonic_arrays(levels: "HarmonicLevels", subharmonic_ratios: Floats) -> dict[str, Floats]:
    """Return the frames' values, by the names of the columns of `Harmonics`."""
    return {name: values for name, values in vars(levels).items() if name != "times"} | {"shr": subharmonic_ratios}


def formants_within(track: FormantTrack, span: Span) -> Formants:
    return Formants(**_medians(formant_arrays(track), track.times, span))


def harmonics_within(levels: "HarmonicLevels", subharmonic_ratios: Floats, span: Span) -> Harmonics:
    return Harmonics(**_medians(harmonic_arrays(levels, subharmonic_ratios), levels.times, span))


def flow_within(pulses: "FlowPulses", span: Span) -> Flow:
    return Flow(**_medians({"naq": pulses.naq, "qoq": pulses.qoq}, pulses.times, span))


def check_formants(is_telephone: bool) -> Finding | None:
    return finding("narrow_band", "formants") if is_telephone else None


def _medians(arrays: dict[str, Floats], times: Floats, span: Span) -> dict[str, float]:
    inside = span.holds(times)
    least = LEAST_SHARE * inside.sum()
    return {
        name: stats.median(values[inside]) if np.isfinite(values[inside]).sum() >= least else math.nan
        for name, values in arrays.items()
    }
