"""A sheet's small print: what a reader must know about its values, its cut-offs and its reference ranges."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from voicereport.assessment.assessment import Assessment
from voicereport.assessment.person import Person
from voicereport.columns import Column, defined
from voicereport.judging.cut_offs import LANGUAGES, OLDER_AVQI
from voicereport.judging.judge import Judgement, Judgements
from voicereport.judging.ranges import Ranges
from voicereport.phrases import Language, joined, phrase
from voicereport.text import printable


class Note(NamedTuple):
    text: str
    hint: str = ""  # names an option, and so is only for the terminal

    def __str__(self) -> str:
        return f"{self.text} {self.hint}".strip()


def on_values(now: Assessment, judgements: Judgements, columns: Iterable[Column], say: Language) -> Iterator[Note]:
    """Yield the caveats of these columns, for those that have a value."""
    of_indices = {each.measurement.column.name: each for name, each in judgements.items() if name in ("avqi", "abi")}
    for column in columns:
        if defined(now.values.get(column.name)) is None:
            continue
        if column.caveat:
            yield Note(say(column.caveat))
        # An index with a reference range gets no published cut-off as well: a reader needs one threshold.
        if column.name in of_indices and not of_indices[column.name].range:
            yield from _on_cut_off(of_indices[column.name], now.conditions.language, say)


def on_severity(now: Assessment, say: Language) -> Iterator[Note]:
    if now.kind == "visit" and now.values.get("avqi") is not None and now.values.get("severity_estimate") is None:
        yield Note(
            say(
                "Overall severity is estimated only from an adult's sustained /a/ with some seconds of read English, "
                "in a recording that can be corrected."
            )
        )


def on_ranges(ranges: Ranges, person: Person, say: Language) -> Note:
    """Describe the reference ranges. Of those by age, it names only the ones that judge this person."""
    norms = ranges.norms
    name = ranges.name_for(person.sex)
    sentences = [say("Reference ranges: {name}. One control in twenty lies outside each.", name=name)]
    if person.sex and person.sex not in norms.groups:
        sentences.append(say("They are not by sex."))
    if ranges.are_of_measured_values:
        sentences.append(say("They judge uncorrected values, and hold only for recordings like the controls'."))
    if norms.hold_at(person.age):
        sentences.append(say(norms.description))
    sentences += [say(group.source) for group in norms.age_groups_of(person)]
    could_be_by_sex = len(norms.groups) > 1 and not person.sex and not person.patient
    return Note(printable(" ".join(filter(None, sentences))), "--sex gives those of one sex." * could_be_by_sex)


def on_missing(now: Assessment, say: Language) -> str:
    tasks = [phrase("{task}, for {values}", task=name, values=phrase(gives)) for name, gives in now.account.missing]
    return say("Not given: {tasks}.", tasks=joined("; ", tasks)) if tasks else ""


def on_provenance(now: Assessment, say: Language) -> str:
    made_by = now.provenance
    if not made_by.pipeline:
        return ""
    names = {"pipeline": made_by.pipeline, "settings": made_by.settings_hash, "version": made_by.version}
    return printable(say("Pipeline {pipeline}, settings {settings}, voicereport {version}", **names))


def _on_cut_off(judgement: Judgement, code: str | None, say: Language) -> Iterator[Note]:
    cut_off, index = judgement.cut_off, judgement.measurement.measure.label
    if cut_off is OLDER_AVQI:
        text = say(
            "The script for AVQI 02.03 marks a cut-off of {value}; those by language are for 03.01.",
            value=cut_off.value,
        )
        yield Note(text)
    elif code is None:
        if cut_off:
            text = say("AVQI's usual cut-off, {value}, is the Dutch one ({source}).", **cut_off._asdict())
            yield Note(text, "--language chooses another.")
    else:
        name = (
            phrase(LANGUAGES[code].name) if code in LANGUAGES else phrase("the language {code}", code=printable(code))
        )
        if cut_off:
            yield Note(
                say(
                    "The {index} cut-off for {language} is {value}, with that study's text ({source}).",
                    index=index,
                    language=name,
                    **cut_off._asdict(),
                )
            )
        else:
            yield Note(
                say(
                    "No {index} cut-off for {language} has been checked against its source.", index=index, language=name
                )
            )
