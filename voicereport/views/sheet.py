"""The sheet: all that is said of one assessment. The PDF, the page and the terminal lay it out, and decide nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from voicereport.assessment.assessment import Assessment
from voicereport.assessment.judged_measures import BY_COLUMN
from voicereport.columns import VOWEL_PREFIX
from voicereport.correction.severity import Severity
from voicereport.findings.finding import Finding
from voicereport.findings.rules import Kind
from voicereport.judging.judge import Judgement, Judgements
from voicereport.phrases import ENGLISH, Language, phrase
from voicereport.text import printable
from voicereport.views import notes, wording
from voicereport.views.measure_lines import MeasureLine, has_values, line_of, severity_line
from voicereport.views.notes import Note
from voicereport.views.sheet_pictures import Pictures, Tracks
from voicereport.views.value_groups import ValueGroup, label_of, title_of, value_groups

KINDS = {"report": phrase("Voice report"), "visit": phrase("Voice assessment"), "indices": phrase("Voice indices")}


class Notice(NamedTuple):
    """A finding in words."""

    label: str  # a warning, a note or an error
    text: str  # which names no option or column
    brief: str  # in general words, for a page that has no room
    for_scripts: str  # with the names of columns and options
    is_grave: bool


class CorrectedLine(NamedTuple):
    label: str
    measured: str
    corrected: str
    unit: str
    interval: str


@dataclass(frozen=True, repr=False)
class Sheet:
    say: Language  # for the captions of a layout
    kind: str
    title: str  # the user's, or else the patient, or else the kind
    subject: str  # the file
    patient: str
    about: Sequence[str]
    notices: Sequence[Notice]
    has_failed: bool = False
    severity: MeasureLine | None = None
    headlines: Sequence[MeasureLine] = ()
    also_outside: Sequence[MeasureLine] = ()  # the measures outside their range that are no headlines
    ranged: Sequence[MeasureLine] | None = None  # all that have a reference range; None if no ranges were given
    followed: Sequence[MeasureLine] = ()  # from visit to visit
    earlier: Sequence[str] = ()  # the files of the earlier visits, oldest first
    corrections: Sequence[CorrectedLine] = ()
    severity_values: Sequence[ValueGroup] = ()  # for a layout that does not show `severity`
    values: Sequence[ValueGroup] = ()  # as measured
    on_values: Sequence[Note] = ()
    on_ranges: Note | None = None
    missing: str = ""
    provenance: str = ""
    pictures: Pictures | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Sheet of {self.subject}: {len(self.headlines)} headlines, {len(self.notices)} findings>"

    @property
    def all_clear(self) -> str:
        """What stands in the place of the notices if there are none."""
        return "" if self.notices else self.say("No warnings.")

    @property
    def footnotes(self) -> list[str]:
        """The small print of a sheet that leaves the clinic."""
        earlier = self.say("Earlier visits, oldest first: {files}.", files=", ".join(self.earlier))
        lines = [
            " ".join(note.text for note in self.on_values),
            self.on_ranges.text if self.on_ranges else "",
            earlier if len(self.earlier) > 1 else "",
            ". ".join(filter(None, (self.provenance, self.say(wording.DISCLAIMER)))),
        ]
        return [line for line in lines if line]


def sheet_of(
    now: Assessment,
    judgements: Judgements,
    tracks: "Tracks | None" = None,
    language: Language = ENGLISH,
    *,
    title: str | None = None,
) -> Sheet:
    """`tracks` are what the assessment was made from. Without them, the sheet has no pictures."""
    say = language
    kind, patient = say(KINDS[now.kind]), wording.person_words(now.person, say)
    lines = {name: line_of(each, say, has_ranges=bool(judgements.ranges)) for name, each in judgements.items()}
    columns = [column for group in now.groups for column in group.columns]
    return Sheet(
        say=say,
        kind=kind,
        title=printable(title or patient or kind),
        subject=wording.subject_of(now.file, now.segment),
        patient=patient,
        about=wording.about(now, say),
        notices=list(_notices(now, judgements, say)),
        has_failed=bool(now.error),
        severity=severity_line(now, say),
        headlines=[lines[name] for name, each in judgements.items() if _is_headline(each)],
        also_outside=[
            lines[name] for name, each in judgements.items() if each.verdict == "outside" and not _is_headline(each)
        ],
        ranged=[lines[name] for name, each in judgements.items() if each.verdict]
        if judgements.ranges and not now.error
        else None,
        followed=[lines[name] for name, each in judgements.items() if _is_followed(each)],
        earlier=[printable(visit.file) for visit in judgements.earlier],
        corrections=list(_corrections(now, say)),
        severity_values=value_groups([Severity.group()], now.values, say),
        values=value_groups([group for group in now.groups if group != Severity.group()], now.values, say),
        on_values=[*notes.on_values(now, judgements, columns, say), *notes.on_severity(now, say)],
        on_ranges=notes.on_ranges(judgements.ranges, now.person, say) if judgements.ranges and not now.error else None,
        missing=notes.on_missing(now, say),
        provenance=notes.on_provenance(now, say),
        pictures=Pictures(tracks, now.values) if tracks else None,
    )


def _is_headline(judgement: Judgement) -> bool:
    return judgement.measurement.measure.is_headline and bool(has_values(judgement) or judgement.range)


def _is_followed(judgement: Judgement) -> bool:
    """The other forms of jitter, shimmer and noise would only repeat the first."""
    measure = judgement.measurement.measure
    return bool(judgement.earlier) and has_values(judgement) and (measure.is_headline or not measure.is_of_vowel)


def _notices(now: Assessment, judgements: Judgements, say: Language) -> Iterator[Notice]:
    if now.error:
        error = printable(now.error)
        yield Notice(say("Error"), error, error, error, is_grave=True)
        return
    for finding in (*now.findings, *judgements.findings):
        is_grave = finding.kind is not Kind.NOTE
        yield Notice(
            label=say("Warning") if is_grave else say("Note"),
            text=printable(_with_label(finding, now, say).text(say)),
            brief=say(finding.rule.meaning),
            for_scripts=printable(f"{finding.text(say)} {finding.hint}".strip()),
            is_grave=is_grave,
        )


def _with_label(finding: Finding, now: Assessment, say: Language) -> Finding:
    """Return the finding with a column's label in the place of its name."""
    if not isinstance(name := finding.details.get("column"), str):
        return finding
    if name in BY_COLUMN:
        label = say(BY_COLUMN[name].label)
    else:
        labels = (
            f"{title_of(group, say)} ({label_of(column, say).strip()})"
            for group in now.groups
            for column in group.columns
            if column.name in (name, VOWEL_PREFIX + name)
        )
        label = next(labels, name)
    return finding._replace(words=phrase(finding.words.template, **finding.details | {"column": label}))


def _corrections(now: Assessment, say: Language) -> Iterator[CorrectedLine]:
    for measurement in now.measurements.values():
        if measurement.corrected and measurement.is_corrected:
            column = measurement.column
            measured, value, low, high = (
                wording.shown(column, each) for each in (measurement.measured.value, *measurement.corrected)
            )
            interval = say("{low} to {high}", low=low, high=high)
            yield CorrectedLine(say(measurement.measure.label), measured, value, column.unit, interval)
