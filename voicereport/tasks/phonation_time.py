"""The maximum phonation time: the longest voice on one breath."""

import math
from typing import Annotated, ClassVar

from voicereport.columns import Shown, Values
from voicereport.findings.finding import finding
from voicereport.measures.quality import check_dropouts
from voicereport.phrases import phrase
from voicereport.tasks.task import Measuring, TaskResult
from voicereport.tasks.visit import Visit

MPT = "mpt"


class PhonationTime(Values, frozen=True):
    title: ClassVar[str] = "Range"
    mpt_s: Annotated[float, Shown("Phonation time", "The longest voice on one breath in `mpt`.", 1, "MPT")] = math.nan
    mpt_at_least: Annotated[
        bool | None,
        Shown("  cut off", "Whether the recording starts or ends in that voice, so that it is at least this."),
    ] = None


def measure(visit: Visit) -> TaskResult:
    breaths = [(breath, attempt) for attempt in visit.attempts(MPT) for breath in attempt.breaths]
    if not breaths:
        return TaskResult(PhonationTime().row())
    longest, attempt = max(breaths, key=lambda pair: pair[0].length_s)
    is_cut_off = attempt.is_cut_off(longest)
    findings = [finding("cut_off", "at_least", time_s=longest.length_s)] if is_cut_off else []
    analysis = attempt.analysis
    if lost := check_dropouts(analysis.silences, analysis.recording, [longest.shifted(-attempt.window.start_s)]):
        findings.append(lost._replace(place=phrase("Phonation time")))
    file = analysis.recording.file
    return TaskResult(
        PhonationTime(longest.length_s, is_cut_off).row(), [visit.sounds.heard_in(MPT, file, each) for each in findings]
    )


MEASURING = Measuring(lambda _: [PhonationTime.group()], measure, position=30)
