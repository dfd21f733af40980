"""An assessment as a row, and a stored row as an assessment. No other code reads meaning into the cells of a row."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from voicereport.analysis.rows import outcome_cells
from voicereport.assessment import revisions
from voicereport.assessment.assessment import Account, Assessment, Conditions
from voicereport.assessment.person import Person, Sex
from voicereport.assessment.provenance import REVISIONS, Provenance
from voicereport.columns import VOWEL_PREFIX, Column, Group, Row, Value, defined, number
from voicereport.findings.finding import Finding, by_code, codes_of, merged
from voicereport.findings.rules import Kind
from voicereport.findings.table import RULES
from voicereport.measures.level_scale import LevelScale
from voicereport.phrases import ENGLISH, Phrase, phrase

ATTENTION = Column("attention", "Attention", "The flags on which you should act, joined by `;`.")
VOICE_FINDINGS = Column(
    "voice_findings", "Voice", "What the voice is like: `aphonic`, `subharmonics` or `irregular`, joined by `;`."
)
USED = Column("used", "Used", "Each task with its files, or in a single file its times.")
MISSING = Column(
    "missing", "Missing", "The tasks that were not declared, and `calibration` if none was given, joined by `;`."
)
CLIPPED_IN = Column("clipped_in", "Clipped in", "Which of `vowel`, `speech` and `loud` are clipped, joined by `;`.")
FLAG_REACH = Column(
    "flag_reach",
    "Reach",
    "The tasks that a flag bears on, unless it bears on all, as in `hum=speech+vowel;lossy=none`.",
)
TASK_GRADES = Column(
    "task_grades", "Grades", "The tasks whose own sound has another grade than the whole, as in `vowel=good`."
)
REACH = Group("Reach", (FLAG_REACH, TASK_GRADES), is_listed=False)
CLIPPABLE = ("vowel", "speech", "loud")
NO_TASK = "none"


def row_of(assessment: Assessment) -> Row:
    account, findings = assessment.account, assessment.findings
    clipped = [each for each in findings if each.code == "clipped" and each.tasks]
    return {
        **assessment.values,
        "file": assessment.file,
        "segment": assessment.segment or None,
        **findings_cells(findings, assessment.error),
        USED.name: account.used and ENGLISH(account.used),
        "left_out": account.left_out and ENGLISH(account.left_out),
        MISSING.name: cell_of(name for name, _ in account.missing),
        CLIPPED_IN.name: cell_of(task for task in CLIPPABLE if any(each.bears_on(task) for each in clipped)),
        TASK_GRADES.name: cell_of(map("=".join, assessment.conditions.task_grades)),
        **assessment.person.cells(),
        **assessment.provenance.cells(),
    }


def findings_cells(findings: Sequence[Finding], error: str = "") -> Row:
    reaches = ((each.code, each.tasks) for each in map(merged, by_code(findings)))
    return outcome_cells(findings, error) | {
        ATTENTION.name: cell_of(each.code for each in findings if each.kind is Kind.ATTENTION),
        VOICE_FINDINGS.name: cell_of(each.rule.trait for each in findings if each.kind is Kind.VOICE),
        FLAG_REACH.name: cell_of(
            f"{code}={'+'.join(sorted(tasks)) or NO_TASK}" for code, tasks in reaches if tasks is not None
        ),
    }


def cell_of(words: Iterable[str]) -> str | None:
    return ";".join(dict.fromkeys(words)) or None


def from_row(row: Mapping[str, Value], groups: Sequence[Group] = ()) -> Assessment:
    """Read a row of any release, whose numbers have been read. `groups` are its columns, if they are known.

    Where the row does not say how far a flag reaches, it bears on every task.
    """
    is_visit = "recordings" in row or any(name.startswith(VOWEL_PREFIX) for name in row)
    findings = _findings_in(row)
    if not is_visit:
        sound = _word(row, "part")
    else:
        sound = "vowel" if "unnamed_vowel" in codes_of(findings) else _word(row, "vowel_sound") or "a"
    scale = LevelScale.of(_word(row, "spl_weighting"), number(row.get("spl_distance_cm")))
    grades = tuple(_pairs(row, TASK_GRADES.name).items())
    sex = _word(row, "sex")
    age = cast(float | None, defined(number(row.get("age"))))
    return Assessment(
        kind="visit" if is_visit else "report",
        file=str(row["file"]),
        segment=_text(row, "segment") or "",
        groups=groups,
        values=row,
        findings=findings,
        conditions=Conditions(sound, _word(row, "speech_kind"), None, _word(row, "recording_grade"), grades, scale),
        account=Account(
            _as_words(_text(row, USED.name)),
            _as_words(_text(row, "left_out")),
            tuple((name, "") for name in _words(row, MISSING.name)),
        ),
        person=Person(cast(Sex, sex) if sex in ("f", "m") else None, age, _text(row, "patient"), _text(row, "date")),
        provenance=Provenance(
            _word(row, "version"),
            _text(row, "pipeline"),
            _word(row, "analysis_hash"),
            _word(row, "settings_hash"),
            revisions.from_text(_word(row, REVISIONS.name) or ""),
        ),
        error=(_text(row, "message") or "error") if _word(row, "status") == "error" else "",
    )


def _findings_in(row: Mapping[str, Value]) -> tuple[Finding, ...]:
    """A cell holds all the messages in one run, so the first finding is given them all."""
    reach = {code: frozenset(tasks.split("+")) - {NO_TASK} for code, tasks in _pairs(row, FLAG_REACH.name).items()}
    if clipped := _words(row, CLIPPED_IN.name):
        reach.setdefault("clipped", frozenset(clipped))
    codes = [code for code in _words(row, "flags") if code in RULES]
    texts = [_text(row, "message") or "", *[""] * len(codes)]
    return tuple(
        Finding(code, _kind_in(row, code), phrase("{text}", text=text), tasks=reach.get(code))
        for code, text in zip(codes, texts, strict=False)
    )


def _kind_in(row: Mapping[str, Value], code: str) -> Kind:
    if not row.get(REVISIONS.name):  # the row is older than its kinds
        return RULES[code].kind
    if code in _words(row, ATTENTION.name):
        return Kind.ATTENTION
    return Kind.VOICE if RULES[code].trait in _words(row, VOICE_FINDINGS.name) else Kind.NOTE


def _as_words(text: str | None) -> Phrase | None:
    return phrase("{text}", text=text) if text else None


def _text(row: Mapping[str, Value], column: str) -> str | None:
    return str(row[column]) if row.get(column) else None


def _word(row: Mapping[str, Value], column: str) -> str | None:
    """A spreadsheet may have capitalised or spaced our words."""
    return "".join((_text(row, column) or "").lower().split()) or None


def _words(row: Mapping[str, Value], column: str) -> list[str]:
    return [word for word in (_word(row, column) or "").split(";") if word]


def _pairs(row: Mapping[str, Value], column: str) -> dict[str, str]:
    return {key: value for key, _, value in (pair.partition("=") for pair in _words(row, column))}
