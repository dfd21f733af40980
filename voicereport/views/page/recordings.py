"""What a page's script needs of each recording: its media, pitch and cycles, and its parts with their use."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from voicereport.analysis.analysis import Analysis, attempt
from voicereport.analysis.uncut import Excerpt, Take, UncutRecording
from voicereport.assessment.account import used_takes
from voicereport.audio.decode import STANDARD_INPUT
from voicereport.audio.textgrid import textgrid_of
from voicereport.model import EXAMINER, VOWELS, Part, Span
from voicereport.phrases import ENGLISH, Words, phrase
from voicereport.tasks.sounds import Sounds
from voicereport.tasks.table import TABLE, TASKS
from voicereport.text import printable
from voicereport.views.page.media import LONGEST_SOUND_S, media_of

SKIP = "skip"
SAME_TIME_S = 0.001  # two parts that overlap by less than this only touch
PITCH_STRIDE = 2  # frames


class Choice(NamedTuple):
    """What a user can call a part."""

    label: str
    sound: str  # in the TextGrid's tier of parts; empty to keep the part's own
    task: str  # in its tier of tasks


CHOICES = {
    **{name: Choice(f"Sustained /{name}/", name, "") for name in VOWELS},
    "vowel": Choice("Sustained vowel, not sure which", "vowel", ""),
    "speech": Choice("Speech", "speech", ""),
    **{
        task.name: Choice(task.label[0].upper() + task.label[1:], "speech" if task.sound == "speech" else "", task.name)
        for task in TABLE
        if task.name not in (SKIP, "speech", *VOWELS)
    },
    SKIP: Choice("Leave out", "", SKIP),
}


class ShownPart(NamedTuple):
    start_s: float  # in the file
    end_s: float
    sound: str  # its label in a tier of parts
    choice: str  # a key of CHOICES, or the names of several tasks with spaces between them
    speaker: str
    is_used: bool
    use: str  # its task, or why it was left out

    @property
    def span(self) -> Span:
        return Span(self.start_s, self.end_s)

    @staticmethod
    def of(part: Part, offset_s: float, choice: str, use: str, *, is_used: bool) -> "ShownPart":
        start_s, end_s = (round(edge_s + offset_s, 6) for edge_s in part.span)
        return ShownPart(start_s, end_s, part.label, choice, part.speaker, is_used, printable(use))


def visit_recordings(sounds: Sounds, textgrids: str | None, *, with_sound: bool) -> list[dict[str, object]]:
    page_s = sum(uncut.whole.recording.length_s for uncut in sounds.recordings)
    found = []
    for uncut in sounds.recordings:
        file = uncut.whole.recording.file
        measured = [take.excerpt for take in sounds.vowels if take.uncut is uncut]
        shown = _described(uncut.whole, measured, _without_overlaps(_parts_in_visit(sounds, uncut)), page_s, with_sound)
        found.append(shown | {"name": printable(sounds.names[file])} | _correction(file, textgrids))
    return found


def report_recording(analysis: Analysis, *, with_sound: bool) -> dict[str, object]:
    """A report's parts can be corrected only if the page has all of the file."""
    whole = analysis.whole
    recording = whole.recording
    if isinstance(analysis, Excerpt):
        parts = [
            ShownPart.of(
                part,
                recording.start_s,
                _by_sound(part),
                "measured" if part.span in analysis.spans else "a report measures one sound",
                is_used=part.span in analysis.spans,
            )
            for part in analysis.uncut.parts
        ]
    else:
        parts = [ShownPart.of(Part(analysis.span, "other"), recording.start_s, SKIP, "measured", is_used=True)]
    has_cycles = any(name in analysis.pipeline.measures for name in ("jitter", "shimmer", "voicing"))
    shown = _described(whole, [analysis] * has_cycles, parts, recording.length_s, with_sound)
    is_all = isinstance(analysis, Excerpt) and recording.length_s >= recording.duration_s - SAME_TIME_S
    return shown | {"name": printable(PurePath(recording.file).name)} | _correction(recording.file if is_all else None)


