"""Whether a take will do, and if not what to change.

The checks are the analysis's own. Only faults of the recording or of the task count: a hoarse voice is no reason to
ask again.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from voicereport.analysis import uncut
from voicereport.analysis.analysis import Analysis
from voicereport.analysis.measures import Report
from voicereport.analysis.uncut import UncutRecording
from voicereport.analyzers.parts.choice import chosen
from voicereport.analyzers.parts.glides import smooth_range_st
from voicereport.audio.load import Selection, cut, in_memory, load_whole
from voicereport.audio.sources import Source
from voicereport.correction import grade
from voicereport.dsp import stats
from voicereport.dsp.frames import block_power, decibels
from voicereport.errors import InputError
from voicereport.measures.background import LEAST_SNR_DB
from voicereport.measures.indices.concatenation import VOWEL_S
from voicereport.measures.level import offset_from
from voicereport.model import Floats, Signal, Span
from voicereport.pipeline.pipeline import Pipeline
from voicereport.recorder.protocol import CALIBRATION, QUIET
from voicereport.tasks.ddk import attempts_in, ddk_of
from voicereport.tasks.hisses import hisses_in
from voicereport.tasks.sorting.sorter import RANGE_GLIDE_ST
from voicereport.tasks.table import TASKS

# Ours.
EXAMINED_S = 40  # from the start of a take, which keeps the answer within a second
SOFTEST_PEAK_DB = -36  # of full scale; a softer voice nears the noise of an ordinary sound card
SHORTEST_S = {"held": 1.0, "speech": 3.0}  # by the sound of a task
SHORTEST_QUIET_S = 1
STEP_S = 0.05  # of the quiet room's levels
DISTURBED_DB = 15  # over its median level, in a fifth of it, is a voice or a knock
GLIDE_MARGIN_ST = 3  # a named glide may be this much narrower than one that must be known by its sound

CLIPPED = f"Clipped. {grade.CURES['clipped']}"
TOO_SOFT = "Too soft. Raise the recording level, or come closer."
NOISE = f"Noise. {grade.QUIETER} A closer microphone helps too."
ECHOES = f"Echoes. {grade.CLOSER}"
SILENT = "No sound came in. Check that the microphone is not muted, and that this terminal may use it."
OF_FLAGS = {
    "noisy": NOISE,
    "hum": f"Mains hum. {grade.LESSER_CURES['hum']}",
    "dropouts": "The sound drops out. Close other programs, and turn off any noise gate.",
}


class TakeCheck(NamedTuple):
    summary: str  # of what was heard
    problems: list[str]  # each names a fault and its cure; with none, the take will do


def judged(path: Path, task: str, pipeline: Pipeline, selection: Selection, quiet_db: float = math.nan) -> TakeCheck:
    """`quiet_db` is the level of the quiet room, if that was recorded."""
    try:
        recording = in_memory(load_whole(Source(str(path)), selection))
    except InputError as error:
        return TakeCheck("", [f"The take {error}."])
    if recording.voice is None or not recording.voice.extent.peak:
        return TakeCheck("", [SILENT])
    if task == QUIET:
        return _of_quiet(recording.voice)
    if task == CALIBRATION:
        return _of_calibration(recording.voice)
    problems = [CLIPPED] if Analysis(recording, pipeline).clipping else []
    start = UncutRecording(Analysis(cut(recording, Span(0, EXAMINED_S)), pipeline))
    summary, of_task = _of_task(start, task)
    problems += of_task
    if task not in ("soft", "s", "z"):  # these are faint by their nature
        peak_db = 20 * math.log10(recording.voice.extent.peak)
        problems += [TOO_SOFT] * (peak_db < SOFTEST_PEAK_DB)
        problems += _of_room(start, task, quiet_db)
    return TakeCheck(summary, list(dict.fromkeys(problems)))


def level_of_quiet(path: Path, selection: Selection) -> float:
    """Return the usual level of a recording of the quiet room, in dB of full scale; NaN if it cannot be read."""
    try:
        return stats.median(_levels(in_memory(load_whole(Source(str(path)), selection)).leading))
    except InputError:
        return math.nan


def _levels(signal: Signal) -> Floats:
    return decibels(block_power(signal.samples - signal.extent.mean, round(STEP_S * signal.rate)))


def _of_quiet(voice: Signal) -> TakeCheck:
    if voice.duration_s < SHORTEST_QUIET_S:
        return TakeCheck("", ["Too short. Let it run until it stops by itself."])
    levels = _levels(voice)
    is_disturbed = stats.quantile(levels, 0.8) > stats.median(levels) + DISTURBED_DB
    problems = ["Something was heard. Keep still and silent."] if is_disturbed else []
    return TakeCheck(f"the room lies at {stats.median(levels):.0f} dB of full scale", problems)


def _of_calibration(voice: Signal) -> TakeCheck:
    try:
        offset_from(voice, 0, "C")
    except InputError as error:
        return TakeCheck("", [f"The calibration {error}."])
    return TakeCheck("a steady sound", [])


def _of_task(recording: UncutRecording, task: str) -> tuple[str, list[str]]:
    """Return what was heard, and whether it is what was asked for."""
    everything = uncut.Take(recording, recording.parts)
    if TASKS[task].sound == "hiss":
        longest_s = max((each.length_s for each in hisses_in(recording)), default=0)
        return f"{longest_s:.1f} s of hiss", [] if longest_s else [
            f"No /{task}/ was heard. Hold it nearer the microphone."
        ]
    if task == "ddk":
        found = ddk_of(attempts_in(everything))
        if found.ddk_syllables is None:
            return "", ["Too few syllables were heard. Go on for about five seconds."]
        return f"{found.ddk_syllables} syllables", []
    if TASKS[task].sound == "speech":
        length_s = everything.only("speech").length_s
        problems = (
            [] if length_s >= SHORTEST_S["speech"] else ["Too short. At least three seconds of speech are needed."]
        )
        return f"{length_s:.1f} s of speech", problems if length_s else ["No speech was heard."]
    return _of_sustained(everything, task)


def _of_sustained(everything: uncut.Take, task: str) -> tuple[str, list[str]]:
    is_ordinary = task in ("a", "i")
    held = everything.only("vowel", "glide").parts or ([] if is_ordinary else everything.only("other", "speech").parts)
    if not held:
        return "", ["No sustained vowel was heard."]
    part = max(held, key=lambda each: each.span.length_s)
    excerpt = everything.uncut.excerpt([part])
    pitch = excerpt.auto_pitch.within(excerpt.extent)
    f0_hz = stats.median(pitch.f0_hz)
    summary = f"{part.span.length_s:.1f} s" + (f" at {f0_hz:.0f} Hz" if f0_hz > 0 else " with no clear pitch")
    problems = []
    if part.span.length_s < (least_s := VOWEL_S if task == "a" else SHORTEST_S["held"]):
        problems.append(f"Too short. Hold it for at least {least_s:g} s.")
    if is_ordinary and part.kind == "glide":
        problems.append("The pitch slides. Keep to one note.")
    elif is_ordinary and part.vowel not in (task, ""):
        problems.append(f"The wrong vowel: it sounds like /{part.vowel}/, and /{task}/ was asked for.")
    if task == "glide" and not smooth_range_st(pitch) >= RANGE_GLIDE_ST - GLIDE_MARGIN_ST:
        problems.append("The pitch hardly moved. Slide from the lowest note to the highest.")
    return summary, problems


def _of_room(recording: UncutRecording, task: str, quiet_db: float) -> Iterator[str]:
    if not recording.parts:
        return
    report = Report(recording.excerpt(chosen(recording.parts)), is_judged=True)
    words = {each.code for each in report.faults}
    if TASKS[task].sound != "held":  # the closure of a stop can pass for one
        words.discard("dropouts")
    yield from (problem for word, problem in OF_FLAGS.items() if word in words)
    # A take that starts and ends in the voice has no pause of its own to show the noise.
    voice_db = stats.quantile(_levels(report.analysis.voice), 0.75)
    if math.isnan(report.background.snr_db) and voice_db - quiet_db < LEAST_SNR_DB:
        yield NOISE
    if task == "a" or TASKS[task].sound == "speech":  # these matter only to the measures of quality
        yield from [f"Telephone band. {grade.FULL_BAND}"] * ("narrow_band" in words)
        direct_db = report.correction.grading.direct_over_echoes_db
        if direct_db < grade.FAIR_ECHOES_DB or any(each and each.code == "room" for each in report.trust_findings()):
            yield ECHOES
