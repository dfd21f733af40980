"""A run's visits by patient, each patient's in order of time."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from voicereport.columns import Row
from voicereport.flags import flag
from voicereport.records.history import EarlierTable, Past, date_of, in_time_order, past_of
from voicereport.records.identity import patient_key, when_of
from voicereport.records.layout import Appointment
from voicereport.text import in_counting_order


class Chart(NamedTuple):
    """One patient's visits. Those in `visits` follow each other in time; the `undated` have no place among them."""

    visits: list[Appointment]
    undated: list[Appointment]
    past: Past  # from stored tables

    @property
    def every(self) -> list[Appointment]:
        return self.visits + self.undated

    def earlier(self, visit: Appointment, measured: list[Row]) -> list[Row]:
        """`measured` are the rows of this run that come before the visit."""
        if visit in self.undated:
            return []
        today = date_of({"file": visit.path, "date": visit.date})
        stored = [row for row in self.past.rows if not (today and (date_of(row) or "") > today)]
        return in_time_order(stored + measured)

    def history(self, measured: list[Row]) -> list[Row]:
        return in_time_order(self.past.rows + measured)


def charts_of(visits: Sequence[Appointment], tables: Sequence[EarlierTable]) -> list[Chart]:
    """Without a layout, nothing shows that two visits are one patient's, so each stands alone, in the order given."""
    if not all(visit.is_by_layout for visit in visits):
        return [Chart([visit], [], past_of(visit, tables, is_alone=len(visits) == 1)) for visit in visits]
    by_patient = defaultdict(list)
    for visit in visits:
        by_patient[patient_key(visit.patient or "")].append(visit)
    return [_chart(by_patient[key], tables) for key in sorted(by_patient, key=in_counting_order)]


def _chart(visits: list[Appointment], tables: Sequence[EarlierTable]) -> Chart:
    whens = {visit.path: when_of(visit.date or "") for visit in visits}
    kinds = Counter(when[0] for when in whens.values() if when)
    kind = max(kinds, key=lambda each: (each == "date", kinds[each]), default=None)
    places = {path: when[1] for path, when in whens.items() if when and when[0] == kind}
    dated = [visit for visit in visits if visit.path in places or len(visits) == 1]
    dated.sort(key=lambda visit: (places.get(visit.path), in_counting_order(visit.path)))
    told = "Its name does not tell when it was among this patient's other visits, so it was compared with none."
    undated = [visit._replace(flags=(*visit.flags, flag("no_match", told))) for visit in visits if visit not in dated]
    past = past_of(dated[-1], tables, is_alone=False) if dated else Past([], [])
    # A table may hold the very visits that are being measured again.
    paths = {visit.path for visit in visits}
    days = {visit.date for visit in visits if visit.date}
    rows = [row for row in past.rows if row["file"] not in paths and not {row.get("date"), date_of(row)} & days]
    return Chart(dated, undated, past._replace(rows=rows))
