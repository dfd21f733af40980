"""Values, people and recordings in words."""

import re
from collections.abc import Iterator, Mapping, Sequence

from voicereport.assessment.assessment import GOOD, Assessment
from voicereport.assessment.person import Person
from voicereport.columns import Column, Value, defined, number
from voicereport.correction.grade import FAINTEST_ECHOES_DB, FAINTEST_NOISE_DB
from voicereport.output.writer import fixed
from voicereport.phrases import ENGLISH, Language, Phrase, both, phrase
from voicereport.text import printable

UNDEFINED = "-"
SEXES = {"f": phrase("female"), "m": phrase("male")}
PARTS = {
    "vowel": phrase("the vowel"),
    "speech": phrase("the speech"),
    "glide": phrase("the glide"),
    "other": phrase("the sound"),
}
GRADES = {"fair": phrase("fair"), "poor": phrase("poor")}
DISCLAIMER = phrase("These are measurements, not a diagnosis. voicereport is not a certified medical device.")
CORRECTED = phrase("Corrected values are estimates of what a close microphone in a quiet room would have given.")
OUTSIDE = phrase("outside the reference range")


def shown(column: Column, value: Value, say: Language = ENGLISH) -> str:
    value = defined(value)
    if value is None:
        return UNDEFINED
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    return printable(say(value)) if isinstance(value, str) else fixed(value, column.decimals or 0)


def subject_of(file: Value, segment: Value = None) -> str:
    return printable(" ".join(str(part) for part in (file, segment) if part))


def subject_in(row: Mapping[str, Value]) -> str:
    return subject_of(row.get("file"), row.get("segment"))


def person_words(person: Person, say: Language = ENGLISH) -> str:
    """Say who and when, if the patient has an id."""
    if not person.patient:
        return ""
    sex = person.sex and say(SEXES[person.sex])
    age = person.age is not None and say("{age} years", age=int(person.age))
    return printable(", ".join(part for part in (person.patient, sex, age, person.date) if part))


def about(now: Assessment, say: Language) -> list[str]:
    """Say what was analysed, what was not, and how good the recording is."""
    used, left_out, _ = now.account
    lines = [
        _extent(now, say),
        used and say("Used: {sounds}", sounds=used),
        left_out and say("Left out: {sounds}", sounds=left_out),
        _recording_quality(now, say),
    ]
    return [printable(line) for line in lines if line]


def _extent(now: Assessment, say: Language) -> str:
    times = {name: now.values.get(name) for name in ("start_s", "end_s", "duration_s")}
    if None in times.values():
        return ""
    if sound := now.conditions.sound:
        part = PARTS.get(sound, f"[{sound}]")
        text = say("Analysed {part} from {start_s:.2f} to {end_s:.2f} s of {duration_s:.2f} s", part=part, **times)
    else:
        text = say("Analysed {start_s:.2f} to {end_s:.2f} s of {duration_s:.2f} s", **times)
    return f"{text}; {now.values['channels']}" if now.values.get("channels") else text


def _recording_quality(now: Assessment, say: Language) -> str:
    grade = now.conditions.grade
    if grade not in GRADES:
        return say("The recording is good.") if grade == GOOD else ""
    if disturbances := list(_disturbances(now)):
        text = say(
            "The recording is {grade}, with {disturbances}.", grade=GRADES[grade], disturbances=both(disturbances)
        )
    else:
        text = say("The recording is {grade}.", grade=GRADES[grade])
    advice = say(str(now.values.get("recording_advice") or ""))
    return f"{text} {say('What would help most: {advice}', advice=advice[0].lower() + advice[1:])}" if advice else text


def _disturbances(now: Assessment) -> Iterator[Phrase]:
    for name, column, faintest_db in (
        (phrase("echoes"), "direct_over_echoes_db", FAINTEST_ECHOES_DB),
        (phrase("noise"), "voice_over_noise_db", FAINTEST_NOISE_DB),
    ):
        if (level_db := number(now.values.get(column))) < faintest_db - 0.5:
            if (under_db := round(level_db)) > 0:
                yield phrase("{name} about {db} dB below the voice", name=name, db=under_db)
            elif under_db < 0:
                yield phrase("{name} about {db} dB above the voice", name=name, db=-under_db)
            else:
                yield phrase("{name} about as loud as the voice", name=name)


def shared_folder(names: Sequence[str]) -> str:
    """Return the folder that the names share, with its last slash; it is empty if they share none."""
    first, last = (pick(name.rstrip("/\\") for name in names) for pick in (min, max))
    folders = [first[: slash.end()] for slash in re.finditer(r"(?<=.)[/\\]", first)]
    return max(filter(last.startswith, folders), key=len, default="")
