"""Timing cycles against their neighbours. The method and constants are ours; it extends Liljencrants' appendix.

1. A window around each mark is transformed.
2. The template is the mean of the neighbouring cycles, without the cycle itself.
3. Each frequency is weighted by how well the cycles agree there.
4. The delay that best fits the weighted template moves the mark, and the steps are repeated.

The weights also say how far noise alone would move each mark. Places are in samples.
"""

from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.chaining import Chain
from voicereport.dsp.frames import blocks
from voicereport.model import Floats, Samples

BEFORE, AFTER = 0.17, 0.5  # periods of window on each side of the mark
TAPER = 0.9  # of each side
TEMPLATE_REACH = 5  # cycles on each side
NOISE_REACH = 40
PASSES = 3
SHIMMER_LEAK = 2.0  # a change of size moves the phase too, through the ringing of the cycle before
LARGEST_MOVE = 0.3  # periods, in one pass
SIGNIFICANCE = 2  # a frequency counts once the template has this many times the power that noise would give it
BEST_SNR, FIRST_BEST_SNR = 10000, 10  # no frequency counts as cleaner; in the first pass, bad marks pass for noise
NOISE_SHARE = 0.82  # of the disagreement between cycles, the part that moves marks as independent noise would


class Alignment(NamedTuple):
    places: Floats
    deviations: Floats  # the standard error of each place
    sizes: Floats  # of each cycle along its template


def align(samples: Samples, chain: Chain) -> Alignment:
    result = np.empty((3, chain.places.size))
    size = max(32, 1 << int((BEFORE + AFTER) * chain.periods.max(initial=0) + 5).bit_length())
    recipe = {
        "before": BEFORE,
        "after": AFTER,
        "taper": TAPER,
        "largest_move": LARGEST_MOVE,
        "significance": SIGNIFICANCE,
        "shimmer_leak": SHIMMER_LEAK,
        "template_reach": TEMPLATE_REACH,
        "noise_reach": NOISE_REACH,
    }
    margin = PASSES * (TEMPLATE_REACH + NOISE_REACH)  # no cycle further away can move a mark
    for block in blocks(chain.places.size, 64):
        start = max(block.start - margin, 0)
        places, periods, runs = chain.take(slice(start, block.stop + margin))
        for done in range(PASSES):
            found = kernels.alignment.one_pass(
                samples, places, periods, runs, size, recipe | {"best_snr": BEST_SNR if done else FIRST_BEST_SNR}
            )
            places = found[0]
        result[:, block] = found[:, block.start - start : block.stop - start]
    return Alignment(result[0], NOISE_SHARE * result[1], result[2])
