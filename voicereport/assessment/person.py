"""Whose voice is assessed, and which recordings are theirs."""

from typing import Literal, NamedTuple

from voicereport.columns import Column, Group, Row, Value
from voicereport.findings.finding import Finding
from voicereport.model import Recording

Sex = Literal["f", "m"]
ADULT_AGE = 18
OLDEST = 120

WHO = Column("patient", "Patient", "From `--layout`, or the id in `--patients` that the path holds.")
DATE = Column("date", "Date", "From `--layout`: year-month-day, or a label such as `pre` as it stands.")
SEX = Column("sex", "Sex", "`f` or `m`, from `--patients` or `--sex`.")
AGE = Column("age", "Age", "In whole years at the visit, from `--patients` or `--age`.", 0)
PATIENT = Group("Patient", (WHO, DATE, SEX, AGE), is_listed=False)


class Person(NamedTuple):
    """A patient on one day, as far as they are known."""

    sex: Sex | None = None
    age: float | None = None  # in whole years
    patient: str | None = None  # their id
    date: str | None = None  # year-month-day, or a label
    further: tuple[tuple[str, Value], ...] = ()  # the other columns of the table of patients

    @property
    def is_child(self) -> bool:
        return self.age is not None and self.age < ADULT_AGE

    def cells(self) -> Row:
        return {
            WHO.name: self.patient,
            DATE.name: self.date,
            SEX.name: self.sex,
            AGE.name: self.age,
            **dict(self.further),
        }

    def otherwise(self, other: "Person") -> "Person":
        """Fill in from the other what is not known here."""
        age = other.age if self.age is None else self.age
        return Person(self.sex or other.sex, age, self.patient or other.patient, self.date or other.date, self.further)


class Case(NamedTuple):
    """What is yet to be assessed: a recording for a report, a visit, or the two files of AVQI."""

    path: str
    files: tuple[str, ...] = ()  # if it is some of a folder's files; `path` is then their pattern
    person: Person = Person()
    is_by_layout: bool = False
    findings: tuple[Finding, ...] = ()  # about who it is
    egg_path: str | None = None  # that lies beside a report's recording
    recording: Recording | None = None  # if it is in memory already, and `path` is only its name
