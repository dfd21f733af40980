"""Open quotient from the microphone, only where it can be had. The method and its constants are ours.

The longer the glottis is open, the more the first harmonic stands over the second. That shows only in an open vowel,
whose first formant lies clear of both.
"""

import numpy as np

from voicereport.analyzers.closures.chaining import Chain
from voicereport.analyzers.closures.harmonics import first_over_second_db, harmonic_powers
from voicereport.analyzers.working import RATE_HZ, Excitation
from voicereport.model import Floats

HARMONICS = 20  # reach FORMANT_BAND_HZ in any but a creaky voice
FORMANT_BAND_HZ = 1200  # the centre of gravity under this, with 6 dB an octave added, stands for the first formant
OPEN_VOWEL_HZ = 580  # it lies above this in [a], and under it in [i] and [u]
F0_RANGE_HZ = (60, 400)  # of the voices that the line was fitted to
# From benchmarks/open_quotient.py.
LINE = (0.5539, 0.0077, 0.0048)  # Oq with equal harmonics; its rise for each dB in the residual, and in the waveform
LINE_MARGIN = 0.15  # on each side: holds the EGG's value in about 90 % of the [a] of speakers left out
USUAL_DB = (-10, 20)  # beyond these, a cue says more about the microphone or the room than about the voice


def estimate(excitation: Excitation, chain: Chain, powers: Floats) -> Floats:
    """Return the open quotient at each mark, or NaN. `powers` are those of the waveform's first HARMONICS."""
    return cues(excitation, chain, powers) @ LINE


def cues(excitation: Excitation, chain: Chain, powers: Floats) -> Floats:
    """A row for each mark, to be weighted by LINE; NaN outside open vowels."""
    frequencies = RATE_HZ / chain.periods[:, None] * np.arange(1, HARMONICS + 1)
    weights = powers * frequencies**2 * (frequencies < FORMANT_BAND_HZ)
    is_open = (weights * frequencies).sum(1) > OPEN_VOWEL_HZ * weights.sum(1)
    is_open &= (frequencies[:, 0] >= F0_RANGE_HZ[0]) & (frequencies[:, 0] <= F0_RANGE_HZ[1])
    balances = [first_over_second_db(each) for each in (harmonic_powers(excitation.residual, chain, 2), powers)]
    return np.where(is_open[:, None], np.column_stack([np.ones(is_open.size), *np.clip(balances, *USUAL_DB)]), np.nan)
