"""The harmonics-to-noise ratio, from each voiced frame's correlation at its period (Boersma 1993)."""

import numpy as np

from voicereport.columns import Column, Group, Row
from voicereport.dsp import stats
from voicereport.measures.measure import Measure
from voicereport.model import Floats, PitchTrack, Span

LIMIT = 1e-15  # keeps a frame within 150 dB either way (Praat's)


def hnr_of(correlations: Floats) -> float:
    bounded = np.clip(correlations, LIMIT, 1 - LIMIT)
    return stats.mean(10 * np.log10(bounded / (1 - bounded)))


def harmonicity(pitch: PitchTrack, span: Span) -> Row:
    return {"hnr_db": hnr_of(pitch.within(span).strength)}


HNR = Measure(
    Group("Noise", (Column("hnr_db", "HNR", "Mean of 10 log10(r / (1 - r)) over voiced frames.", 1, "HNR"),)),
    harmonicity,
)
