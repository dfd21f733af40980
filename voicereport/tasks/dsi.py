"""The Dysphonia Severity Index of a visit, which joins the vowel with three of the other tasks."""

import math
from collections.abc import Mapping
from typing import Annotated, ClassVar

from voicereport.columns import Shown, Value, Values, number
from voicereport.findings.finding import finding
from voicereport.measures.indices.dsi import dsi_of, ppq5_pct_of
from voicereport.measures.level_scale import USUAL_CM, LevelScale, moved_db
from voicereport.tasks.task import TaskResult
from voicereport.tasks.visit import Visit


class Dsi(Values, frozen=True):
    title: ClassVar[str] = "Range"
    dsi_ppq5_pct: Annotated[
        float,
        Shown("PPQ5 for DSI", "Praat's PPQ5 of the last 3 s of the longest /a/; only with a DSI.", 2, is_minor=True),
    ] = math.nan
    dsi: Annotated[
        float,
        Shown(
            "DSI",
            "The Dysphonia Severity Index, Praat's form 02.01; lower is worse.",
            2,
            "DSI",
            "A lower DSI is worse. Its levels are converted to 30 cm from the mouth, or taken to be from there.",
        ),
    ] = math.nan


def measure_dsi(visit: Visit, values: Mapping[str, Value]) -> TaskResult:
    """`values` are those of the tasks, by column."""
    phonation_s, softest_db, highest_hz = (number(values[name]) for name in ("mpt_s", "spl_min_db", "f0_highest_hz"))
    gain_db = moved_db(LevelScale.under(visit.calibration).spl_distance_cm, USUAL_CM)
    if math.isfinite(softest_db) and math.isnan(gain_db):
        return TaskResult(Dsi().row(), [finding("no_index", "distance")])
    if math.isnan(phonation_s + softest_db + highest_hz) or visit.sustained_a is None:
        return TaskResult(Dsi().row())
    ppq5_pct = ppq5_pct_of(visit.sustained_a)
    dsi = dsi_of(phonation_s=phonation_s, softest_db=softest_db + gain_db, highest_hz=highest_hz, ppq5_pct=ppq5_pct)
    return TaskResult(Dsi(ppq5_pct, dsi).row())
