"""A run's cases by patient, each patient's in order of time."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from voicereport.assessment.person import Case
from voicereport.findings.finding import finding
from voicereport.records.course import Course, Past
from voicereport.records.history import EarlierTable, date_of, past_of
from voicereport.records.identity import patient_key, when_of
from voicereport.text import in_counting_order


def courses_of(cases: Sequence[Case], tables: Sequence[EarlierTable]) -> list[Course]:
    """Without a layout, nothing shows that two visits are one patient's, so each stands alone, in the order given."""
    if not all(case.is_by_layout for case in cases):
        return [Course([case], [], past_of(case, tables, is_alone=len(cases) == 1)) for case in cases]
    by_patient = defaultdict(list)
    for case in cases:
        by_patient[patient_key(case.person.patient or "")].append(case)
    return [_course(by_patient[key], tables) for key in sorted(by_patient, key=in_counting_order)]


def _course(cases: list[Case], tables: Sequence[EarlierTable]) -> Course:
    whens = {case.path: when_of(case.person.date or "") for case in cases}
    kinds = Counter(when[0] for when in whens.values() if when)
    kind = max(kinds, key=lambda each: (each == "date", kinds[each]), default=None)
    places = {path: when[1] for path, when in whens.items() if when and when[0] == kind}
    dated = [case for case in cases if case.path in places or len(cases) == 1]
    dated.sort(key=lambda case: (places.get(case.path), in_counting_order(case.path)))
    doubt = finding("no_match", "undated")
    undated = [case._replace(findings=(*case.findings, doubt)) for case in cases if case not in dated]
    past = past_of(dated[-1], tables, is_alone=False) if dated else Past()
    # A table may hold the very visits that are being measured again.
    paths = {case.path for case in cases}
    days = {case.person.date for case in cases if case.person.date}
    others = [each for each in past.visits if each.file not in paths and not {each.person.date, date_of(each)} & days]
    return Course(dated, undated, past._replace(visits=others))
