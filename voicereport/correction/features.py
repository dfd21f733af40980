"""The model's inputs: a few hundred numbers that describe the speech, the vowel and the indices."""

from typing import NamedTuple

import numpy as np

from voicereport.correction import levels, spectra
from voicereport.correction.evidence import Evidence, IndexEvidence, SpeechEvidence, TaskFrames, VowelEvidence
from voicereport.correction.levels import Features, mean_of, quantiles
from voicereport.dsp import stats
from voicereport.model import Cycles, Floats, Samples, Signal

FEATURES_VERSION = 1  # raise it with any change to what these modules compute, and rebuild the model
USUAL_F0_HZ = 150  # stands in where a vowel has none
F0_RANGE_HZ = (50, 1000)


class Inputs(NamedTuple):
    """Each is empty if there is no such evidence. Within them, NaN is a value that the recording does not show."""

    speech: Features
    vowel: Features
    indices: Features


def inputs_of(evidence: Evidence) -> Inputs:
    vowels, speech, indices = evidence
    places = [each.surroundings for each in vowels] + (speech.surroundings if speech else [])
    powers = {signal: levels.powers_of(signal) for signal in {each.signal for each in places}}
    takes = [_of_vowel(each, powers) for each in vowels]
    return Inputs(
        speech=_of_speech(speech, powers) if speech else {},
        vowel={name: _mean_of_known([take[name] for take in takes]) for name in takes[0]} if takes else {},
        indices=_of_indices(indices) if indices else {},
    )


def _of_speech(speech: SpeechEvidence, powers: dict[Signal, Samples]) -> Features:
    frames = speech.frames
    by_level = np.array_split(np.argsort(frames.level_db, kind="stable"), 5)
    is_voiced = np.isfinite(frames.f0_hz)
    return (
        levels.speech_level_features(levels.levels_of(speech.surroundings, powers))
        | spectra.ripple_features(speech.surroundings)
        | _of_frames(frames)
        | {
            "prominence_by_level": np.array([stats.mean(frames.prominence_db[own]) for own in by_level]),
            "voicing_by_level": np.concatenate([mean_of(is_voiced[own].astype(float)) for own in by_level]),
            "lossy": np.array([float(speech.is_lossy)]),
        }
    )


def _of_vowel(vowel: VowelEvidence, powers: dict[Signal, Samples]) -> Features:
    f0_hz = np.clip(np.nan_to_num(stats.median(vowel.frames.f0_hz), nan=USUAL_F0_HZ), *F0_RANGE_HZ)
    hnr_db = _as_decibels(vowel.correlations)
    return (
        levels.vowel_level_features(levels.levels_of([vowel.surroundings], powers))
        | spectra.harmonic_features(vowel.surroundings, float(f0_hz))
        | _of_frames(vowel.frames)
        | _of_cycles(vowel.cycles)
        | {
            "hnr": mean_of(hnr_db),
            "hnr_spread": quantiles(hnr_db, [0.1, 0.5, 0.9]),
            "hnr_flutter": mean_of(np.abs(np.diff(hnr_db))),
            "lossy": np.array([float(vowel.is_lossy)]),
        }
    )


def _of_indices(indices: IndexEvidence) -> Features:
    return {"avqi": np.array([indices.avqi]), "abi": np.array([indices.abi]), "parts": np.array(indices.components)}


def _of_frames(frames: TaskFrames) -> Features:
    is_voiced = np.isfinite(frames.f0_hz)
    prominence_db = _known(frames.prominence_db)
    pitch_st = 12 * np.log2(frames.f0_hz / 100)
    middle_st = stats.median(pitch_st)
    steps_st = _known(np.abs(np.diff(pitch_st)))
    return {
        "cpps": mean_of(prominence_db),
        "prominence": quantiles(prominence_db, [0.1, 0.3, 0.5, 0.7, 0.9, 0.98]),
        "voiced_prominence": mean_of(_known(frames.prominence_db[is_voiced])),
        "prominence_flutter": mean_of(np.abs(prominence_db[3:] - prominence_db[:-3])),
        "strength": quantiles(_as_decibels(frames.strength[is_voiced]), [0.15, 0.5, 0.85, 0.97]),
        "voiced": mean_of(is_voiced.astype(float)),
        "pitch": np.array([middle_st]),
        "pitch_spread": np.log(quantiles(_known(np.abs(pitch_st - middle_st)), [0.5, 0.9]) + 0.02),
        "pitch_steps": np.log(quantiles(steps_st, [0.25, 0.5, 0.9]) + 0.005),
        "length": np.log([frames.f0_hz.size + 1.0]),
    }


def _of_cycles(cycles: Cycles) -> Features:
    def typical(values: Floats | None, least: float) -> Floats:
        return np.log(quantiles(_known(np.zeros(0) if values is None else values), [0.25, 0.5, 0.9]).clip(0) + least)

    periods = cycles.periods
    amplitudes = cycles.amplitudes.clip(1e-12)
    return {
        "jitter": typical(np.abs(np.diff(np.log(periods))), 3e-4),
        "shimmer": typical(np.abs(np.diff(np.log(amplitudes))), 1e-3),
        "timing_doubt": typical(cycles.timing_sd_s, 1e-7),
        "size_doubt": typical(cycles.amplitude_sd, 1e-4),
        "cycle_echoes": typical(cycles.echoes, 0.05),
        "cycle_residuals": typical(cycles.residual_shares, 1e-4),
    }


def _as_decibels(correlations: Floats) -> Floats:
    shares = _known(correlations).clip(0.05, 0.99999)
    return 10 * np.log10(shares / (1 - shares))


def _known(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def _mean_of_known(rows: list[Floats]) -> Floats:
    if len(rows) == 1:
        return rows[0]
    counts = np.isfinite(rows).sum(0)
    return np.where(counts, np.nansum(rows, 0) / counts.clip(1), np.nan)
