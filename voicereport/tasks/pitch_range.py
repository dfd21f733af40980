"""How low and how high the voice goes, by a task for each or by a glide."""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport.columns import Shown, Values
from voicereport.dsp import stats
from voicereport.model import Floats
from voicereport.tasks.task import Measuring, TaskResult
from voicereport.tasks.visit import Visit


class PitchRange(Values, frozen=True):
    title: ClassVar[str] = "Range"
    f0_lowest_hz: Annotated[float, Shown("Lowest pitch", "The lowest F0 in `low` or `glide`, without fry.", 1)] = (
        math.nan
    )
    f0_highest_hz: Annotated[float, Shown("Highest pitch", "The highest F0 in `high` or `glide`.", 1)] = math.nan


def measure(visit: Visit) -> TaskResult:
    def pitches_hz(task: str) -> Floats:
        return np.concatenate([[], *(attempt.pitch.f0_hz for attempt in visit.attempts(task, "glide"))])

    return TaskResult(PitchRange(stats.quantile(pitches_hz("low"), 0), stats.quantile(pitches_hz("high"), 1)).row())


MEASURING = Measuring(lambda _: [PitchRange.group()], measure, position=32)
