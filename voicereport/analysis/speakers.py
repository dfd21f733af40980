"""Which parts are the patient's, and which an examiner's. The rules are ours."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from voicereport.analysis.uncut import Take, UncutRecording
from voicereport.analyzers.counting import has_beat
from voicereport.analyzers.parts.sound import STEP_S
from voicereport.analyzers.span import STEP_S as LEVEL_STEP_S
from voicereport.analyzers.speakers.model import TWO_SPEAKERS, Speakers, shipped_speakers
from voicereport.analyzers.speakers.timbre import timbre_of
from voicereport.audio.on_disk import is_long
from voicereport.dsp import stats
from voicereport.dsp.frames import runs
from voicereport.model import EXAMINER, Floats, Part, Span

TURN_PAUSE_S = 0.25  # a shorter pause is no change of speaker,
PAUSE_DB = 25  # and a pause is this far under the speech
SHORTEST_UTTERANCE_S = 0.8  # a shorter one goes with its neighbour
LEAST_TALK_S = 1.5  # of each of two speakers
MOST_UTTERANCES = 300  # that are examined, which bounds the time; later ones count as the patient's
SHOWN_FIRST = 3  # an examiner shows a task before the patient does it, which adds this to the log likelihood


class Voices(NamedTuple):
    """The timbre of each one's speech."""

    patient: Floats | None = None
    examiner: Floats | None = None


def timbre_in(uncut: UncutRecording, span: Span) -> Floats:
    whole = uncut.whole
    return timbre_of(whole.voice if is_long(whole.voice) else whole.resampled, span)


def utterances_in(uncut: UncutRecording, part: Part) -> list[Span]:
    """Return a stretch of speech, cut wherever another speaker could take over.

    Counting is not cut: its words are so unlike, and so few to an utterance, that they would pass for two speakers.
    """
    if has_beat(uncut.whole.levels[slice(*(round(edge_s / LEVEL_STEP_S) for edge_s in part.span))]):
        return [part.span]
    first = round(part.span.start_s / STEP_S)
    levels = uncut.whole.sound.levels[first : round(part.span.end_s / STEP_S)]
    spans = []
    start_s = part.span.start_s
    for pause in STEP_S * (first + runs(levels < stats.quantile(levels, 0.9) - PAUSE_DB)):
        has_room = min(pause[0] - start_s, part.span.end_s - pause[1]) >= SHORTEST_UTTERANCE_S
        if pause[1] - pause[0] >= TURN_PAUSE_S and has_room:
            spans.append(Span(start_s, float(pause[0])))
            start_s = float(pause[1])
    return [*spans, Span(start_s, part.span.end_s)]


def with_speakers(
    takes: Sequence[Take], read: Sequence[UncutRecording] = (), model: Speakers | None = None
) -> tuple[Voices, dict[UncutRecording, UncutRecording]]:
    """Return the voices, and for each take's recording the same with the examiner's parts marked.

    The patient speaks most, or most in the recordings that are `read`.
    """
    voices, turns = _tell_apart([take.only("speech") for take in takes], read, model)
    recordings = dict.fromkeys(take.uncut for take in takes)
    return voices, {
        uncut: _with_shown_vowels(uncut.divided(turns.get(uncut, {})), voices, model) for uncut in recordings
    }


def _tell_apart(
    speech: Sequence[Take], read: Sequence[UncutRecording], model: Speakers | None
) -> tuple[Voices, dict[UncutRecording, dict[Part, list[Part]]]]:
    """Return the voices, and the turns into which each part of each recording falls."""
    said = [
        (uncut, part, span)
        for uncut, parts in speech
        for part in parts
        if part.speaker != EXAMINER
        for span in utterances_in(uncut, part)
    ][:MOST_UTTERANCES]
    if not said:
        return Voices(), {}
    timbres = np.array([timbre_in(uncut, span) for uncut, _, span in said])
    lengths_s = np.array([max(span.length_s, STEP_S) for *_, span in said])
    is_examiner, gain = (model or shipped_speakers()).split(timbres, lengths_s)
    if gain < TWO_SPEAKERS or min(lengths_s[is_examiner].sum(), lengths_s[~is_examiner].sum()) < LEAST_TALK_S:
        return Voices(np.average(timbres, 0, lengths_s)), {}
    counted_s = lengths_s * [uncut in read or not read for uncut, *_ in said]
    if counted_s[is_examiner].sum() > counted_s[~is_examiner].sum():
        is_examiner = ~is_examiner
    turns = defaultdict[UncutRecording, dict[Part, list[Part]]](dict)
    for (uncut, part), own in groupby(zip(said, is_examiner, strict=True), lambda each: each[0][:2]):
        if not uncut.corrected:
            turns[uncut][part] = as_turns(part, [(span, bool(is_other)) for (*_, span), is_other in own])
    return Voices(*(np.average(timbres[own], 0, lengths_s[own]) for own in (~is_examiner, is_examiner))), turns


def as_turns(part: Part, utterances: list[tuple[Span, bool]]) -> list[Part]:
    """Return the part, cut where the speaker changes. Each utterance comes with whether it is the examiner's."""
    turns = [(is_other, [span for span, _ in own]) for is_other, own in groupby(utterances, lambda each: each[1])]
    return [
        part._replace(span=Span(spans[0].start_s, spans[-1].end_s), speaker=EXAMINER if is_other else part.speaker)
        for is_other, spans in turns
    ]


def _with_shown_vowels(uncut: UncutRecording, voices: Voices, model: Speakers | None) -> UncutRecording:
    """A sustained sound is the examiner's if it is like their voice, and a later one of its kind is less so."""
    if voices.patient is None or voices.examiner is None or uncut.corrected:
        return uncut
    model = model or shipped_speakers()
    parts = uncut.parts
    held = [at for at, part in enumerate(parts) if part.kind in ("vowel", "glide") and part.speaker != EXAMINER]
    timbres = {at: timbre_in(uncut, parts[at].span) for at in held[:MOST_UTTERANCES]}
    leans = {
        at: model.vowel_fit(own, voices.examiner) - model.vowel_fit(own, voices.patient) for at, own in timbres.items()
    }
    shown = {}
    for at, lean in leans.items():
        later = [other for other in leans if other > at and _are_of_a_kind(parts[at], parts[other])]
        unlike = [leans[other] for other in later if not model.are_alike(timbres[at], timbres[other])]
        if unlike and lean + SHOWN_FIRST > max(min(unlike), 0):
            shown[parts[at]] = [parts[at]._replace(speaker=EXAMINER)]
    return uncut.divided(shown)


def _are_of_a_kind(first: Part, second: Part) -> bool:
    return first.kind == second.kind and (first.vowel == second.vowel or not (first.vowel and second.vowel))
