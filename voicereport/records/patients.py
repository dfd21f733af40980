"""The table of patients: each one's sex and age, and further columns that are carried into their rows."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from voicereport.assessment.person import Case, Person, Sex
from voicereport.columns import Column, Row, Value, defined
from voicereport.errors import ConfigError, InputError
from voicereport.findings.finding import Finding, finding
from voicereport.phrases import both
from voicereport.records import people
from voicereport.records.dates import read_dates, sure_date
from voicereport.records.identity import date_in, name_in, names_in, parts_of, patient_key
from voicereport.records.people import Spelling, heading_key
from voicereport.tables.cells import EMPTY, LAST_HEADER_LINE, cells_of, read_table

# As `heading_key` spells them; of two in one table, the earlier counts.
ID_HEADERS = (
    *("participantid", "patientid", "subjectid", "speakerid", "patient", "participant", "subject", "speaker", "id"),
    *("recordid", "patientnumber", "patientno", "patientnr", "patientennummer", "paciente", "paziente", "code", "name"),
)
VISIT_HEADERS = ("date", "visitdate", "session", "sessionid", "visit", "timepoint", "datum", "fecha")
MOST_NAMED = 5  # values that were not understood, in a note
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,5})(?:[.,]\d{1,2})?")  # one with more digits may be a code


class Facts(NamedTuple):
    """What one line of a table says of a person."""

    sex: Sex | None
    age: float
    birth: date | None
    unread: tuple[str, ...]  # the cells that were not understood, each with its header

    def age_on(self, day: date | None) -> float:
        """Return the age on that day, in whole years."""
        if self.birth and day:
            return people.age_on(day, self.birth)
        return self.age if math.isnan(self.age) else math.floor(self.age)


def facts_of(
    names: Sequence[str], lines: Sequence[Sequence[str]], spelling: Spelling, where: str
) -> tuple[list[Facts], list[str]]:
    """Return the facts of each line, and a note on the values that were not understood."""
    sex_cells, age_cells, birth_cells = (
        _first_filled(names, lines, headers)
        for headers in (people.SEX_HEADERS, people.AGE_HEADERS, people.BIRTH_HEADERS)
    )
    sexes = {
        header: people.sexes_of((code for own, code in sex_cells if own == header), header, spelling.sex_codes, where)
        for header in {header for header, _ in sex_cells}
    }
    births = read_dates((text for _, text in birth_cells), spelling.date_order, where)
    births |= {text: date(int(text), 7, 1) for _, text in birth_cells if re.fullmatch(r"(?:19|20)\d\d", text)}
    found = []
    for cells in zip(sex_cells, age_cells, birth_cells, strict=True):
        (sex_header, code), (_, age_text), (_, birth_text) = cells
        sex = sexes[sex_header].get(code)
        age = people.age_in(age_text)
        birth = births.get(birth_text)
        read = (sex, defined(age), birth)
        unread = (f"{header} {text}" for (header, text), value in zip(cells, read, strict=True) if text and not value)
        found.append(Facts(sex, age, birth, tuple(unread)))
    unread_cells = list(dict.fromkeys(cell for facts in found for cell in facts.unread))
    return found, [f"{where}: not understood, and left empty: {'; '.join(unread_cells)}."] if unread_cells else []


def _first_filled(
    names: Sequence[str], lines: Sequence[Sequence[str]], headers: Sequence[str]
) -> list[tuple[str, str]]:
    """Return, for each line, the header and the text of its first cell under one of the `headers` that is not empty."""
    places = _places(names, headers)
    filled = ([(names[at], cells[at]) for at in places if cells[at].lower() not in EMPTY] for cells in lines)
    return [own[0] if own else ("", "") for own in filled]


def _places(names: Sequence[str], headers: Sequence[str]) -> list[int]:
    keys = list(map(heading_key, names))
    return [at for header in headers for at, key in enumerate(keys) if key == header]


class _Entry(NamedTuple):
    line: int
    name: str
    visit: str  # a date or a label, in a table with a line for each visit
    facts: Facts
    further: Row


class Patients:
    def __init__(self, path: str, entries: list[_Entry], columns: tuple[Column, ...], notes: list[str]) -> None:
        self.path, self.columns, self.notes = path, columns, notes
        self._entries: dict[str, list[_Entry]] = defaultdict(list)
        for entry in entries:
            self._add(entry)
        # A spreadsheet drops the zeros that lead a number, and a path may spell a name with other marks.
        self._by_name: dict[str, list[str]] = defaultdict(list)
        for key in self._entries:
            self._by_name[_loosely(key)].append(key)

    def _add(self, entry: _Entry) -> None:
        own = self._entries[patient_key(entry.name)]
        for other in own:
            sexes = {each.facts.sex for each in (entry, other)} - {None}
            differs = repr(other.facts) != repr(entry.facts) or other.further != entry.further
            if len(sexes) > 1 or (other.visit == entry.visit and differs):
                raise ConfigError(f"{self.path}: lines {other.line} and {entry.line} differ, and both are {entry.name}")
        own.append(entry)

    def about(self, path: str, patient: str | None, label: str | None) -> tuple[Person, list[Finding]]:
        """Return who a recording or a visit is of. With no `patient`, the path must hold one id of the table."""
        keys = self._keys_for(patient) if patient else self._keys_in(path)
        if len(keys) > 1:
            names = both([self._entries[key][0].name for key in keys[:MOST_NAMED]])
            return Person(), [finding("unknown_patient", "several", names=names, table=self.path)]
        if not keys:
            return Person(), [
                finding("unknown_patient", "no_line" if patient else "no_id", patient=patient, table=self.path)
            ]
        entries = self._entries[keys[0]]
        label = label or date_in(path)
        own = next((each for each in entries if each.visit == _visit_key(label or "")), None)
        if own is None and len({each.visit for each in entries}) == 1 and not entries[0].visit:
            own = entries[0]
        day = sure_date(label or "")
        ages = [each.facts.age_on(day) for each in entries if each is own or each.facts.birth]
        age = next((age for age in ages if not math.isnan(age)), math.nan)
        if (
            math.isnan(age) and own is None
        ):  # the youngest that they are listed as, so that no child passes for an adult
            age = min((each.facts.age_on(day) for each in entries if each.facts.age > 0), default=math.nan)
        unread = (own or entries[0]).facts.unread
        findings = [finding("unknown_patient", "cell", table=self.path, cell=cell) for cell in unread]
        if math.isnan(age) and (birth := next((each.facts.birth for each in entries if each.facts.birth), None)):
            age = people.age_on(date.today(), birth)
            findings.append(finding("unknown_patient", "undated"))
        sex = next((each.facts.sex for each in entries if each.facts.sex), None)
        further = tuple(own.further.items()) if own else ()
        return Person(sex, None if math.isnan(age) else age, patient or entries[0].name, None, further), findings

    def describing(self, case: Case) -> Case:
        """Return the case with what the table says of its patient, which counts before what was given for all."""
        listed, findings = self.about(case.path, case.person.patient, case.person.date)
        return case._replace(person=listed.otherwise(case.person), findings=(*case.findings, *findings))

    def _keys_for(self, patient: str) -> list[str]:
        key = patient_key(patient)
        return [key] if key in self._entries else self._by_name.get(_loosely(key), [])

    def _keys_in(self, path: str) -> list[str]:
        """A whole part of the path counts before a word of one."""
        names = names_in(path)
        for candidates in ([*parts_of(path), *names], [word for name in names for word in name.split()]):
            if keys := list(dict.fromkeys(key for each in candidates for key in self._keys_for(each))):
                return keys
        return []


def read_patients(path: str, spelling: Spelling, taken: Collection[str] = ()) -> Patients:
    """A further column whose name is `taken` gets `patient_` before it."""
    try:
        table = cells_of(path, read_table(path, spelling.encoding), _is_header)
        if table is None:
            raise InputError(
                f"{path}: no header in its first {LAST_HEADER_LINE} lines has a column id, patient or participant_id "
                "beside another"
            )
        names = table.header[1]
        lines = list(table.lines)
    except InputError as error:
        raise ConfigError(str(error)) from error
    id_at = _places(names, ID_HEADERS)[0]
    notes = [f"{path}: line {number} names no patient." for number, cells in lines if not cells[id_at]][:MOST_NAMED]
    lines = [line for line in lines if line[1][id_at]]
    if not lines:
        raise ConfigError(f"{path}: has no patients")
    rows = [cells for _, cells in lines]
    facts, unread = facts_of(names, rows, spelling, path)
    if not _places(names, (*people.SEX_HEADERS, *people.AGE_HEADERS, *people.BIRTH_HEADERS)):
        notes.append(f"{path}: has no column sex, gender, age or date of birth.")
    has_repeats = len({patient_key(cells[id_at]) for cells in rows}) < len(rows)
    visit_at = _places(names, VISIT_HEADERS)[:1] if has_repeats else []
    days = read_dates((cells[at] for cells in rows for at in visit_at), spelling.date_order, path)
    used = {id_at, *visit_at, *_places(names, (*people.SEX_HEADERS, *people.AGE_HEADERS, *people.BIRTH_HEADERS))}
    further = _further_columns(names, rows, used, taken)
    entries = [
        _Entry(
            number,
            cells[id_at],
            "".join(_visit_key(str(days.get(cells[at], cells[at]))) for at in visit_at),
            own,
            {column.name: _value_of(cells[at], column) for at, column in further.items()},
        )
        for (number, cells), own in zip(lines, facts, strict=True)
    ]
    return Patients(path, entries, tuple(further.values()), notes + unread)


def _is_header(cells: list[str]) -> bool:
    return bool(_places(cells, ID_HEADERS)) and sum(map(bool, cells)) > 1 and not any(map(str.isdigit, cells[:2]))


def _further_columns(
    names: list[str], rows: list[list[str]], used: set[int], taken: Collection[str]
) -> dict[int, Column]:
    columns: dict[int, Column] = {}
    for at, header in enumerate(names):
        if at not in used and (name := re.sub(r"\W+", "_", header.lower()).strip("_")):
            while (
                name in taken
                or name in ("patient", "sex", "age")
                or any(name == each.name for each in columns.values())
            ):
                name = f"patient_{name}"
            texts = [cells[at] for cells in rows if cells[at].lower() not in EMPTY]
            is_numeric = bool(texts) and all(map(_PLAIN_NUMBER.fullmatch, texts))
            decimals = int(any(_as_number(text) % 1 for text in texts)) if is_numeric else None
            columns[at] = Column(name, header, "From the table of patients.", decimals)
    return columns


def _value_of(text: str, column: Column) -> Value:
    if text.lower() in EMPTY and (text.lower() != "none" or column.decimals is not None):
        return None
    return text if column.decimals is None else _as_number(text)


def _as_number(text: str) -> float:
    return float(text.replace(",", "."))


def _visit_key(label: str) -> str:
    return label.casefold().removeprefix("ses-").lstrip("0")


def _loosely(key: str) -> str:
    return key.lstrip("0") if key.isdigit() else name_in(key) or key
