"""The names of a visit's sheet and of a patient's course, which must tell whose they are."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from voicereport.output.naming import stems_of
from voicereport.records.charts import Chart
from voicereport.records.identity import tells_only_when
from voicereport.records.layout import Appointment

LONGEST_NAME = 80  # letters


def visit_stems(visits: Sequence[Appointment]) -> dict[str, str]:
    """A name that tells only when, or that several visits share, gets that of its folder before it."""
    stems = stems_of(visit.path for visit in visits)
    counts = Counter(stem.lower() for stem in stems.values())
    for visit in {visit.path: visit for visit in visits}.values():
        stem = stems[visit.path]
        if visit.is_by_layout:
            stems[visit.path] = _safe("_".join(filter(None, (visit.patient, visit.date))))
        elif counts[stem.lower()] > 1 or tells_only_when(stem):
            stems[visit.path] = f"{Path(visit.path).resolve().parent.name}_{stem}"
    return stems


def course_stems(charts: Sequence[Chart]) -> dict[str, str]:
    """Return the name of each course, by the path of each chart's first visit."""
    firsts = [chart.every[0] for chart in charts]
    stems = visit_stems(firsts)
    return {visit.path: f"{_safe(visit.patient) if visit.patient else stems[visit.path]}_course" for visit in firsts}


def _safe(text: str) -> str:
    return re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", text).lstrip(".")[:LONGEST_NAME] or "_"
