"""The report's measures of the sustained /a/, as medians over its takes."""

import statistics
from collections.abc import Iterator

from voicereport.analysis.measures import groups_of
from voicereport.columns import VOWEL_PREFIX, Column, Group, Value
from voicereport.correction.corrected import Corrected
from voicereport.findings.finding import Finding, by_code, finding, merged
from voicereport.measures.level import Level
from voicereport.phrases import phrase
from voicereport.tasks.sounds import VOWEL
from voicereport.tasks.task import Measuring, TaskResult
from voicereport.tasks.visit import Visit
from voicereport.tasks.vowel_formants import formant_groups, formant_row

TAKES = Column("vowel_takes", "Takes", "How many takes of the sustained /a/ the medians are over.", 0)
SOUND = Column("vowel_sound", "Sound", "The vowel that was held: `a`, `e`, `i`, `o` or `u`; empty if that is unsure.")
HEADLINES = ("f0_median_hz", "jitter_local_pct", "shimmer_local_pct", "cpps_span_db")  # in a table of many visits
STATED_ONCE = [column.name for column in Level.group().columns[1:]]  # for all the levels of a visit


def vowel_groups(measures: tuple[str, ...]) -> list[Group]:
    """A take has no pauses, so its two CPPS are the same, and a table shows only one."""

    def renamed(column: Column) -> Column:
        heading = column.heading if column.name in HEADLINES else ""
        is_shown = column.is_shown and column.name != "cpps_db"
        return column._replace(name=VOWEL_PREFIX + column.name, heading=heading, is_shown=is_shown)

    groups = groups_of([name for name in measures if name != Corrected.name])  # a visit corrects all at once
    return [
        Group("Vowel", (SOUND, TAKES)),
        *(
            Group(
                group.title,
                tuple(renamed(each) for each in group.columns if each.name not in STATED_ONCE),
                subject="Vowel",
            )
            for group in groups
        ),
        *formant_groups(measures),
    ]


def measure(visit: Visit) -> TaskResult:
    sounds = visit.sounds
    values = formant_row(sounds.vowels, sounds.other_vowels)
    if not sounds.vowels:
        return TaskResult(values, [finding("no_vowel")])
    rows = [report.values(without=Corrected) for report in visit.vowel_reports]
    rows = [row | {"cpps_db": row["cpps_span_db"]} if "cpps_db" in row else row for row in rows]
    values |= {SOUND.name: sounds.vowel_name or None, TAKES.name: len(rows)}
    values |= {VOWEL_PREFIX + name: _median([row[name] for row in rows]) for name in rows[0] if name not in STATED_ONCE}
    return TaskResult(values, [*_of_its_name(sounds.vowel_name), *_of_takes(visit)])


def _of_its_name(name: str) -> list[Finding]:
    if name == "a":
        return []
    return [(finding("other_vowel", "named", vowel=name) if name else finding("unnamed_vowel")).reaching([VOWEL])]


def _of_takes(visit: Visit) -> Iterator[Finding]:
    """Tell each finding once, with the number of takes that have it."""
    takes = visit.sounds.vowels
    findings = [
        visit.sounds.heard_in(VOWEL, take.file, each)
        for take, report in zip(takes, visit.vowel_reports, strict=True)
        for each in [*report.findings(without=Corrected), *[finding("break_or_take")] * take.parts[0].is_unsure]
    ]
    for alike in by_code(findings):
        some = phrase("{count} of {takes} vowels", count=min(len(alike), len(takes)), takes=len(takes))
        yield merged(alike)._replace(place=some if len(takes) > 1 else phrase("Vowel"))


def _median(values: list[Value]) -> Value:
    """Return the median, or None if most takes have no value: the one clear take of a hoarse voice must not stand for
    it.
    """
    known = [value for value in values if value is not None]
    if 2 * len(known) < len(values):
        return None
    numbers = [value for value in known if not isinstance(value, str)]
    if not numbers:
        return known[0]
    return statistics.median_high(numbers) if isinstance(numbers[0], int) else statistics.median(numbers)


MEASURING = Measuring(vowel_groups, measure, position=100)
