"""Which stored assessments are a patient's own earlier visits. Where that is unsure, a finding says so."""

from collections import defaultdict
from collections.abc import Sequence

from voicereport.assessment.assessment import Assessment
from voicereport.assessment.person import Case
from voicereport.assessment.rows import from_row
from voicereport.assessment.stored import read_rows
from voicereport.errors import ConfigError
from voicereport.findings.finding import finding
from voicereport.phrases import both, either
from voicereport.records import identity
from voicereport.records.course import Past
from voicereport.records.dates import sure_date
from voicereport.records.identity import patient_key

MOST_NAMED = 3
Names = tuple[str, ...]


def date_of(visit: Assessment | Case) -> str | None:
    """Return the visit's date in ISO form, from what is known of it or from its path."""
    day = sure_date(visit.person.date or "")
    return day.isoformat() if day else identity.date_in(visit.path if isinstance(visit, Case) else visit.file)


class EarlierTable:
    """One table of `--before`, with its visits by person. A row that failed still shows that its person is there."""

    def __init__(self, path: str, encoding: str | None = None) -> None:
        self.path = path
        self.by_patient: dict[str, list[Assessment]] = defaultdict(list)
        self.by_names: dict[Names, list[Assessment]] = defaultdict(list)
        visits = list(map(from_row, read_rows(path, encoding)))
        if not any(visit.has_measures for visit in visits):
            raise ConfigError(f"{path}: no row has a measure to compare with")
        for visit in visits:
            patient = visit.person.patient or ""
            self.by_patient[patient_key(patient)].append(visit)
            self.by_names[_names_of(patient, "" if patient else visit.file)].append(visit)
        self._common = set.intersection(*map(set, self.by_names))
        self._common_ids = set.intersection(*map(identity.ids_in, self.by_names))

    def matches(self, case: Case) -> list[list[Assessment]]:
        """Return the visits of each person that the case's name fits."""
        if case.person.patient and "" not in self.by_patient:
            key = patient_key(case.person.patient)
            if key in self.by_patient:
                return [self.by_patient[key]]
            return [
                visits for stored, visits in self.by_patient.items() if stored.isdigit() and stored == key.lstrip("0")
            ]
        case_names = _names_of(case.person.patient or "", case.path)
        case_ids = identity.ids_in(case_names)
        tests = (
            lambda names: bool(telling := set(names) - self._common) and telling <= set(case_names),
            lambda names: bool(names) and names[-1:] == case_names[-1:],
            lambda names: bool(telling := identity.ids_in(names) - self._common_ids) and telling <= case_ids,
        )
        for fits in tests:
            if fitting := [
                names for names in self.by_names if fits(names) and not identity.are_rival_ids(names, case_names)
            ]:
                return [self.by_names[names] for names in fitting]
        return []

    def is_of_another(self, case: Case) -> bool:
        """Tell, for a table of one person, whether its name and the case's disagree."""
        names = next(iter(self.by_names))
        case_names = _names_of(case.person.patient or "", case.path)
        if not names or not case_names:
            return False
        shared_ids = identity.ids_in(names[-1:]) & identity.ids_in(case_names[-1:])
        do_agree = names[-1] in case_names or case_names[-1] in names or shared_ids
        return not do_agree or identity.are_rival_ids(names, case_names)


def _names_of(patient: str, path: str) -> Names:
    return identity.names_in(path) + ((identity.name_in(patient) or patient_key(patient),) if patient else ())


def past_of(case: Case, tables: Sequence[EarlierTable], *, is_alone: bool) -> Past:
    """A table of one person, given with one patient, is taken to be theirs unless it names another patient."""
    sure, doubted = list[Assessment](), list[Assessment]()
    ambiguities = []
    for table in tables:
        matches = table.matches(case)
        is_ruled_out = "" not in table.by_patient and (case.person.patient or table.is_of_another(case))
        is_given = is_alone and len(table.by_names) == 1 and not is_ruled_out
        if is_given and not matches:
            (doubted if table.is_of_another(case) else sure).extend(*table.by_names.values())
        elif len(matches) == 1:
            sure += matches[0]
        elif matches:
            names = both([visits[0].file for visits in matches[:MOST_NAMED]])
            ambiguities.append(finding("no_match", "several", table=table.path, names=names))
    findings = list(ambiguities)
    if doubted:
        findings.append(finding("other_patient", "not_compared" if sure else "compared", file=doubted[-1].file))
    usable = [visit for visit in sure or doubted if visit.has_measures]
    if usable and (today := date_of(case)):  # a table may hold later visits, and this very one
        usable = [visit for visit in usable if (date_of(visit) or "") <= today and visit.file != case.path]
    if tables and not usable and not ambiguities:
        paths = either([table.path for table in tables[:MOST_NAMED]])
        findings.append(finding("no_match", "no_measures" if sure or doubted else "no_row", tables=paths))
    return Past(in_time_order(usable), findings)


def in_time_order(visits: list[Assessment]) -> list[Assessment]:
    """Sort the visits by their dates if all have one, and else leave them as given."""
    return sorted(visits, key=lambda visit: date_of(visit) or "") if all(map(date_of, visits)) else visits
