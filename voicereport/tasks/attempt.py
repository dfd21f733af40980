"""One try at a task such as the softest voice: its pitch, its level and its length. The rules are ours."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.uncut import Take
from voicereport.analyzers import span
from voicereport.analyzers.parts.choice import extent_of
from voicereport.audio.load import cut
from voicereport.dsp import stats
from voicereport.dsp.filters import butterworth, moving_max, moving_mean, moving_median
from voicereport.dsp.frames import block_power, decibels, nearest_index, runs
from voicereport.dsp.weighting import STEP_S, weighted_powers
from voicereport.measures.background import MAINS_LINES_HZ
from voicereport.model import Calibration, Floats, Mask, PitchTrack, Signal, Span
from voicereport.tasks.breath import voiced_breaths

MARGIN_S = 0.1  # around an attempt, for the tracker's windows
LEVEL_REACH_S = 0.1  # on each side: a voice is brought to one level over this time, so that its faint end is tracked
MOST_GAIN_DB = 30
LEAP_ST = 1.0  # from one frame to the next, which ends a smooth stretch
SMOOTH_S = 0.15  # a pitch counts only in a smooth stretch this long,
STRAY_S = 0.02  # and as the median over this time on each side
LEAST_STRENGTH = 0.6  # of the stretch's correlation; under it, it is a rattle and no tone
WHISTLE_HZ = 900  # above this, the pitch is read from the sound at half its speed,
BELOW_WHISTLE_HZ = 550  # if the sound under this
BELOW_WHISTLE_DB = -20  # is this much weaker than all of it: else it is a formant that rings
FRY_HZ = 90  # a stretch under this is fry, if it is irregular or the pitch drops into it;
FRY_STEP_ST = 0.25  # one that is both is fry at any pitch. This is the usual step of an irregular track,
FRY_DROP_ST = 5  # this is a drop,
FRY_GAP_S = 0.5  # and it takes no longer than this
MAINS_TOLERANCE = 0.015  # of a pitch that may be the mains' buzz
STILL_DB = 1  # between the quartiles of a buzz's level,
BUZZ_DB = 5  # which is this far under the voice
GLIDED_ST = 3  # a pitch beside it that is nearer than this shows it to be the voice
VOICED_SHARE = 0.9  # of a second, for the softest and the loudest
SHORTEST_S = 0.5  # will do, if no voice lasts a second
EDGE_S = 0.02  # at an end of a file: if the voice is still within
EDGE_DB = 10  # this of its usual level there, it was cut off


class Attempt:
    def __init__(self, take: Take) -> None:
        self.whole = take.uncut.whole
        extent = extent_of(take.parts)
        self.window = Span(max(extent.start_s - MARGIN_S, 0), extent.end_s + MARGIN_S)

    @cached_property
    def analysis(self) -> Analysis:
        return Analysis(cut(self.whole.recording, self.window), self.whole.pipeline)

    @cached_property
    def pitch(self) -> PitchTrack:
        """Unvoiced wherever the pitch is not a smooth tone, and in fry."""
        pitch = self._any_pitch
        f0 = moving_median(np.nan_to_num(pitch.f0_hz), 2)
        result = np.full(pitch.times.size, np.nan)
        semitones = 12 * np.log2(f0 + 1)
        leaps = np.flatnonzero(np.abs(np.diff(semitones)) > LEAP_ST) + 1
        stretches = [
            slice(start, stop)
            for start, stop in pairwise([0, *leaps.tolist(), f0.size])
            if (stop - start) * pitch.step_s >= SMOOTH_S and f0[start]
            if stats.median(pitch.strength[start:stop]) >= LEAST_STRENGTH
        ]
        for own in stretches:
            if not _is_fry(own, stretches, f0, pitch.step_s):
                result[own] = moving_median(f0[own], round(STRAY_S / pitch.step_s))
        return replace(pitch, f0_hz=result)

    @cached_property
    def breaths(self) -> list[Span]:
        """The spans of voice on one breath, in the time of the whole recording."""
        pitch = self._any_pitch
        found = voiced_breaths(pitch.voiced, self._levels_db, pitch.step_s)
        return [each.shifted(self.window.start_s) for each in found]

    def is_cut_off(self, breath: Span) -> bool:
        """Tell whether the recording starts or ends in its voice."""
        levels = self.whole.levels
        size = round(EDGE_S / span.STEP_S)
        usual_db = stats.median(levels[round(breath.start_s / span.STEP_S) : round(breath.end_s / span.STEP_S)])
        ends = (breath.start_s, levels[:size]), (self.whole.recording.length_s - breath.end_s, levels[-size:])
        return any(gap_s < MARGIN_S and stats.mean(own) > usual_db - EDGE_DB for gap_s, own in ends)

    def profile(self, calibration: Calibration) -> tuple[Floats, Floats]:
        """F0 and level, every STEP_S. F0 is NaN where there is no tone."""
        times, powers = weighted_powers(self.analysis.voice, calibration.weighting)
        f0 = np.interp(times, self.pitch.times, self.pitch.f0_hz) if self.pitch.times.size else times * np.nan
        return f0, decibels(powers) + calibration.offset_db

    def voiced_seconds(self, calibration: Calibration) -> Floats:
        """Return the equivalent level of each second that is voiced."""
        f0, levels = self.profile(calibration)
        voiced = np.isfinite(f0)
        for length_s in (1, SHORTEST_S):
            window = np.ones(round(length_s / STEP_S))
            if voiced.size >= window.size:
                counts, sums = (np.convolve(each, window, "valid") for each in (voiced, voiced * 10 ** (levels / 10)))
                if (enough := counts >= VOICED_SHARE * window.size).any():
                    return decibels(sums[enough] / counts[enough])
        return np.zeros(0)

    @cached_property
    def _any_pitch(self) -> PitchTrack:
        """Track the pitch up to twice the tracker's ceiling, and without the mains' buzz."""
        f0, strength = self._usual_pitch.f0_hz, self._usual_pitch.strength
        is_high = self._has_no_bass
        if is_high.sum() * self._usual_pitch.step_s >= SMOOTH_S:
            slow = self._tracked(Signal(self.analysis.wide.samples, self.analysis.wide.rate // 2))
            at = nearest_index(2 * self._usual_pitch.times, slow.times)
            is_high = is_high & (2 * slow.f0_hz[at] > WHISTLE_HZ)
            f0 = np.where(is_high, 2 * slow.f0_hz[at], f0)
            strength = np.where(is_high, slow.strength[at], strength)
        return replace(self._usual_pitch, f0_hz=np.where(self._is_buzz(f0), np.nan, f0), strength=strength)

    @cached_property
    def _usual_pitch(self) -> PitchTrack:
        return self._tracked(self.analysis.narrow)

    def _tracked(self, sound: Signal) -> PitchTrack:
        return Analysis(replace(self.analysis.recording, voice=_levelled(sound)), self.analysis.pipeline).auto_pitch

    @cached_property
    def _levels_db(self) -> Floats:
        return self._at_frames(self.analysis.levels)

    @cached_property
    def _has_no_bass(self) -> Mask:
        bass = butterworth(self.analysis.narrow, BELOW_WHISTLE_HZ, high=False, order=4)
        return self._at_frames(span.levels(bass)) < self._levels_db + BELOW_WHISTLE_DB

    def _at_frames(self, levels: Floats) -> Floats:
        at = (self._usual_pitch.times / span.STEP_S).astype(np.intp)
        return levels.take(at, mode="clip") if levels.size else np.zeros(at.size)

    def _is_buzz(self, f0_hz: Floats) -> Mask:
        """A sound at the mains' pitch whose level stands still, and which a louder voice does not glide into."""
        step_s = self._usual_pitch.step_s
        is_buzz = np.zeros(f0_hz.size, bool)
        reach = round(LEVEL_REACH_S / step_s)
        levels_db = moving_mean(self._levels_db, reach // 2)
        is_mains = np.abs(f0_hz[:, None] / MAINS_LINES_HZ - 1).min(1) < MAINS_TOLERANCE
        voice_db = stats.quantile(levels_db[np.isfinite(f0_hz)], 0.95)
        for start, stop in runs(is_mains).tolist():
            low_db, high_db = np.quantile(levels_db[start:stop], [0.25, 0.75])
            beside = [at for at in (start - reach, stop + reach) if 0 <= at < f0_hz.size]
            is_glided_into = any(
                0 < abs(12 * np.log2(f0_hz[at] / f0_hz[start])) < GLIDED_ST and not is_mains[at] for at in beside
            )
            is_buzz[start:stop] = high_db - low_db < STILL_DB and high_db < voice_db - BUZZ_DB and not is_glided_into
        return is_buzz


def _is_fry(own: slice, stretches: list[slice], f0_hz: Floats, step_s: float) -> bool:
    gap = FRY_GAP_S / step_s
    highest_hz = f0_hz[own].max()
    beside_hz = [f0_hz[each.stop - 1] for each in stretches if 0 <= own.start - each.stop < gap]
    beside_hz += [f0_hz[each.start] for each in stretches if 0 <= each.start - own.stop < gap]
    is_dropped = any(12 * np.log2(each / highest_hz) > FRY_DROP_ST for each in beside_hz)
    is_irregular = stats.mean(np.abs(np.diff(12 * np.log2(f0_hz[own][::3])))) > FRY_STEP_ST
    return bool(sum([highest_hz < FRY_HZ, is_dropped, is_irregular]) >= 2)


def _levelled(sound: Signal) -> Signal:
    size = round(STEP_S * sound.rate)
    reach = round(LEVEL_REACH_S / STEP_S)
    powers = moving_mean(moving_max(block_power(sound.samples, size), reach), reach)
    if not powers.any():
        return sound
    gains = np.maximum(powers / powers.max(), 10 ** (-MOST_GAIN_DB / 10)) ** -0.5
    gains = np.interp(np.arange(sound.samples.size), size * (np.arange(gains.size) + 0.5), gains)
    return Signal((sound.samples * gains).astype(np.float32), sound.rate)
