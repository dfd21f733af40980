"""How soft and how loud the voice goes. Both need a calibration."""

import math
from typing import Annotated, ClassVar

import numpy as np

from voicereport.columns import Shown, Values
from voicereport.dsp import stats
from voicereport.findings.finding import finding
from voicereport.model import Floats
from voicereport.tasks.task import Measuring, TaskResult
from voicereport.tasks.visit import Visit


class LevelRange(Values, frozen=True):
    title: ClassVar[str] = "Range"
    spl_min_db: Annotated[float, Shown("Softest voice", "The softest voiced second of `soft`.", 1)] = math.nan
    spl_max_db: Annotated[float, Shown("Loudest voice", "The loudest voiced second of `loud`.", 1)] = math.nan


def measure(visit: Visit) -> TaskResult:
    calibration = visit.calibration

    def levels_db(task: str) -> Floats:
        attempts = visit.attempts(task)
        return np.concatenate([[], *(attempt.voiced_seconds(calibration) for attempt in attempts if calibration)])

    levels = LevelRange(stats.quantile(levels_db("soft"), 0), stats.quantile(levels_db("loud"), 1))
    clipped = [attempt.analysis.recording.file for attempt in visit.attempts("loud") if attempt.analysis.clipping]
    return TaskResult(
        levels.row(), [visit.sounds.heard_in("loud", file, finding("clipped", "loud")) for file in clipped[:1]]
    )


MEASURING = Measuring(lambda _: [LevelRange.group()], measure, position=33)
