"""The names of a visit's sheet and of a patient's course, which must tell whose they are."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from voicereport.assessment.person import Case
from voicereport.output.naming import stems_of
from voicereport.records.course import Course
from voicereport.records.identity import tells_only_when

LONGEST_NAME = 80  # letters


def visit_stems(visits: Sequence[Case]) -> dict[str, str]:
    """A name that tells only when, or that several visits share, gets that of its folder before it."""
    stems = stems_of(visit.path for visit in visits)
    counts = Counter(stem.lower() for stem in stems.values())
    for visit in {visit.path: visit for visit in visits}.values():
        stem = stems[visit.path]
        if visit.is_by_layout:
            stems[visit.path] = _safe("_".join(filter(None, (visit.person.patient, visit.person.date))))
        elif counts[stem.lower()] > 1 or tells_only_when(stem):
            stems[visit.path] = f"{Path(visit.path).resolve().parent.name}_{stem}"
    return stems


def course_stems(courses: Sequence[Course]) -> dict[str, str]:
    """Return the name of each course's file, by its number as text."""
    firsts = [course.cases[0] for course in courses]
    stems = visit_stems(firsts)
    names = (_safe(first.person.patient) if first.person.patient else stems[first.path] for first in firsts)
    return {str(number): f"{name}_course" for number, name in enumerate(names)}


def _safe(text: str) -> str:
    return re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", text).lstrip(".")[:LONGEST_NAME] or "_"
