"""What a visit used and what it left out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from voicereport.analysis.parts import times_of
from voicereport.analysis.uncut import Take
from voicereport.assessment.assessment import Account
from voicereport.columns import Column
from voicereport.model import Span
from voicereport.phrases import Joined, Words, both, joined, listed, phrase
from voicereport.tasks.sounds import Sounds
from voicereport.tasks.table import TABLE, TASKS
from voicereport.tasks.visit import Visit

LEFT_OUT = Column("left_out", "Left out", "The sounds that were not used, each with the reason.")
JOINED_S = 2  # parts this near are told as one
MOST_LISTED = 4  # places, for each task or reason
BRIEF_S = 0.3  # a shorter sound that was left out is not worth telling
CALIBRATION = "calibration", phrase("sound levels and DSI").template

Labelled = tuple[Take, Words]  # with its task, or why it was left out


def used_takes(sounds: Sounds) -> list[Labelled]:
    vowel = joined("", [f"/{sounds.vowel_name}/"]) if sounds.vowel_name else phrase("vowel")
    speech = phrase(TASKS[sounds.speech_kind].label) if sounds.speech_kind in TASKS else phrase("speech")
    others = [(take, both([phrase(TASKS[task].label) for task in sorted(tasks)])) for tasks, take in sounds.declared]
    return [*((take, vowel) for take in sounds.vowels), *((take, speech) for take in sounds.speech), *others]


def account_of(visit: Visit) -> Account:
    sounds = visit.sounds
    used = used_takes(sounds)
    unused = [(take, reason) for take, reason in sounds.left_out if take.length_s >= BRIEF_S]
    roles = defaultdict(set)
    for take, label in (*used, *unused):
        roles[take.file].add(label)
    whole_files = {file for file, labels in roles.items() if len(labels) == 1}
    left_out = _places(sounds, unused, whole_files)
    if sounds.excluded:
        left_out[phrase("excluded")] = listed(list(dict.fromkeys(sounds.excluded)), MOST_LISTED)
    given = {task for name in sounds.named for task in (name, *TASKS[name].stands_in_for)}
    missing = [(task.name, task.gives) for task in TABLE if task.is_asked_for and task.name not in given]
    return Account(
        _in_a_row([joined(": ", pair) for pair in _places(sounds, used, whole_files).items()]),
        _in_a_row([joined("", [places, " (", reason, ")"]) for reason, places in left_out.items()]),
        (*missing, *[CALIBRATION] * (visit.calibration is None)),
    )


def _in_a_row(parts: Sequence[Words]) -> Joined | None:
    return joined("; ", parts) if parts else None


def _places(sounds: Sounds, labelled: Iterable[Labelled], whole_files: set[str]) -> dict[Words, Joined]:
    """Return where each label's takes are. A file that has only one role in the visit needs no times."""
    places = defaultdict[Words, list[Words | str]](list)
    for take, label in labelled:
        name = sounds.names.get(take.file, "") if len(sounds.recordings) > 1 else ""
        if name and take.file in whole_files:
            places[label].append(name)
        else:
            places[label] += [joined(" ", [name, times] if name else [times]) for times in map(times_of, _spans(take))]
    return {label: listed(list(dict.fromkeys(own)), MOST_LISTED) for label, own in places.items()}


def _spans(take: Take) -> list[Span]:
    """Return its parts in the time of the file, joined where nothing but a short pause lies between."""
    spans: list[Span] = []
    for start_s, end_s in (part.span for part in take.parts):
        is_near = bool(spans) and start_s - spans[-1].end_s < JOINED_S
        if is_near and not any(spans[-1].end_s <= other.span.start_s < start_s for other in take.uncut.parts):
            start_s = spans.pop().start_s
        spans.append(Span(start_s, end_s))
    return [span.shifted(take.uncut.whole.recording.start_s) for span in spans]
