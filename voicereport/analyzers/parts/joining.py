"""From the scores of frames to parts."""

from bisect import bisect
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from voicereport import kernels
from voicereport.analyzers.parts.features import features_of
from voicereport.analyzers.parts.network import LABELS, Network, shipped_network
from voicereport.analyzers.parts.sound import OVER_BACKGROUND_DB, STEP_S, VOICED, Sound, sound_of
from voicereport.analyzers.span import LONGEST_BREAK_S
from voicereport.dsp import stats
from voicereport.dsp.filters import moving_max
from voicereport.model import VOWELS, Floats, Indices, Part, Signal, Span

WORST_SCORE = -4  # no frame counts more against a label
CHANGE_IN_SOUND = 24  # the cost of a change of label: six frames at their worst,
CHANGE_IN_PAUSE = 6  # and this in a pause
FULL_PAUSE_S = 0.2  # of this length
HELD_DIP_DB = 15  # a sustained sound pauses where it is this far under its strongest frame
HELD_HALF_WIDTH_S = 0.5  # within this time
BREATH_DB = 15  # another sound this far under the voice on both sides is a breath, or the room
SHORTEST_SOUND_S = 0.07  # a shorter one that stands alone is a click
SHORTEST_TAKE_S = 0.4  # a shorter vowel may be a syllable
SPEECH_PAUSE_S = 0.6  # a longer pause ends a stretch of speech
BREATH_S = 0.6  # a pause between two takes has room for a breath; in a shorter one, it is unsure which it is
FRAGMENT_S = 1.0  # a shorter piece is hardly a take of its own,
FRAGMENT_PAUSE_S = 1.0  # so it goes with the same vowel across a pause this long
UNBROKEN_S = 0.05  # and with any vowel across a pause this short: a sustained sound may drift
SURE_NAME = 0.6  # the least probability of a vowel's name,
SURELY_NO_A = 0.1  # unless that of an [a] is under this: a vowel with no name is measured as an [a]
SCORED_AT_ONCE = 10_000  # frames, which bounds the memory
FEATURE_HALF_WIDTH = 150  # frames: none further away bears on a frame's features


class _Piece(NamedTuple):
    label: str
    frames: Indices
    is_unsure: bool = False

    @property
    def length_s(self) -> float:
        return STEP_S * int(self.frames[-1] + 1 - self.frames[0])

    @property
    def is_sustained(self) -> bool:
        return self.label not in ("speech", "other")

    @property
    def is_brief(self) -> bool:
        return self.is_sustained and self.length_s < SHORTEST_TAKE_S

    def pause_until(self, later: "_Piece") -> float:
        return STEP_S * int(later.frames[0] - self.frames[-1] - 1)


def find_parts(narrow: Signal, network: Network | None = None) -> list[Part]:
    return parts_in(sound_of(narrow), narrow.duration_s, network)


def parts_in(sound: Sound, duration_s: float, network: Network | None = None) -> list[Part]:
    """Return the parts in order of time. Every sustained sound is called a vowel here; `glides` knows better."""
    if not sound.sounding.any():
        return []
    scores = _scores(sound, network or shipped_network())
    pieces = _without_syllables(_without_background(_labelled(sound, scores), sound))
    return _without_breaths([_part(piece, sound, scores, duration_s) for piece in _joined(pieces)])


def _scores(sound: Sound, network: Network) -> Floats:
    scores = np.zeros((sound.levels.size, len(LABELS)))
    for start in range(0, len(scores), SCORED_AT_ONCE):
        first = max(start - FEATURE_HALF_WIDTH, 0)
        part = sound.part(slice(first, start + SCORED_AT_ONCE + FEATURE_HALF_WIDTH))
        if (at := first + np.flatnonzero(part.sounding)).size:
            scores[at[at >= start]] = network.scores(features_of(part))[at >= start]
    return scores


def _labelled(sound: Sound, scores: Floats) -> list[_Piece]:
    """Stretches of one label with no long pause."""
    frames = np.flatnonzero(sound.sounding)
    pauses = STEP_S * (np.diff(frames, prepend=frames[0] - 1) - 1)
    costs = np.interp(pauses, (0, FULL_PAUSE_S), (CHANGE_IN_SOUND, CHANGE_IN_PAUSE)) * (pauses < FRAGMENT_PAUSE_S)
    labels = kernels.viterbi.best_labels(np.maximum(scores[frames], WORST_SCORE), costs)
    edges = np.flatnonzero(np.diff(labels, prepend=-1, append=-1)).tolist()
    pieces = (_Piece(LABELS[labels[start]], frames[start:stop]) for start, stop in pairwise(edges))
    return [each for piece in pieces for each in _cut_at_pauses(piece, sound)]


