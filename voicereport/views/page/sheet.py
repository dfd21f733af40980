"""One sheet as a web page, with its recordings."""

import math
from typing import NamedTuple

from voicereport.analysis.analysis import Analysis
from voicereport.phrases import Language
from voicereport.views.measure_lines import Scale
from voicereport.views.page import charts
from voicereport.views.page.charts import Axis, Chart
from voicereport.views.page.recordings import CHOICES, report_recording, visit_recordings
from voicereport.views.page.rendering import rendered
from voicereport.views.sheet import Sheet
from voicereport.views.sheet_pictures import Pictures
from voicereport.views.wording import CORRECTED


class Places(NamedTuple):
    """Positions along a headline's scale, in percent; None for what it does not have."""

    value: float | None
    interval: tuple[float, float] | None
    band: tuple[float, float] | None
    before: float | None


def page_of(sheet: Sheet, *, with_sound: bool = True, textgrids: str | None = None) -> bytes:
    """`textgrids` is the folder in which a visit's corrections are looked for, if not beside its recordings."""
    pictures = sheet.pictures
    if pictures is None:
        recordings = []
    elif isinstance(pictures.tracks, Analysis):
        recordings = [report_recording(pictures.tracks, with_sound=with_sound)]
    else:
        recordings = visit_recordings(pictures.tracks.sounds, textgrids, with_sound=with_sound)
    lines = [*filter(None, [sheet.severity]), *sheet.headlines, *sheet.also_outside]
    return rendered(
        "sheet.html",
        ("textgrid.js", "viewer.js", "recordings.js"),
        say=sheet.say,
        sheet=sheet,
        title=sheet.title,
        headlines=[(line, _places(line.scale)) for line in lines],
        correction_note=sheet.say(CORRECTED) if any(line.measured for line in lines) else "",
        charts=_charts(pictures, sheet.say) if pictures else [],
        has_sound=any(each["media"]["sound"] for each in recordings),  # type: ignore[index]
        data={"recordings": recordings, "choices": [[name, choice._asdict()] for name, choice in CHOICES.items()]},
    )


def _charts(pictures: Pictures, say: Language) -> list[Chart]:
    drawn = [charts.vowel_chart(pictures.vowel_points, say)] if pictures.vowel_points else []
    if pictures.range_profile:
        drawn.append(charts.range_chart(pictures.range_profile, say))
    if pictures.mean_egg_cycle is not None:
        drawn.append(charts.egg_chart(pictures.mean_egg_cycle, say))
    return drawn


def _places(scale: Scale) -> Places | None:
    if scale.ends is None:
        return None
    low, high = scale.ends
    axis = Axis("", low, high, {})

    def place(value: float) -> float:
        return float(axis.share_of(min(max(value, low), high)))

    before = scale.earlier[-1] if scale.earlier else math.nan
    return Places(
        value=place(scale.value) if math.isfinite(scale.value) else None,
        interval=(place(scale.interval[0]), place(scale.interval[1])) if math.isfinite(sum(scale.interval)) else None,
        band=(place(scale.band[0]), place(scale.band[1])) if scale.band else None,
        before=place(before) if math.isfinite(before) else None,
    )
