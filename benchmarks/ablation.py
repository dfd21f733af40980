"""What each stage and rule of the default methods earns: `python benchmarks/ablation.py CORPORA 2> tables.md`.

Each is switched off in turn, and scored on speakers and rooms that its constants were not chosen on.
"""

import multiprocessing
import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

import numpy as np
from tables import table
from trials import Scores, Trial, cycle_scores, pitch_scores, rare_voice_trials, speech_trials, vowel_trials

from voicereport.analyzers.cycles import agreement, alignment, cycle_walk, matched
from voicereport.analyzers.pitch import auto_pitch, octaves
from voicereport.dsp.lpc import Whitened
from voicereport.measures import intervals, noise_floor

Change = tuple[object, str, object]  # a module, one of its names, and what takes its place
NEVER = 1e9


def _unwhitened(waveform: np.ndarray, _chain: object) -> Whitened:
    return Whitened(waveform, np.ones((1, 1), np.float32), matched.WHITENING_HOP)


def _in_both_passes(**given: float) -> list[Change]:
    return [(auto_pitch, name, getattr(auto_pitch, name)._replace(**given)) for name in ("SURVEY", "TRACK")]


CYCLE_STAGES: dict[str, list[Change]] = {
    "the trend of the pitch": [(matched, "TREND_HALF_WIDTH_S", 0)],
    "dropping marks in the ringing": [(matched, "RINGING_SHARE", 0)],
    "whitening": [(matched, "_whitened", _unwhitened)],
    "the walk": [(matched, "walk_along", lambda guide, residual, picked: picked)],
    "its low-pass filter": [(matched, "butterworth", lambda signal, *_, **__: signal)],
    "its steadiness": [(cycle_walk, "STEADINESS", 0)],
    "sparing irregular runs": [(cycle_walk, "IRREGULAR_CHANGE", NEVER)],
    "the shift onto the closures": [(cycle_walk, "_onto_closures", lambda residual, walked, periods: walked)],
    "the third pass": [(alignment, "BEST_SNRS", alignment.BEST_SNRS[:2])],
    "the test of significance": [(agreement, "SIGNIFICANCE", 0)],
    "smoothing the noise": [(agreement, "_smoothed", lambda spectra: spectra)],
    "the absorbed noise": [(alignment, "_with_absorbed_noise", lambda agreement, *_, **__: agreement.noise)],
    "the amplitude's best SNR": [(alignment, "AMPLITUDE_BEST_SNR", NEVER)],
    "the closed phase's noise": [(alignment, "_closed_phase_noise", lambda *_: NEVER)],
    "the falling noise": [(alignment, "_falling_noise", lambda noise, gains: noise)],
    "the echoes' discount": [(alignment, "ECHO_DISCOUNT", 0)],
    "the echoes' share of shimmer": [(alignment, "ECHO_SHARE", 0)],
    "taking out the floors": [(noise_floor, "LARGEST_NOISE_SHARE", 0)],
    "drowned pairs": [(noise_floor, "BURST", NEVER)],
    "unsure pairs": [(noise_floor, "UNSURE_CHANGE", NEVER)],
    "interval: the echoes' error": [(intervals, "ECHO_ERROR", 0)],
    "interval: the floor's error": [(intervals, "FLOOR_ERROR", 0)],
    "interval: the floor's range": [(intervals, "LEAST_FLOOR", 1), (intervals, "LARGEST_FLOOR", 1)],
    "interval: hidden jitter": [(intervals, "HIDDEN_JITTER_PCT", 0), (intervals, "HIDDEN_FACTOR", 1)],
    "interval: more if irregular": [(intervals, "HIDDEN_FACTOR_IF_IRREGULAR", intervals.HIDDEN_FACTOR)],
    "flag: strong echoes": [(intervals, "STRONG_ECHOES", NEVER)],
}
PITCH_STAGES: dict[str, list[Change]] = {
    "the residual": [(auto_pitch, "VIEW_WEIGHTS", (0.7, 0, 0.3))],
    "the envelope": [(auto_pitch, "VIEW_WEIGHTS", (0.4, 0.6, 0))],
    "fractions of the period": _in_both_passes(fraction_cost=0),
    "the gain for a higher octave": _in_both_passes(octave_gain=0),
    "the cost of quiet frames": [(auto_pitch, "QUIET_COST", auto_pitch.LOUD_GAIN)],
    "the gain for loud frames": [(auto_pitch, "LOUD_GAIN", 0)],
    "the cost of straying": [(auto_pitch, "STRAY_COST", 0)],
    "the fitted range": [(auto_pitch, "RANGE_BELOW", 0), (auto_pitch, "RANGE_ABOVE", NEVER)],
    "the ringing after a run": [(auto_pitch, "RINGING_HZ", NEVER)],
    "lone tones": [(auto_pitch, "TONE_CORRELATION", NEVER)],
    "stretches an octave high": [(octaves, "SUSPECT", NEVER)],
    "stretches of paired pulses": [(octaves, "FIRM_CORRELATION", NEVER)],
}

_work: list[Callable[[], Scores]] = []  # forked workers share the trials' sound, which is too much to send


def _do(at: int) -> Scores:
    return _work[at]()


def scores_under(
    variants: Mapping[str, list[Change]], score: Callable[[list[Trial]], Scores], trials: list[Trial]
) -> tuple[Scores, dict[str, Scores]]:
    """Return the scores of the code as it is, and those under each variant."""

    def changed(changes: list[Change]) -> Scores:
        with ExitStack() as stack:
            for change in changes:
                stack.enter_context(mock.patch.object(*change))
            return score(trials)

    as_it_is = score(trials)  # which also finds the tracks that the variants share
    _work[:] = [lambda changes=changes: changed(changes) for changes in variants.values()]
    with multiprocessing.get_context("fork").Pool() as pool:
        return as_it_is, dict(zip(variants, pool.map(_do, range(len(_work)), 1), strict=True))


def print_losses(title: str, as_it_is: Scores, others: Mapping[str, Scores]) -> None:
    """A loss that is greater than the noise between draws is bold."""
    noise = {name: draws.std(ddof=1) for name, draws in as_it_is.items()}

    def cell(name: str, draws: np.ndarray) -> str:
        loss = float(np.mean(draws - as_it_is[name]))
        text = f"{loss:+.1f}" if abs(loss) >= 0.05 else ""
        return f"**{text}**" if text and loss > noise[name] > 1e-9 else text

    rows = [
        ["as it is", *(f"{draws.mean():.1f}" for draws in as_it_is.values())],
        ["noise between draws", *(f"{each:.1f}" if each > 1e-9 else "" for each in noise.values())],
        *([stage, *map(cell, scores, scores.values())] for stage, scores in others.items()),
    ]
    table(title, ["without", *as_it_is], rows)


def main(corpora: Path) -> None:
    vowels = list(vowel_trials(corpora))
    print_losses("Cycles, intervals and flags", *scores_under(CYCLE_STAGES, cycle_scores, vowels))
    voices = [*vowels, *speech_trials(corpora), *rare_voice_trials(corpora)]
    print_losses("Pitch", *scores_under(PITCH_STAGES, pitch_scores, voices))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
