"""Opens a visit's files: each once, on the patient's channel, and with its TextGrid."""

from collections.abc import Collection, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from voicereport.analysis.analysis import Spread
from voicereport.analysis.opening import analysis_of
from voicereport.analysis.speakers import as_turns, utterances_in
from voicereport.analysis.uncut import UncutRecording
from voicereport.analyzers.parts.sound import STEP_S
from voicereport.analyzers.speakers.microphones import nearer_to_first
from voicereport.audio.decode import STANDARD_INPUT
from voicereport.audio.load import Selection, load_part
from voicereport.audio.on_disk import blocks_of, is_long
from voicereport.audio.sources import Source
from voicereport.audio.textgrid import PARTS_TIER, SPEAKER_TIER, Interval, check_count, labelled_intervals
from voicereport.dsp.frames import block_power, decibels, next_power_of_two
from voicereport.errors import InputError
from voicereport.model import EXAMINER, PATIENT, Floats, Mask, Part, Recording, Signal, Span
from voicereport.pipeline.pipeline import Pipeline

VOWEL_WEIGHT = 3  # a second of sustained sound tells this much more of who the patient is than one of speech
MOST_PARTS = 500  # of a corrected tier,
PARTS_PER_SECOND = 1  # or this many in a long recording
COPY_LAG_S = 0.15  # two files of one sound differ by no more than this in length and in time,
COPY_EXAMINED_S = 8  # and over this much of it
COPY_CORRELATION = 0.93  # they are this alike; two takes of a real vowel stay far under it


class Opened(NamedTuple):
    source: Source
    uncut: UncutRecording
    intervals: list[Interval]  # of its TextGrid
    trouble: str = ""  # why its TextGrid was not used
    has_tasks: bool = False  # its TextGrid says which task each part is
    has_two_speakers: bool = False  # each on a channel

    @property
    def channel(self) -> int:
        return self.uncut.whole.recording.microphones[0]


def open_recording(source: Source, selection: Selection, pipeline: Pipeline, spread: Spread) -> Opened:
    recording = load_part(source, selection)
    if recording.voice is None:
        raise InputError("has no microphone signal")
    try:
        intervals, has_tasks = labelled_intervals(source.path, selection.tier, selection.textgrids)
        trouble = ""
        check_count(
            sum(each.tier == PARTS_TIER for each in intervals), recording.length_s, MOST_PARTS, PARTS_PER_SECOND
        )
    except InputError as error:
        intervals, has_tasks = [], False
        trouble = str(error)
    corrected = _corrected(intervals, recording.length_s)
    uncut = UncutRecording(analysis_of(recording, pipeline, spread), corrected)
    opened = Opened(source, uncut, intervals, trouble, has_tasks)
    if selection.channel or len(recording.microphones) < 2 or source.path == STANDARD_INPUT:
        return opened
    other = load_part(source, replace(selection, channel=recording.microphones[1]))
    if (nearer := nearer_to_first(_levels(recording), _levels(other))) is None:
        return opened
    both = uncut, UncutRecording(analysis_of(other, pipeline, spread), corrected)
    patient = int(_doing_s(both[1], nearer[1]) > _doing_s(both[0], nearer[0]))
    marked = both[patient] if corrected else _with_examiner(both[patient], nearer[patient], nearer[1 - patient])
    return opened._replace(uncut=marked, has_two_speakers=True)


def _corrected(intervals: list[Interval], length_s: float) -> list[Part] | None:
    """Return the parts as a user has left them. Any other label marks a sound that is none of the ordinary tasks."""
    parts = []
    for each in intervals:
        if each.tier == PARTS_TIER and 0 <= each.start_s < min(each.end_s, length_s):
            span = Span(each.start_s, min(each.end_s, length_s))
            middle_s = (each.start_s + each.end_s) / 2
            who = [own.label for own in intervals if own.tier == SPEAKER_TIER and own.start_s <= middle_s < own.end_s]
            part = Part.labelled(each.label.lower(), span) or Part(span, "other")
            parts.append(part._replace(speaker=EXAMINER if who and who[0].lower() != PATIENT else PATIENT))
    return parts or None


def _levels(recording: Recording) -> Floats:
    voice = recording.leading
    blocks = blocks_of(voice) if is_long(voice) else [voice.samples]
    size = round(STEP_S * voice.rate)
    mean = np.float32(voice.extent.mean)
    powers = np.concatenate([block_power(block - mean, size) for block in blocks])
    count = round(voice.duration_s / STEP_S)
    return decibels(
        np.interp(np.linspace(0, powers.size - 1, count), np.arange(powers.size), powers) if count else powers
    )


def _frames(part: Part) -> slice:
    return slice(round(part.span.start_s / STEP_S), round(part.span.end_s / STEP_S))


def _doing_s(uncut: UncutRecording, is_own: Mask) -> float:
    weights = {"vowel": VOWEL_WEIGHT, "glide": VOWEL_WEIGHT, "speech": 1}
    return STEP_S * sum(weights.get(part.kind, 0) * int(is_own[_frames(part)].sum()) for part in uncut.sounds)


def _with_examiner(uncut: UncutRecording, is_own: Mask, is_other: Mask) -> UncutRecording:
    """The examiner is heard faintly on the patient's channel too."""
    turns = {}
    for part in uncut.parts:
        spans = utterances_in(uncut, part) if part.kind == "speech" else [part.span]
        frames = [_frames(part._replace(span=span)) for span in spans]
        are_other = [bool(is_other[own].sum() > is_own[own].sum()) for own in frames]
        turns[part] = as_turns(part, list(zip(spans, are_other, strict=True)))
    return uncut.divided(turns)


def copies_among(
    uncut_recordings: Sequence[UncutRecording], skipped: Collection[UncutRecording], *, is_calibrated: bool
) -> dict[UncutRecording, UncutRecording]:
    """Return each copy, with the recording that stands for it: the louder, unless that is clipped and no level is
    wanted. One whose name asks for it to be `skipped` stands for no other.
    """

    def worth(uncut: UncutRecording) -> tuple[bool, bool, bool, float]:
        is_lossy = any(each.code == "lossy" for each in uncut.whole.recording.findings)
        return (
            uncut not in skipped,
            is_calibrated or not uncut.whole.clipping,
            not is_lossy,
            uncut.whole.voice.extent.peak,
        )

    copies: dict[UncutRecording, UncutRecording] = {}
    for pair in combinations(uncut_recordings, 2):
        if not any(each in copies for each in pair) and _are_one_sound(*(each.whole.narrow for each in pair)):
            kept, copy = sorted(pair, key=worth, reverse=True)
            copies[copy] = kept
    return copies


def _are_one_sound(first: Signal, second: Signal) -> bool:
    if abs(first.duration_s - second.duration_s) > COPY_LAG_S or first.size < 2 * COPY_LAG_S * first.rate:
        return False
    start = max((first.size - COPY_EXAMINED_S * first.rate) // 2, 0)
    one, other = (np.diff(each.part(start, start + COPY_EXAMINED_S * first.rate).samples) for each in (first, second))
    size = next_power_of_two(one.size + first.rate + 1)
    lags = round(COPY_LAG_S * first.rate)
    products = np.fft.irfft(np.fft.rfft(one, size) * np.fft.rfft(other, size).conj())
    likeness = np.abs(np.r_[products[:lags], products[-lags:]]).max()
    return bool(likeness > COPY_CORRELATION * np.linalg.norm(one) * np.linalg.norm(other))
