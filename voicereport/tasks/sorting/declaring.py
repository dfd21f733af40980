"""What a user has said of a recording's sounds: in a tier of tasks, by a label, or by a name."""

from collections.abc import Iterator, Sequence

from voicereport.analysis.opening import analysis_of
from voicereport.analysis.uncut import Take, UncutRecording
from voicereport.analyzers.parts.choice import touching
from voicereport.audio.load import cut
from voicereport.audio.textgrid import SPEAKER_TIER, TASK_TIER, Interval
from voicereport.model import EXAMINER, Part, Span
from voicereport.phrases import phrase
from voicereport.settings import Settings
from voicereport.tasks.ddk import attempts_in
from voicereport.tasks.hisses import hisses_in
from voicereport.tasks.sorting import names
from voicereport.tasks.sorting.progress import Decided, kept, left_out
from voicereport.tasks.sorting.recordings import Opened
from voicereport.tasks.sorting.words import named_in
from voicereport.tasks.sounds import Declared
from voicereport.tasks.table import TASKS

SHORTEST_TASK_S = 0.5  # a shorter interval is a word of a transcript, such as "low"
MOST_WORDS = 3  # a longer label is a sentence of a transcript, unless it is all a task's phrase
TALK = phrase("talk beside a task")


def declare(tasks: frozenset[str], take: Take) -> Decided:
    """Divide some sounds into attempts at these tasks. Those of an ordinary task, or of none, stay candidates."""
    if not tasks or (task := TASKS[min(tasks)]).is_ordinary:
        return kept(min(tasks, default=None), take)
    if task.name == "skip":
        return left_out(take, phrase(task.label))
    if task.sound == "hiss":
        spans = hisses_in(take.uncut) if take.parts == take.uncut.parts else [part.span for part in take.parts]
        return Decided(
            declared=tuple(Declared(tasks, Take(take.uncut, [Part(span, "other")])) for span in spans), named=tasks
        )
    if task.sound == "syllables":
        tasks, attempts = frozenset([task.name]), attempts_in(take)
    else:
        attempts = _sustained_attempts(take) if task.sound == "held" else _spoken_attempt(take)
    talk = take.only("speech").without([part for attempt in attempts for part in attempt.parts])
    declared = tuple(Declared(tasks, attempt) for attempt in attempts)
    return Decided(declared=declared, named=tasks).then([left_out(talk, TALK)])


def by_textgrid(opened: Opened, words: Settings) -> tuple[Decided, Take]:
    """Return what a recording's TextGrid declares, and the rest of its sounds."""
    return _by_task_tier(opened, words) if opened.has_tasks else _by_labels(opened, words)


def with_vowel_named(take: Take, vowel: str) -> Take:
    """A name says what was asked for. So it gives way to another vowel that is plainly heard instead of an /a/."""
    if not vowel or take.uncut.corrected:
        return take
    renamed = {
        part: part._replace(vowel=vowel) for part in take.only("vowel").parts if vowel != "a" or part.vowel in ("", "o")
    }
    uncut = take.uncut.divided({part: [named] for part, named in renamed.items()})
    return Take(uncut, [renamed.get(part, part) for part in take.parts])


def _sustained_attempts(take: Take) -> list[Take]:
    """An attempt is a sustained sound with all that touches it. With none, it is whatever sound there is."""
    parts = [part for part in take.parts if part.speaker != EXAMINER]
    groups = touching(parts)
    held = [group for group in groups if any(part.kind in ("vowel", "glide") for part in group)]
    return [Take(take.uncut, group) for group in held or groups or [[part] for part in parts]]


def _spoken_attempt(take: Take) -> list[Take]:
    parts = [part for part in take.parts if part.speaker != EXAMINER and part.kind != "other"]
    return [Take(take.uncut, parts)] if parts else []


def _by_task_tier(opened: Opened, words: Settings) -> tuple[Decided, Take]:
    """The parts that the tier of tasks names are declared whatever they sound like."""
    labels = [(Span(each.start_s, each.end_s), each.label) for each in opened.intervals if each.tier == TASK_TIER]
    by_tasks: dict[frozenset[str], list[Part]] = {}
    for part in opened.uncut.parts:
        label = next((label for span, label in labels if _is_marked(part.span, span)), "").lower()
        named = set(label.split()) if set(label.split()) <= set(TASKS) else {task for task, _ in named_in(label, words)}
        tasks = frozenset(named - {"a", "i", "speech"} if part.speaker != EXAMINER else ())
        by_tasks.setdefault(tasks, []).append(part)
    rest = by_tasks.pop(frozenset(), [])
    takes = {tasks: Take(opened.uncut, parts) for tasks, parts in by_tasks.items()}
    steps = (
        left_out(take, phrase("by a correction")) if "skip" in tasks else declare(tasks, take)
        for tasks, take in takes.items()
    )
    return Decided().then(steps), Take(opened.uncut, rest)


def _by_labels(opened: Opened, words: Settings) -> tuple[Decided, Take]:
    whole = opened.uncut.whole
    rest = Take(opened.uncut, opened.uncut.parts)
    steps = []
    for named, span in _labelled(opened.intervals, whole.recording.length_s, words):
        inside = Take(opened.uncut, [part for part in rest.parts if _is_marked(part.span, span)])
        interval = UncutRecording(analysis_of(cut(whole.recording, span), whole.pipeline, whole.spread))
        tasks = names.declared(named, alone := Take(interval, interval.parts))
        if tasks - {"a", "speech"}:
            rest = rest.without(inside.parts)
            task = TASKS[min(tasks)]
            steps.append(declare(tasks, alone if task.sound in ("held", "hiss") and not task.is_ordinary else inside))
    return Decided().then(steps), rest


def _labelled(intervals: Sequence[Interval], length_s: float, words: Settings) -> Iterator[tuple[set[str], Span]]:
    for interval in intervals:
        span = Span(interval.start_s, interval.end_s) & Span(0, length_s)
        matches = named_in(interval.label, words)
        is_phrase = 2 * sum(len(word) for _, word in matches) > len(interval.label)
        is_transcript = span.length_s < SHORTEST_TASK_S or (len(interval.label.split()) > MOST_WORDS and not is_phrase)
        if matches and not is_transcript and interval.tier != SPEAKER_TIER:
            yield {task for task, _ in matches}, span


def _is_marked(part: Span, marked: Span) -> bool:
    return (part & marked).length_s > min(part.length_s, marked.length_s) / 3
