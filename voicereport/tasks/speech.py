"""The measures of a visit's running speech."""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.measures import Report
from voicereport.analysis.uncut import Excerpt, Take
from voicereport.analyzers import span
from voicereport.analyzers.counting import has_beat
from voicereport.columns import Shown, Values
from voicereport.dsp import stats
from voicereport.findings.finding import Finding, by_code, finding, merged
from voicereport.findings.rules import Reach
from voicereport.measures.f0 import F0, f0_statistics
from voicereport.measures.level import equivalent_level
from voicereport.measures.quality import check_dropouts
from voicereport.model import Calibration, Span
from voicereport.phrases import phrase
from voicereport.tasks.sounds import SPEECH, Sounds
from voicereport.tasks.task import Measuring, TaskResult
from voicereport.tasks.timing import Timing, timing_of
from voicereport.tasks.visit import Visit

LEAST_VOICED = 0.15  # of the frames; in the PVQD, whispers have under 0.1 and the hoarsest voices over 0.2
SHORTEST_DROPOUT_S = 0.005  # a recorder's smallest buffer; a shorter silence may lie between two syllables


class Speech(Values, frozen=True):
    title: ClassVar[str] = "Speech"
    speech_kind: Annotated[
        str | None,
        Shown("Taken for", "`reading`, `counting` or `free`; with no name, counting is known by its even beat."),
    ] = None
    speech_s: Annotated[float, Shown("Length", "The length of the speech, without its pauses of over 0.6 s.", 1)] = (
        math.nan
    )
    speech_f0_mean_hz: Annotated[
        float, Shown("Mean F0", "The mean F0 of the voiced frames; empty for a whisper.", 1)
    ] = math.nan
    speech_f0_sd_st: Annotated[
        float, Shown("Standard deviation", "The standard deviation of that F0, in semitones.", 2)
    ] = math.nan
    speech_cpps_db: Annotated[float, Shown("CPPS", "CPPS of all the speech, voiced or not.", 1)] = math.nan
    speech_spl_db: Annotated[
        float, Shown("Equivalent level", "The level of all the speech; it needs a calibration.", 1)
    ] = math.nan


def speech_measures(speech: Analysis, calibration: Calibration | None, kind: str | None) -> Speech:
    is_voiced = stats.mean(speech.pitch.voiced.astype(float)) >= LEAST_VOICED
    f0 = f0_statistics(speech.pitch) if is_voiced else F0()
    whole = Span(0, speech.voice.duration_s)
    return Speech(
        speech_kind=kind or ("counting" if has_beat(speech.levels) else "reading"),
        speech_s=whole.length_s,
        speech_f0_mean_hz=f0.f0_mean_hz,
        speech_f0_sd_st=f0.f0_sd_st,
        speech_cpps_db=stats.mean(speech.prominences.decibels),
        speech_spl_db=equivalent_level(speech.voice, [whole], calibration) if calibration else math.nan,
    )


def kind_of(takes: list[Take]) -> str | None:
    """`counting`, if it sounds so."""
    levels = [
        take.uncut.whole.levels[round(start_s / span.STEP_S) : round(end_s / span.STEP_S)]
        for take in takes
        for start_s, end_s in (part.span for part in take.parts)
    ]
    return "counting" if has_beat(np.concatenate(levels)) else None


def measure(visit: Visit) -> TaskResult:
    if visit.speech is None:
        return TaskResult({}, [finding("no_speech")])
    measures = speech_measures(visit.speech, visit.calibration, visit.sounds.speech_kind)
    findings = [finding("clipped", "speech").reaching([SPEECH])] if visit.speech.clipping else []
    faults = [fault for take in visit.sounds.speech for fault in _faults_of(take, visit.sounds)]
    findings += [merged(alike)._replace(place=phrase("Speech")) for alike in by_code(faults)]
    if math.isnan(measures.speech_f0_mean_hz):
        findings.append(finding("no_voice", "speech").reaching([SPEECH]))
    return TaskResult(measures.row() | timing_of(visit.sounds.speech).row(), findings)


def faults_of_speech(speech: Excerpt, *, with_lasting: bool = True) -> list[Finding]:
    """Return its lost sound, and the faults that last through its file. Clipping is looked for in all takes at once."""
    faults = [check_dropouts(speech.silences, speech.recording, speech.sounding_spans, SHORTEST_DROPOUT_S)]
    if with_lasting:
        faults += [fault for fault in Report(speech, is_judged=True).faults if fault.rule.reach is not Reach.SOUND]
    return [fault for fault in faults if fault]


def _faults_of(take: Take, sounds: Sounds) -> list[Finding]:
    """A take of the vowel in the same file tells what lasts."""
    is_alone = not any(vowel.file == take.file for vowel in sounds.vowels)
    return [
        sounds.heard_in(SPEECH, take.file, fault) for fault in faults_of_speech(take.excerpt, with_lasting=is_alone)
    ]


MEASURING = Measuring(lambda _: [Speech.group(), Timing.group()], measure, position=10)
