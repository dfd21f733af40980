"""Which stored rows are a patient's own earlier visits. Where that is unsure, the row says so."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from voicereport.columns import Row, number
from voicereport.errors import ConfigError
from voicereport.flags import flag
from voicereport.model import Flag
from voicereport.records import identity
from voicereport.records.dates import sure_date
from voicereport.records.identity import patient_key
from voicereport.records.judged import JUDGED_MEASURES, read_measures, value_in
from voicereport.records.layout import Appointment

# Ours: between two and three times the retest limits. Surgery, hormones or a breaking voice can pass them too.
OTHER_VOICE_ST = {"speech_f0_mean_hz": 4, "f0_median_hz": 6}
MOST_NAMED = 3
Names = tuple[str, ...]


class Past(NamedTuple):
    rows: list[Row]  # oldest first
    flags: list[Flag]


def has_measures(row: Row) -> bool:
    return any(math.isfinite(value_in(row, each)) for each in JUDGED_MEASURES.values())


def date_of(row: Row) -> str | None:
    """Return the row's date in ISO form, from its column or its path."""
    day = sure_date(str(row.get("date") or ""))
    return day.isoformat() if day else identity.date_in(str(row["file"]))


class EarlierTable:
    """One table of `--before`, with its rows by person. A row that failed still shows that its person is there."""

    def __init__(self, path: str, encoding: str | None = None) -> None:
        self.path = path
        self.by_patient: dict[str, list[Row]] = defaultdict(list)
        self.by_names: dict[Names, list[Row]] = defaultdict(list)
        rows = read_measures(path, encoding)
        if not any(map(has_measures, rows)):
            raise ConfigError(f"{path}: no row has a measure to compare with")
        for row in rows:
            patient = str(row.get("patient") or "")
            self.by_patient[patient_key(patient)].append(row)
            self.by_names[_names_of(patient, "" if patient else str(row["file"]))].append(row)
        self._common = set.intersection(*map(set, self.by_names))
        self._common_ids = set.intersection(*map(identity.ids_in, self.by_names))

    def matches(self, visit: Appointment) -> list[list[Row]]:
        """Return the rows of each person that the visit's name fits."""
        if visit.patient and "" not in self.by_patient:
            key = patient_key(visit.patient)
            keys = (
                [key]
                if key in self.by_patient
                else [k for k in self.by_patient if k.isdigit() and k == key.lstrip("0")]
            )
            return [self.by_patient[each] for each in keys]
        own = _names_of(visit.patient or "", visit.path)
        own_ids = identity.ids_in(own)
        tests = (
            lambda names: bool(telling := set(names) - self._common) and telling <= set(own),
            lambda names: bool(names) and names[-1:] == own[-1:],
            lambda names: bool(telling := identity.ids_in(names) - self._common_ids) and telling <= own_ids,
        )
        for fits in tests:
            if found := [names for names in self.by_names if fits(names) and not identity.are_rival_ids(names, own)]:
                return [self.by_names[names] for names in found]
        return []

    def is_of_another(self, visit: Appointment) -> bool:
        """Tell, for a table of one person, whether its name and the visit's disagree."""
        names = next(iter(self.by_names))
        own = _names_of(visit.patient or "", visit.path)
        if not names or not own:
            return False
        do_agree = names[-1] in own or own[-1] in names or identity.ids_in(names[-1:]) & identity.ids_in(own[-1:])
        return not do_agree or identity.are_rival_ids(names, own)


def _names_of(patient: str, path: str) -> Names:
    return identity.names_in(path) + ((identity.name_in(patient) or patient_key(patient),) if patient else ())


def past_of(visit: Appointment, tables: Sequence[EarlierTable], *, is_alone: bool) -> Past:
    """A table of one person, given with one patient, is taken to be theirs unless it names another patient."""
    rows = list[Row]()
    doubted = list[Row]()
    reasons = []
    for table in tables:
        found = table.matches(visit)
        is_ruled_out = "" not in table.by_patient and (visit.patient or table.is_of_another(visit))
        is_given = is_alone and len(table.by_names) == 1 and not is_ruled_out
        if is_given and not found:
            (doubted if table.is_of_another(visit) else rows).extend(*table.by_names.values())
        elif len(found) == 1:
            rows += found[0]
        elif found:
            named = " and ".join(str(each[0]["file"]) for each in found[:MOST_NAMED])
            reasons.append(f"In {table.path}, more than one patient fits this visit's name ({named}).")
    flags = [flag("no_match", f"{reason} None of them was compared.") for reason in reasons]
    if doubted:
        what = "was not compared" if rows else "was compared all the same"
        flags.append(flag("other_patient", f"The name {doubted[-1]['file']} suggests another person; it {what}."))
    today = date_of({"file": visit.path, "date": visit.date})
    usable = [row for row in rows or doubted if has_measures(row)]
    if today:  # a table may hold later visits, and this very one
        usable = [row for row in usable if (date_of(row) or "") <= today and row["file"] != visit.path]
    if tables and not usable and not reasons:
        lacks = "no earlier visit with measures" if rows or doubted else "no row"
        paths = " or ".join(table.path for table in tables[:MOST_NAMED])
        flags.append(flag("no_match", f"This patient has {lacks} in {paths}, so nothing was compared."))
    return Past(in_time_order(usable), flags)


def in_time_order(rows: list[Row]) -> list[Row]:
    """Sort the rows by their dates if all have one, and else leave them as given."""
    days = [date_of(row) for row in rows]
    return [rows[at] for at in sorted(range(len(rows)), key=lambda at: days[at] or "")] if all(days) else rows


def signs_of_another(then: Row, now: Row) -> Iterator[Flag]:
    """Yield a warning of another person, from the sex, or from the first kind of pitch that both visits have."""
    lead = f"The earlier visit, {then['file']}, may be another person's:"
    if {then.get("sex"), now.get("sex")} == {"f", "m"}:
        yield flag("other_patient", f"{lead} its sex differs.")
        return
    for name, most_st in OTHER_VOICE_ST.items():
        old, new = (number(value_in(row, JUDGED_MEASURES[name])) for row in (then, now))
        if old > 0 and new > 0:
            if abs(12 * math.log2(new / old)) > most_st:
                yield flag("other_patient", f"{lead} its pitch was {old:.0f} Hz, and today's is {new:.0f} Hz.")
            return
