"""Tunes the constants of the default cycles: `python benchmarks/tuning.py CORPORA [NAME...] 2> table.md`.

Each constant, or each that is named, is tried lower and higher on the tuning speakers and rooms. A value that does
better there by more than the noise between draws is then scored on the others. Change the code only if it is confirmed.
"""

import sys
from pathlib import Path

from ablation import Change, scores_under
from tables import table
from trials import Scores, cycle_scores, vowel_trials

from voicereport.analyzers.cycles import agreement, alignment, cycle_walk, matched
from voicereport.measures import noise_floor

FACTORS = (0.7, 1.4)
ERRORS = ("jitter, EGG", "jitter, synthetic", "shimmer, rooms", "shimmer, synthetic")
CONSTANTS = {
    matched: "TREND_HALF_WIDTH_S WHITENING_ORDER WHITENING_FLOOR WALK_BAND_HZ",
    cycle_walk: "WINDOW_LEAD STEADINESS IRREGULAR_CHANGE EDGE_BLUR PHASE_STEP_COST SHIFT_HALF_WIDTH",
    agreement: "TEMPLATE_HALF_WIDTH POOL_HALF_WIDTH SIGNIFICANCE",
    alignment: "LARGEST_MOVE TIMING_NOISE_SHARE AMPLITUDE_BEST_SNR LEAKAGE RIPPLE ECHO_DISCOUNT ECHO_SHARE",
    noise_floor: "CALMEST UNSURE_CHANGE BURST DROWNED_SHARE",
}


def variants_of(wanted: list[str]) -> dict[str, list[Change]]:
    variants = {}
    for module, names in CONSTANTS.items():
        for name in (name for name in names.split() if name in wanted or not wanted):
            now = getattr(module, name)
            for value in (round(now * factor) if isinstance(now, int) else now * factor for factor in FACTORS):
                variants[f"`{name}` from {now:g} to {value:g}"] = [(module, name, value)]
    return variants


def gain_in_noise(as_it_is: Scores, changed: Scores) -> float:
    """Return how far the mean of the errors falls, as a multiple of its noise between draws."""
    before, after = (sum(scores[name] for name in ERRORS) for scores in (as_it_is, changed))
    return float((before - after).mean() / before.std(ddof=1))


def main(corpora: Path, wanted: list[str]) -> None:
    variants = variants_of(wanted)
    as_it_is, tried = scores_under(variants, cycle_scores, list(vowel_trials(corpora, is_tuning=True)))
    gains = {name: gain_in_noise(as_it_is, scores) for name, scores in tried.items()}
    better = {name: variants[name] for name, gain in gains.items() if gain > 1}
    confirmed = {}
    if better:
        as_it_is, tried = scores_under(better, cycle_scores, list(vowel_trials(corpora)))
        confirmed = {name: gain_in_noise(as_it_is, scores) for name, scores in tried.items()}
    rows = [[name, gain, confirmed.get(name, "")] for name, gain in sorted(gains.items(), key=lambda each: -each[1])]
    table("Gains, as multiples of the noise between draws", ["change", "tuning speakers", "the others"], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
