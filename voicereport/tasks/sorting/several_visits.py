"""Tells a folder of several visits from the folder of one. The rules are ours."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePath

from voicereport.analysis.uncut import Take
from voicereport.errors import SeveralVisits
from voicereport.settings import Settings
from voicereport.tasks.sorting.takes import SHORTEST_TAKE_S
from voicereport.tasks.sorting.words import named_in, words_in

MOST_FILES = 100  # of one visit; the longest protocols have about half as many
WHOLE_SPEECH_S = 6  # a file or a folder with this much speech and a vowel is a visit by itself
TAKE_WORDS = {"take", "trial", "try", "rep", "attempt", "versuch"}  # a folder of this name is no visit


def check_names(paths: Sequence[PurePath], settings: Settings) -> None:
    """Refuse a folder of several visits before any file is read. The paths are within the visit's folder."""
    if len(paths) > MOST_FILES:
        raise SeveralVisits(f"it has {len(paths)} recordings and a visit may have {MOST_FILES}")
    folders = defaultdict(set)
    for path in paths:
        if (folder := _folder_of(path, settings)) and named_in(str(path.relative_to(folder).with_suffix("")), settings):
            folders[path.relative_to(folder)].add(folder)
    for name, own in folders.items():
        if len(own) > 1:
            raise SeveralVisits("both {} and {} have a file {}".format(*sorted(own)[:2], name))


def check_sounds(paths: Sequence[PurePath], takes: Sequence[Take], settings: Settings) -> None:
    """`takes` are the sounds of each file that no name has given another task than the vowel or the reading."""
    units = defaultdict(list)
    for path, take in zip(paths, takes, strict=True):
        units[_folder_of(path, settings) or str(path)].append(take)
    whole = [
        name
        for name, own in units.items()
        if sum(take.only("speech").length_s for take in own) >= WHOLE_SPEECH_S
        and any(part.span.length_s >= SHORTEST_TAKE_S for take in own for part in take.only("vowel").parts)
    ]
    if len(whole) > 1:
        raise SeveralVisits("both {} and {} hold a vowel and speech".format(*whole[:2]))


def check_readers(others: Sequence[Take], own: Sequence[Take], names: Mapping[str, str]) -> None:
    """Refuse readings by two people. Of the files that are named as readings, it takes what a second speaker says in
    each, and what the first does.
    """
    read_by_first = [take.uncut for take in own if take.only("speech").parts]
    for take in others:
        if read_by_first and take.uncut not in read_by_first and take.only("speech").length_s >= WHOLE_SPEECH_S:
            first, second = (names[each.whole.recording.file] for each in (read_by_first[0], take.uncut))
            raise SeveralVisits(f"{first} and {second} are read by different people")


def _folder_of(path: PurePath, settings: Settings) -> str:
    """Return the path's outermost folder that may be a visit's: one that is named for no task and no take."""
    for depth, name in enumerate(path.parts[:-1], 1):
        is_task = any(len(word) > 1 or len(name) == 1 for _, word in named_in(name, settings))
        if not is_task and not TAKE_WORDS.intersection(words_in(name)):
            return str(PurePath(*path.parts[:depth]))
    return ""