def _cut_at_pauses(piece: _Piece, sound: Sound) -> list[_Piece]:
    """A sustained sound keeps its level, so a smaller dip than in speech is a pause in it."""
    frames = piece.frames
    if piece.is_sustained:
        levels = sound.levels[frames[0] : frames[-1] + 1]
        is_strong = levels > moving_max(levels, round(HELD_HALF_WIDTH_S / STEP_S)) - HELD_DIP_DB
        frames = frames[is_strong[frames - frames[0]]]
    cuts = np.flatnonzero(STEP_S * (np.diff(frames) - 1) >= LONGEST_BREAK_S) + 1
    return [_Piece(piece.label, each) for each in np.split(frames, cuts) if each.size]


def _without_background(pieces: list[_Piece], sound: Sound) -> list[_Piece]:
    """Far from any voice, the background passes for sound. A cut vowel is its own background, but has a pitch."""
    has_pauses = sound.levels.max() > sound.background_db + 3 * OVER_BACKGROUND_DB

    def is_background(piece: _Piece) -> bool:
        if not has_pauses or stats.median(sound.levels[piece.frames]) > sound.background_db + OVER_BACKGROUND_DB:
            return False
        return piece.label == "other" or stats.median(sound.periodicity[piece.frames]) < VOICED

    kept = [piece for piece in pieces if not is_background(piece)]
    return [piece for piece in kept if piece.frames.size * STEP_S >= SHORTEST_SOUND_S] or kept


def _without_syllables(pieces: list[_Piece]) -> list[_Piece]:
    """A brief vowel is speech if it lies beside speech, or beside another brief vowel and none of its own kind."""
    result = list(pieces)
    for at, piece in enumerate(pieces):
        near = [
            other
            for other in pieces[max(at - 1, 0) : at] + pieces[at + 1 : at + 2]
            if max(piece.pause_until(other), other.pause_until(piece)) < SPEECH_PAUSE_S
        ]
        is_spoken = any(other.label == "speech" or other.is_brief for other in near)
        if piece.is_brief and is_spoken and all(other.label != piece.label for other in near):
            result[at] = piece._replace(label="speech")
    return result


def _joined(pieces: list[_Piece]) -> list[_Piece]:
    """A pause inside a failing voice is a break. Where it may also lie between two takes, both sides are unsure."""
    result = pieces[:1]
    for before, piece in pairwise(pieces):
        last = result[-1]
        pause_s = before.pause_until(piece)
        is_same_vowel = piece.is_sustained and piece.label == last.label
        has_fragment = min(before.length_s, piece.length_s) < FRAGMENT_S
        if piece.label == last.label and pause_s < (SPEECH_PAUSE_S if piece.label == "speech" else LONGEST_BREAK_S):
            result[-1] = last._replace(frames=np.append(last.frames, piece.frames))
        elif piece.is_sustained and last.is_sustained and has_fragment and pause_s < UNBROKEN_S:
            longer = max(last, piece, key=lambda each: each.length_s)
            result[-1] = longer._replace(frames=np.append(last.frames, piece.frames))
        elif is_same_vowel and has_fragment and pause_s < FRAGMENT_PAUSE_S:
            result[-1] = _Piece(last.label, np.append(last.frames, piece.frames), is_unsure=True)
        elif is_same_vowel and pause_s < BREATH_S:
            result[-1:] = last._replace(is_unsure=True), piece._replace(is_unsure=True)
        else:
            result.append(piece)
    return result


def _part(piece: _Piece, sound: Sound, scores: Floats, duration_s: float) -> Part:
    span = Span(STEP_S * int(piece.frames[0]), min(STEP_S * int(piece.frames[-1] + 1), duration_s))
    level_db = stats.quantile(sound.levels[piece.frames], 0.75)
    if not piece.is_sustained:
        return Part(span, "speech" if piece.label == "speech" else "other", level_db=level_db)
    probabilities = dict(zip(LABELS, np.exp(scores[piece.frames]).mean(0), strict=True))
    total = sum(probabilities[name] for name in VOWELS)
    is_named = probabilities[piece.label] >= SURE_NAME * total or probabilities["a"] < SURELY_NO_A * total
    return Part(span, "vowel", piece.label if is_named else "", level_db, piece.is_unsure)


def _without_breaths(parts: list[Part]) -> list[Part]:
    voices = [at for at, part in enumerate(parts) if part.kind != "other"]

    def is_breath(at: int) -> bool:
        after = bisect(voices, at)
        beside = [parts[each].level_db for each in voices[max(after - 1, 0) : after + 1]]
        return bool(beside) and parts[at].level_db < min(beside) - BREATH_DB

    return [part for at, part in enumerate(parts) if part.kind != "other" or not is_breath(at)]
