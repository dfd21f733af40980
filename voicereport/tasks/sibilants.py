"""The longest /s/ and /z/, and their ratio."""

import math
from typing import Annotated, ClassVar

from voicereport.columns import Shown, Values
from voicereport.tasks.task import Measuring, TaskResult
from voicereport.tasks.visit import Visit


class Sibilants(Values, frozen=True):
    title: ClassVar[str] = "Range"
    s_time_s: Annotated[float, Shown("Longest /s/", "The longest hiss on one breath in `s`.", 1)] = math.nan
    z_time_s: Annotated[float, Shown("Longest /z/", "The longest buzz on one breath in `z`.", 1)] = math.nan
    sz_ratio: Annotated[float, Shown("s/z ratio", "The /s/ time divided by the /z/ time.", 2)] = math.nan


def measure(visit: Visit) -> TaskResult:
    s_time_s, z_time_s = (
        max((take.length_s for take in visit.sounds.attempts(task)), default=math.nan) for task in "sz"
    )
    return TaskResult(Sibilants(s_time_s, z_time_s, s_time_s / z_time_s).row())


MEASURING = Measuring(lambda _: [Sibilants.group()], measure, position=31)
