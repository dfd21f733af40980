"""From a visit's file or folder to its tasks."""

import os
from fnmatch import fnmatch
from pathlib import Path, PurePath
from typing import NamedTuple

from msgspec.structs import replace

from voicereport.analysis.analysis import Spread
from voicereport.analysis.uncut import Take
from voicereport.audio.load import Selection
from voicereport.audio.sources import Source, find_sources
from voicereport.errors import InputError
from voicereport.flags import flag
from voicereport.model import EXAMINER, Flag
from voicereport.pipeline.pipeline import Pipeline
from voicereport.records.layout import Appointment
from voicereport.text import in_counting_order
from voicereport.visits import pooled
from voicereport.visits.recordings import Opened, copies_among, open_recording
from voicereport.visits.tasks import Sorter, Tasks
from voicereport.visits.words import TaskSettings


class Protocol(NamedTuple):
    """What the user has said of every visit."""

    order: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()  # patterns for the names of files or folders
    calibration_file: str | None = None  # it may lie among the others

    @property
    def given(self) -> dict[str, object]:
        return {name: ",".join(own) for name, own in (("order", self.order), ("exclude", self.exclude)) if own}

    def is_calibration(self, path: str) -> bool:
        return bool(self.calibration_file) and os.path.realpath(path) == os.path.realpath(self.calibration_file or "")

    def excludes(self, path: PurePath) -> bool:
        names = (path.as_posix(), *path.parts)
        return any(fnmatch(name.casefold(), pattern.casefold()) for pattern in self.exclude for name in names)


def find_tasks(
    visit: Appointment, selection: Selection, pipeline: Pipeline, protocol: Protocol, spread: Spread = map
) -> Tasks:
    """A file that cannot be used costs only what was in it."""
    tasks = Tasks()
    words = pipeline.settings(TaskSettings)
    sources = [each for each in find_sources(visit.files or [visit.path]) if not protocol.is_calibration(each.path)]
    sources.sort(key=lambda each: in_counting_order(each.path))
    paths = {
        each: PurePath(
            Path(each.path).name if visit.files or each.path == visit.path else os.path.relpath(each.path, visit.path)
        )
        for each in sources
    }
    tasks.excluded = [str(paths[each]) for each in sources if protocol.excludes(paths[each])]
    sources = [each for each in sources if not protocol.excludes(paths[each])]
    pooled.check_names([paths[each] for each in sources], words)
    recordings = _opened(sources, selection, pipeline, spread, tasks)
    tasks.uncut_recordings = [each.uncut for each in recordings]
    tasks.names = {each.source.path: str(paths[each.source]) for each in recordings}
    copies = copies_among(tasks.uncut_recordings, is_calibrated=selection.calibration is not None)
    tasks.left_out += [
        (Take(copy, copy.parts), f"a copy of {tasks.names[kept.whole.recording.file]}") for copy, kept in copies.items()
    ]
    recordings = [each for each in recordings if each.uncut not in copies]
    for each in recordings:
        name = Path(each.source.path).name
        tasks.flags += [Flag(word, f"{name}: {message}") for word, message in each.uncut.whole.recording.flags]
        tasks.flags += [flag("unreadable", f"A TextGrid was not used: {each.trouble}.")] if each.trouble else []
    Sorter(tasks, words).sort(recordings, [paths[each.source] for each in recordings], protocol.order)
    tasks.flags += _speaker_flags(recordings, selection)
    return tasks


def _opened(
    sources: list[Source], selection: Selection, pipeline: Pipeline, spread: Spread, tasks: Tasks
) -> list[Opened]:
    """Where one file shows which channel is the patient's, the others are read on that channel too."""
    recordings, reasons = [], []
    for source in sources:
        try:
            recordings.append(open_recording(source, selection, pipeline, spread))
        except InputError as error:
            reasons.append(str(error) if len(sources) == 1 else f"{Path(source.path).name} {error}")
    if not recordings:
        raise InputError("; ".join(reasons) or "holds no recordings")
    tasks.flags += [flag("unreadable", f"{reason}; the rest was measured.") for reason in reasons]
    if channel := next((_channel(each) for each in recordings if each.has_two_speakers), None):
        for at, each in enumerate(recordings):
            if not each.has_two_speakers and channel in each.uncut.whole.recording.microphones[1:]:
                recordings[at] = open_recording(each.source, replace(selection, channel=channel), pipeline, spread)
    return recordings


def _channel(opened: Opened) -> int:
    return opened.uncut.whole.recording.microphones[0]


def _speaker_flags(recordings: list[Opened], selection: Selection) -> list[Flag]:
    if channel := next((_channel(each) for each in recordings if each.has_two_speakers), None):
        told = f"Each of two speakers has a channel. Channel {channel} was taken for the patient's."
        level = " Its levels hold only if the calibration is of that channel." if selection.calibration else ""
        return [flag("two_speakers", f"{told}{level} --channel chooses another.")]
    found = (part for each in recordings if not each.uncut.corrected for part in each.uncut.parts)
    return [flag("two_speakers")] if any(part.speaker == EXAMINER for part in found) else []
