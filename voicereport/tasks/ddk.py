"""Repeated syllables (diadochokinesis, DDK): how fast and how evenly they come. The rules are ours."""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport.analysis.uncut import Take
from voicereport.analyzers.parts.choice import extent_of
from voicereport.analyzers.syllable_onsets import syllable_onsets
from voicereport.audio.on_disk import LONG_S, loaded
from voicereport.columns import Shown, Values
from voicereport.dsp import stats
from voicereport.findings.finding import finding
from voicereport.model import EXAMINER, Floats, Part
from voicereport.tasks.repeats import trains_in
from voicereport.tasks.task import Measuring, TaskResult
from voicereport.tasks.visit import Visit

SAME_ATTEMPT_S = 1.0  # sounds this near are one attempt
MARGIN_S = 0.1  # before an attempt, so that its first onset shows
BREATH_S = 0.7  # a time between two onsets is a breath if it is longer than this,
BREATH_FACTOR = 3  # and than this many times the median
FEWEST_INTERVALS = 4  # in an attempt


class Ddk(Values, frozen=True):
    title: ClassVar[str] = "Repeated syllables"
    ddk_syllables: Annotated[
        int | None, Shown("Syllables", "The syllables in all attempts; `parts` shows each.", 0)
    ] = None
    ddk_rate_sps: Annotated[float, Shown("Rate", "Syllables a second over all attempts, without breaths.", 2)] = (
        math.nan
    )
    ddk_cv_pct: Annotated[
        float, Shown("Irregularity", "The SD of the time between onsets over its mean, within each attempt.", 1)
    ] = math.nan


def attempts_in(take: Take) -> list[Take]:
    """Divide the sounds that are said to be repeated syllables into attempts.

    If some of them sound so, the others are an instruction or a remark.
    """
    groups: list[list[Part]] = []
    for part in (part for part in take.parts if part.speaker != EXAMINER):
        if groups and part.span.start_s - groups[-1][-1].span.end_s < SAME_ATTEMPT_S:
            groups[-1].append(part)
        else:
            groups.append([part])
    trains = trains_in(take)
    heard = [group for group in groups if any(part in trains for part in group)]
    return [Take(take.uncut, group) for group in heard or groups]


def onsets_of(attempt: Take) -> Floats:
    """Return the onset of each syllable; none if there are too few to be repeated syllables."""
    narrow = attempt.uncut.whole.narrow
    start_s, end_s = extent_of(attempt.parts)
    first = max(round((start_s - MARGIN_S) * narrow.rate), 0)
    stop = min(round(end_s * narrow.rate), first + LONG_S * narrow.rate)
    onsets = first / narrow.rate + syllable_onsets(loaded(narrow.part(first, stop)))
    return onsets if _intervals(onsets).size >= FEWEST_INTERVALS else onsets[:0]


def ddk_of(attempts: list[Take]) -> Ddk:
    onsets = [each for each in map(onsets_of, attempts) if each.size]
    if not onsets:
        return Ddk()
    intervals = [_intervals(each) for each in onsets]
    variations = [stats.deviation(each) / each.mean() for each in intervals]
    return Ddk(
        ddk_syllables=sum(each.size for each in onsets),
        ddk_rate_sps=1 / float(np.concatenate(intervals).mean()),
        ddk_cv_pct=100 * float(np.average(variations, weights=[each.size for each in intervals])),
    )


def _intervals(onsets: Floats) -> Floats:
    intervals = np.diff(onsets)
    return intervals[intervals <= max(BREATH_S, BREATH_FACTOR * stats.median(intervals))]


def measure(visit: Visit) -> TaskResult:
    ddk = ddk_of(visit.sounds.attempts("ddk"))
    has_failed = "ddk" in visit.sounds.named and ddk.ddk_syllables is None
    return TaskResult(ddk.row(), [finding("task_failed", "syllables").reaching(["ddk"])] if has_failed else [])


MEASURING = Measuring(lambda _: [Ddk.group()], measure, position=20)
