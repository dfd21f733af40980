"""Matches the sounds of a visit with the clinic's fixed order of tasks. The costs are ours.

A task may be tried several times or left out, and there may be talk between two, so the match is an alignment.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from voicereport.analysis.uncut import Take
from voicereport.analyzers.parts.choice import extent_of, touching
from voicereport.dsp import stats
from voicereport.errors import ConfigError
from voicereport.model import Part, Span
from voicereport.pipeline.validation import require_known
from voicereport.tasks.hisses import hisses_in
from voicereport.tasks.sorting.takes import LONG_TAKE_S, level_db, pitch_st
from voicereport.tasks.table import TASKS

MISSING_COST = 3  # of a task with no sound
UNUSED_COST = 0.4  # of each second of a sound that is no task,
MOST_UNUSED_COST = 1.6  # up to this
PLAIN_COST = 0.45  # of an ordinary vowel; an extreme costs from 0, for the most extreme sound, to 1
WRONG_COST = 1.5  # of another vowel than was asked for, or of a glide for a vowel
PAUSE_GAIN = 0.1  # for each second of pause where the task changes,
NEW_FILE_S = 4  # and a new file counts as this


def parsed_order(text: str) -> tuple[str, ...]:
    names = tuple(each.strip().lower() for each in text.split(","))
    names = tuple({"reading": "speech", "vowel": "a", "e": "i", "o": "i", "u": "i"}.get(name, name) for name in names)
    try:
        for name in names:
            require_known(name, TASKS, "task")
    except ConfigError as error:
        raise ConfigError(f"--order: {error}") from error
    return names


def in_order(takes: Sequence[Take], order: Sequence[str]) -> list[tuple[str | None, Take]]:
    """Each sound with its task, if it has one."""
    sounds = _Candidates([each for take in takes for each in _sounds_in(take, order)])
    # A state is how many tasks have been begun. It holds the cheapest way there: its cost, and each sound's task.
    best: list[tuple[float, list[str | None]]] = [(0, []), *[(np.inf, [])] * len(order)]
    for at, take in enumerate(sounds.takes):
        unused = min(UNUSED_COST * take.length_s, MOST_UNUSED_COST)
        gain = PAUSE_GAIN * sounds.pause_before(at)
        ways = [[(cost + unused, [*path, None])] for cost, path in best]
        for state, task in enumerate(order, 1):
            for earlier, (cost, path) in enumerate(best[: state + 1]):
                passing = 0 if earlier == state else MISSING_COST * (state - earlier - 1) - gain
                ways[state].append((cost + passing + sounds.cost(task, at), [*path, task]))
        best = [min(own, key=lambda way: way[0]) for own in ways]
    ends = [cost + MISSING_COST * (len(order) - state) for state, (cost, _) in enumerate(best)]
    return list(zip(best[int(np.argmin(ends))][1], sounds.takes, strict=True))


def _sounds_in(take: Take, order: Sequence[str]) -> list[Take]:
    hisses = hisses_in(take.uncut) if any(TASKS[name].sound == "hiss" for name in order) else []
    parts = [part for part in take.parts if not any(_covers(span, part.span) for span in hisses)]
    held = [group for group in touching(parts) if any(part.kind in ("vowel", "glide") for part in group)]
    spoken = [[part] for part in parts if part.kind == "speech" and not any(part in group for group in held)]
    groups = [*held, *spoken, *([Part(span, "other")] for span in hisses)]
    return [Take(take.uncut, group) for group in sorted(groups, key=lambda group: group[0].span)]


def _covers(span: Span, part: Span) -> bool:
    return (span & part).length_s > part.length_s / 2


class _Candidates:
    def __init__(self, takes: list[Take]) -> None:
        self.takes = takes
        self.held = {at: take for at, take in enumerate(takes) if take.only("vowel", "glide").parts}

    def pause_before(self, at: int) -> float:
        if not at or self.takes[at].uncut is not self.takes[at - 1].uncut:
            return NEW_FILE_S
        return min(self.takes[at].parts[0].span.start_s - extent_of(self.takes[at - 1].parts).end_s, NEW_FILE_S)

    def cost(self, task: str, at: int) -> float:
        take = self.takes[at]
        wanted = TASKS[task].sound
        sound = "held" if at in self.held else "speech" if take.parts[0].kind == "speech" else "hiss"
        is_free = wanted in ("any", "syllables")  # of any sound
        if is_free or (wanted == sound != "held"):
            return PLAIN_COST * min(take.length_s, 1) / (1 if is_free else 2)
        if wanted != sound:
            return np.inf
        is_glide = bool(take.only("glide").parts)
        if task == "glide":
            return 0 if is_glide else WRONG_COST
        if task in self._extremes:
            return 1 - self._extremes[task][at] + (WRONG_COST / 2 if is_glide else 0)
        is_wrong = any(part.vowel and (part.vowel == "a") != (task == "a") for part in take.parts)
        return PLAIN_COST + WRONG_COST * (is_wrong or is_glide) + PLAIN_COST * (take.length_s > LONG_TAKE_S)

    @cached_property
    def _extremes(self) -> dict[str, dict[int, float]]:
        """Return, for each task, how far each sustained sound goes that way, from 0 to 1."""
        lengths, levels, pitches = (
            np.array([of(take) for take in self.held.values()])
            for of in (lambda take: take.length_s, level_db, pitch_st)
        )
        pitches = np.nan_to_num(pitches, nan=np.nan_to_num(stats.median(pitches)))
        ways = {"mpt": lengths, "soft": -levels, "loud": levels, "low": -pitches, "high": pitches}
        return {
            task: dict(zip(self.held, 1 - (values.max() - values) / max(np.ptp(values), 1), strict=True))
            for task, values in ways.items()
        }
