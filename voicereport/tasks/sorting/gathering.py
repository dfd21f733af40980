"""From a visit's file or folder to its sorted sounds."""

import dataclasses
import os
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatch
from pathlib import Path, PurePath
from typing import NamedTuple

from msgspec.structs import replace

from voicereport.analysis.analysis import Spread
from voicereport.analysis.opening import analysis_of
from voicereport.analysis.uncut import Take, UncutRecording
from voicereport.audio.load import Selection
from voicereport.audio.sources import Source, find_sources
from voicereport.errors import InputError
from voicereport.findings.finding import Finding, finding
from voicereport.model import EXAMINER, Recording
from voicereport.phrases import phrase
from voicereport.pipeline.pipeline import Pipeline
from voicereport.tasks.sorting.names import has_skip_word
from voicereport.tasks.sorting.recordings import Opened, copies_among, open_recording
from voicereport.tasks.sorting.several_visits import check_names
from voicereport.tasks.sorting.sorter import sort
from voicereport.tasks.sorting.words import TaskSettings
from voicereport.tasks.sounds import LeftOut, Sounds
from voicereport.text import in_counting_order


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


def sounds_of_files(
    path: str, files: Sequence[str], selection: Selection, pipeline: Pipeline, protocol: Protocol, spread: Spread = map
) -> Sounds:
    """Sort a visit's file or folder, or these `files` of a folder. An unusable file costs only what was in it."""
    sources = [source for source in find_sources(files or [path]) if not protocol.is_calibration(source.path)]
    sources.sort(key=lambda source: in_counting_order(source.path))
    names = {
        source.path: Path(source.path).name if files or source.path == path else os.path.relpath(source.path, path)
        for source in sources
    }
    excluded = tuple(name for name in names.values() if protocol.excludes(PurePath(name)))
    sources = [source for source in sources if names[source.path] not in excluded]
    check_names([PurePath(names[source.path]) for source in sources], pipeline.settings(TaskSettings))
    recordings, unreadable = _opened(sources, selection, pipeline, spread)
    sounds = _sorted(recordings, names, selection, pipeline, protocol)
    return dataclasses.replace(sounds, excluded=excluded, findings=(*unreadable, *sounds.findings))


def sounds_of_recording(recording: Recording, pipeline: Pipeline, protocol: Protocol) -> Sounds:
    """Sort an uncut recording that is already in memory."""
    if recording.voice is None:
        raise InputError("has no microphone signal")
    opened = Opened(Source(recording.file), UncutRecording(analysis_of(recording, pipeline)), [])
    return _sorted([opened], {recording.file: Path(recording.file).name}, Selection(), pipeline, protocol)


def _sorted(
    every: list[Opened], names: Mapping[str, str], selection: Selection, pipeline: Pipeline, protocol: Protocol
) -> Sounds:
    settings = pipeline.settings(TaskSettings)
    skipped = [each.uncut for each in every if has_skip_word(PurePath(names[each.source.path]), settings)]
    copies = copies_among([opened.uncut for opened in every], skipped, is_calibrated=selection.calibration is not None)
    originals = [opened for opened in every if opened.uncut not in copies]
    sounds = sort(originals, names, settings, protocol.order)
    findings = [*_of_files(originals, sounds), *sounds.findings, *_of_speakers(originals, sounds, selection)]
    copied = [
        LeftOut(Take(copy, copy.parts), phrase("a copy of {file}", file=names[kept.whole.recording.file]))
        for copy, kept in copies.items()
    ]
    marked = dict(zip((opened.uncut for opened in originals), sounds.recordings, strict=True))
    return dataclasses.replace(
        sounds,
        recordings=tuple(marked.get(opened.uncut, opened.uncut) for opened in every),
        left_out=(*copied, *sounds.left_out),
        findings=tuple(findings),
    )


def _opened(
    sources: list[Source], selection: Selection, pipeline: Pipeline, spread: Spread
) -> tuple[list[Opened], list[Finding]]:
    """Return the recordings, and a finding for each file that cannot be used.

    Where one file shows which channel is the patient's, the others are read on that channel too.
    """
    recordings, causes = [], []
    for source in sources:
        try:
            recordings.append(open_recording(source, selection, pipeline, spread))
        except InputError as error:
            causes.append(str(error) if len(sources) == 1 else f"{Path(source.path).name} {error}")
    if not recordings:
        raise InputError("; ".join(causes) or "holds no recordings")
    if channel := _patients_channel(recordings):
        for at, opened in enumerate(recordings):
            if not opened.has_two_speakers and channel in opened.uncut.whole.recording.microphones[1:]:
                recordings[at] = open_recording(opened.source, replace(selection, channel=channel), pipeline, spread)
    return recordings, [finding("unreadable", "sound", cause=cause) for cause in causes]


def _patients_channel(recordings: list[Opened]) -> int | None:
    return next((opened.channel for opened in recordings if opened.has_two_speakers), None)


def _of_files(recordings: list[Opened], sounds: Sounds) -> Iterator[Finding]:
    for opened in recordings:
        for fault in opened.uncut.whole.recording.findings:
            yield sounds.of_file(opened.uncut, fault)._replace(place=Path(opened.source.path).name)
        if opened.trouble:
            yield finding("unreadable", "textgrid", cause=opened.trouble)._replace(file=opened.source.path)


def _of_speakers(recordings: list[Opened], sounds: Sounds, selection: Selection) -> list[Finding]:
    if channel := _patients_channel(recordings):
        return [
            finding("two_speakers", "calibrated_channels" if selection.calibration else "channels", channel=channel)
        ]
    parts = (part for uncut in sounds.recordings if not uncut.corrected for part in uncut.parts)
    return [finding("two_speakers")] if any(part.speaker == EXAMINER for part in parts) else []
