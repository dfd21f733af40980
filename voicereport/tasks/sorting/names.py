"""Which tasks the names of a visit's files and folders declare."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import reduce
from operator import and_
from pathlib import PurePath

from voicereport.analysis.uncut import Take
from voicereport.settings import Settings
from voicereport.tasks.hisses import hisses_in
from voicereport.tasks.sorting.words import Found, named_in
from voicereport.tasks.table import EXTREMES, TABLE, TASKS

MOST_SPOKEN_S = 2  # a task's file may hold this much instruction,
MOST_SPOKEN_SHARE = 1 / 3  # or this share of its sound;
MOST_INSTRUCTION_S = 15  # or this much, if it all comes before a sustained sound
SHORTEST_HELD_S = 1.5  # of this length


def named_by_paths(paths: Sequence[PurePath], takes: Sequence[Take], settings: Settings) -> list[set[str]]:
    """Return the tasks that each recording is named for, by its path within the visit. A word in every name is a
    study's or a patient's.
    """
    found = [_found_in(path, settings) for path in paths]
    shared = reduce(and_, found) if len(found) > 1 else Found()
    others = {task for own in found for task, word in own - shared if len(word) > 1}
    are_spoken = [_is_mostly_speech(take) for take in takes]
    if all(are_spoken):  # a folder of readings alone
        shared = Found({entry: count for entry, count in shared.items() if TASKS[entry[0]].sound != "speech"})
    is_false = any(are_spoken) or bool(others - {"s", "z"})
    return [{task for task, _ in (own - shared if is_false else own)} for own in found]


def has_skip_word(path: PurePath, settings: Settings) -> bool:
    return any(task == "skip" for task, _ in _found_in(path, settings))


def _found_in(path: PurePath, settings: Settings) -> Found:
    return sum((named_in(each, settings) for each in (*path.parts[:-1], path.stem)), Found())


def declared(named: Collection[str], take: Take) -> frozenset[str]:
    """Return those of the `named` tasks that count for this sound. Only extremes go together, as in `soft_high`."""
    fitting = [task.name for task in TABLE if task.name in named and _fits(task.name, take, named)]
    if fitting and fitting[0] in EXTREMES:
        return frozenset(fitting).intersection(EXTREMES)
    return frozenset(fitting[:1])


def _fits(name: str, take: Take, named: Collection[str]) -> bool:
    if name == "skip":  # as in "one breath" or "practice visit", the word may be part of another name
        return set(named) <= {"skip", "s", "z"} or ("a" in named and len(named) == 2 and not take.only("speech").parts)
    match TASKS[name].sound:
        case "hiss":
            return bool(hisses_in(take.uncut))
        case "speech":
            return bool(take.only("speech").parts)
        case "held":
            return not _is_mostly_speech(take) or (len(named) == 1 and _is_instruction(take))
    return True


def _is_mostly_speech(take: Take) -> bool:
    return take.only("speech").length_s > max(MOST_SPOKEN_SHARE * take.length_s, MOST_SPOKEN_S)


def _is_instruction(take: Take) -> bool:
    """A name such as "Low" may be a patient's, whose file holds a whole visit; that has more sounds or speech."""
    kinds = Counter(part.kind for part in take.parts)
    last = take.only("speech", "vowel", "glide").parts[-1]
    is_task_last = (
        last.kind != "speech" and last.span.length_s >= SHORTEST_HELD_S and kinds["vowel"] + kinds["glide"] == 1
    )
    return is_task_last and take.only("speech").length_s <= MOST_INSTRUCTION_S