def _correction(file: str | None, textgrids: str | None = None) -> dict[str, object]:
    if file is None or file == STANDARD_INPUT:
        return {"textgrid": None, "has_textgrid": False}
    name = printable(PurePath(file).stem) + ".TextGrid"
    return {"textgrid": name, "has_textgrid": textgrid_of(file, textgrids) is not None}


def _described(
    whole: Analysis, measured: Sequence[Analysis], parts: list[ShownPart], page_s: float, with_sound: bool
) -> dict[str, object]:
    """The cycles are those of the `measured` analyses, and so is the pitch wherever they have one."""
    recording = whole.recording
    marks = [np.zeros(0)]
    points = np.zeros((0, 2))
    if page_s <= LONGEST_SOUND_S and recording.voice:
        points = _pitch_points(whole, Span(0, recording.length_s))
        for each in measured:
            span = each.span.shifted(each.recording.start_s)
            points = np.vstack([points[~span.holds(points[:, 0])], _pitch_points(each, each.span)])
            if cycles := attempt(lambda each=each: each.cycles.within(each.span)):  # type: ignore[misc]
                marks.append(cycles.times + each.recording.start_s)
    return {
        "start_s": recording.start_s,
        "end_s": recording.start_s + recording.length_s,
        "media": media_of(recording.leading, page_s, with_sound=with_sound)._asdict(),
        "pitch_times": points[:, 0].round(3).tolist(),
        "pitch_hz": points[:, 1].round(1).tolist(),
        "marks": np.concatenate(marks).round(5).tolist(),
        "parts": [part._asdict() for part in parts],
    }


def _pitch_points(analysis: Analysis, span: Span) -> np.ndarray:
    pitch = analysis.pitch.within(span)
    return np.column_stack([pitch.times + analysis.recording.start_s, pitch.f0_hz])[pitch.voiced][::PITCH_STRIDE]


def _by_sound(part: Part) -> str:
    return SKIP if part.kind == "other" else part.label


def _parts_in_visit(sounds: Sounds, uncut: UncutRecording) -> Iterator[ShownPart]:
    """Yield the parts that were used, then those that were left out for a reason, and then all the rest."""
    declared = [(take, " ".join(sorted(names))) for names, take in sounds.declared]
    speech = sounds.speech_kind if sounds.speech_kind in TASKS else "speech"

    def own(takes: Iterable[tuple[Take, Words]]) -> Iterator[tuple[Take, Part, float, str]]:
        for take, words in takes:
            recording = take.uncut.whole.recording
            if recording.file == uncut.whole.recording.file:
                yield from ((take, part, recording.start_s, ENGLISH(words)) for part in take.parts)

    for take, part, offset_s, label in own(used_takes(sounds)):
        task = next((names for each, names in declared if each is take), None)
        choice = task or (speech if part.kind == "speech" else part.label)
        yield ShownPart.of(part, offset_s, choice, label, is_used=True)
    for _, part, offset_s, use in own(
        (take, phrase("formants of /{vowel}/", vowel=take.parts[0].vowel)) for take in sounds.other_vowels
    ):
        if part.vowel:
            yield ShownPart.of(part, offset_s, part.label, use, is_used=True)
    for _, part, offset_s, reason in own([*sounds.left_out, (Take(uncut, uncut.parts), phrase("no task"))]):
        # The examiner's parts keep their kind, so that giving one to the patient is enough to have it measured.
        choice = _by_sound(part) if part.speaker == EXAMINER else SKIP
        yield ShownPart.of(part, offset_s, choice, reason, is_used=False)


def _without_overlaps(parts: Iterable[ShownPart]) -> list[ShownPart]:
    """Keep the first of any that overlap, and return them in order of time."""
    kept: list[ShownPart] = []
    for part in parts:
        if all((part.span & other.span).length_s < SAME_TIME_S for other in kept):
            kept.append(part)
    return sorted(kept)
