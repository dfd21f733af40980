"""Parts as rows: those of `parts`, and what a report says of its choice."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.rows import RECORDING, result_for
from voicereport.analysis.uncut import Excerpt, Take, UncutRecording
from voicereport.analyzers.parts.choice import chosen, extent_of
from voicereport.columns import FILE, SEGMENT, Column, Group, Result, Row
from voicereport.dsp import stats
from voicereport.findings.finding import Finding, finding
from voicereport.model import Part, Span
from voicereport.phrases import Phrase, Words, joined, listed, phrase

RIVAL_SHARE = 1 / 3  # of the chosen take's length; a shorter one is a false start or a demonstration
TONE_STRENGTH = 0.8  # of correlation; a less regular sound gets the warnings of a hoarse voice
MOST_LISTED = 8  # of the parts that were left out

SYLLABLES = Column("syllables", "Syllables", "How many of the patient's syllables are counted in it.", 0, "Syll.")
PARTS = Group(
    "Parts",
    (
        FILE._replace(heading="File"),
        SEGMENT,
        Column("part", "Part", "Its number, from 1.", 0, "Part"),
        Column("start_s", "From", "Its start.", 2, "From"),
        Column("end_s", "To", "Its end.", 2, "To"),
        Column("kind", "Kind", "`vowel`, `glide`, `speech` or `other`.", None, "Kind"),
        Column(
            "vowel", "Vowel", "`a`, `e`, `i`, `o` or `u`, whichever is nearest; empty if that is unsure.", None, "Vowel"
        ),
        Column("measured", "Measured", "Whether the default `report` measures it.", None, "Reported"),
        Column(
            "unsure", "Unsure", "Whether a pause in or beside it may be a voice break or a new take.", None, "Unsure"
        ),
        Column("speaker", "Speaker", "`patient` or `examiner`; empty for an `other` sound.", None, "Speaker"),
        SYLLABLES,
    ),
)
CHOICE = RECORDING.of(
    Column("part", "Part", "What was measured: `a`, `e`, `i`, `o`, `u`, `vowel`, `speech`, `glide` or `other`."),
    Column("left_out", "Left out", "The parts that were not measured, with their times."),
)


class FoundParts(NamedTuple):
    uncut: UncutRecording  # whose parts have their speakers
    measured: list[Span]  # by the default report


def parts_of(analysis: Analysis) -> FoundParts:
    from voicereport.analysis.speakers import with_speakers

    uncut = UncutRecording(analysis)
    measured = [part.span for part in chosen(uncut.parts)]
    return FoundParts(with_speakers([Take(uncut, uncut.parts)])[1][uncut], measured)


def rows_of_parts(uncut: UncutRecording, measured: list[Span]) -> Result:
    recording = uncut.whole.recording
    parts = uncut.parts
    items: list[Row] = [
        {
            "part": number,
            "start_s": recording.start_s + part.span.start_s,
            "end_s": recording.start_s + part.span.end_s,
            "kind": part.kind,
            "vowel": part.vowel or None,
            "speaker": None if part.kind == "other" else part.speaker,
            "measured": any(start_s <= part.span.start_s < end_s for start_s, end_s in measured),
            "unsure": part.is_unsure,
        }
        for number, part in enumerate(parts, 1)
    ]
    return result_for(recording, [] if parts else [finding("no_voice", "silent")], items=items)


def left_out_of(excerpt: Excerpt) -> Words | None:
    """Name the parts that a report did not measure."""
    start_s = excerpt.whole.recording.start_s
    places = [
        joined(" ", [phrase(run[0].label), times_of(extent_of(run).shifted(start_s))])
        for run in _speech_joined(excerpt.left_out, excerpt.uncut.parts)
    ]
    return listed(places, MOST_LISTED) if places else None


def times_of(span: Span) -> Phrase:
    return phrase("{start_s:.1f}-{end_s:.1f} s", start_s=span.start_s, end_s=span.end_s)


def choice_findings(excerpt: Excerpt, *, is_one_of_each: bool) -> Iterator[Finding]:
    own = excerpt.parts[0]
    if own.kind == "other" and stats.median(excerpt.auto_pitch.strength) > TONE_STRENGTH:
        yield finding("not_voice")
    if own.is_unsure:
        yield finding("break_or_take")
    rivals = [
        part
        for part in excerpt.left_out
        if part.label == own.label and part.span.length_s > RIVAL_SHARE * own.span.length_s
    ]
    if rivals and own.kind == "vowel" and not is_one_of_each:
        yield finding("several_parts", "count", count=len(rivals) + 1)


def _speech_joined(some: Sequence[Part], every: list[Part]) -> list[list[Part]]:
    """Stretches of speech with nothing between them are told as one."""
    runs: list[list[Part]] = []
    numbers = {part: at for at, part in enumerate(every)}
    for part in some:
        if runs and part.kind == runs[-1][-1].kind == "speech" and numbers[part] == numbers[runs[-1][-1]] + 1:
            runs[-1].append(part)
        else:
            runs.append([part])
    return runs
