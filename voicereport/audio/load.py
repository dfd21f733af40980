"""From a source to a `Recording`: which channel is what, and which part is wanted."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from msgspec import Struct, structs

from voicereport.audio import channels
from voicereport.audio.decode import decode
from voicereport.audio.decoded import Decoded
from voicereport.audio.on_disk import channel_of, loaded
from voicereport.audio.sources import Source, is_egg_name
from voicereport.audio.textgrid import PARTS_TIER, Interval, check_count, find_intervals
from voicereport.errors import ConfigError, InputError
from voicereport.findings.finding import Finding, finding
from voicereport.model import ALL, Calibration, Recording, Signal, Span
from voicereport.phrases import Phrase, phrase

LENGTH_TOLERANCE_S = 0.05  # between a recording and its EGG file or TextGrid
FILE, EGG_FILE = phrase("file"), phrase("EGG file")
OF_EGG = "egg"  # in the place of a task, for a fault of the EGG's own file


class Selection(Struct, frozen=True):
    """What to take from each file. Channels count from 1."""

    channel: int | None = None
    egg_channel: int | None = None
    egg: str | None = None
    no_egg: bool = False
    start: float | None = None
    end: float | None = None
    tier: str | None = None
    label: tuple[str, ...] = ()
    textgrids: str | None = None
    each_vowel: bool = False
    calibration: Calibration | None = None
    divide: int | None = None

    @property
    def has_tier(self) -> bool:
        return self.tier is not None or bool(self.label) or self.textgrids is not None

    @property
    def is_segmented(self) -> bool:
        return self.has_tier or self.each_vowel or self.divide is not None

    @property
    def given(self) -> dict[str, object]:
        """The options that count as settings. The paths of an EGG and of TextGrids are inputs, like the recording's."""
        labels = sorted(self.label) if len(self.label) > 1 else next(iter(self.label), None)
        values = structs.asdict(self)
        values.update(egg=None, textgrids=None, calibration=None, label=labels)
        values |= zip(("spl_offset", "weighting", "distance"), self.calibration or (), strict=False)
        return {
            name: float(value) if name in ("start", "end") else value
            for name, value in values.items()
            if value is not None and value is not False
        }

    def __post_init__(self) -> None:
        if self.no_egg and (self.egg or self.egg_channel):
            raise ConfigError("--no-egg contradicts --egg and --egg-channel")
        if self.channel and self.channel == self.egg_channel and not self.egg:
            raise ConfigError("--channel and --egg-channel name the same channel")
        if any(number is not None and number < 1 for number in (self.channel, self.egg_channel)):
            raise ConfigError("channels count from 1")
        if not 0 <= (self.start or 0) < (np.inf if self.end is None else self.end):
            raise ConfigError("--start must be 0 or more, and less than --end")


class MissingPart(NamedTuple):
    """An interval of the TextGrid that the recording does not hold."""

    segment: str
    reason: str


def load_part(source: Source, selection: Selection) -> Recording:
    """Load the recording from the selection's start to its end."""
    whole = load_whole(source, selection, Span(selection.start or 0, selection.end or np.inf))
    if (selection.start or 0) >= whole.duration_s:
        raise InputError(f"is {whole.duration_s:.3f} s long, so nothing starts at {selection.start:g} s")
    return _selected(whole, selection.start or 0, selection.end)


def load_parts(source: Source, selection: Selection, context_s: float = 0) -> list[Recording | MissingPart]:
    """Return the parts of one file that are to be analysed. Those of a long file are not read yet.

    Each interval of a TextGrid comes with `context_s` of sound on each side.
    """
    if not selection.has_tier:
        return [load_part(source, selection)]
    wanted = Span(selection.start or -np.inf, selection.end or np.inf)
    try:
        found = find_intervals(source.path, selection.tier, selection.label, selection.textgrids)
    except InputError:
        decode(source.path, Span(0, 0))  # a fault of the recording itself is told first
        raise
    intervals = [each for each in found if wanted.start_s <= each.start_s and each.end_s <= wanted.end_s]
    if not intervals:
        raise InputError("has no matching interval between --start and --end")
    extent = Span(max(min(each.start_s for each in intervals), 0), max(0, *(each.end_s for each in intervals)))
    whole = load_whole(source, selection, extent)
    check_count(len(intervals), whole.duration_s)
    return [_interval_of(whole, each, context_s) for each in intervals]


def _interval_of(whole: Recording, interval: Interval, context_s: float) -> Recording | MissingPart:
    segment = f"{interval.number}:{interval.label}"
    if interval.end_s > whole.duration_s + LENGTH_TOLERANCE_S:
        return MissingPart(
            segment, f"is {whole.duration_s:.3f} s long, but this interval ends at {interval.end_s:.3f} s"
        )
    start_s = min(max(interval.start_s, 0), whole.duration_s)
    part_label = interval.label.lower() if interval.tier == PARTS_TIER else ""
    end_s = max(interval.end_s, 0)
    part = _selected(whole, max(start_s - context_s, 0), end_s + context_s)
    own = Span(start_s, min(end_s, whole.duration_s)).shifted(-part.start_s) if context_s else None
    return replace(part, segment=segment, part_label=part_label, interval=own)


def load_whole(source: Source, selection: Selection, wanted: Span = ALL) -> Recording:
    """Load a file and choose its channels. Of a long file, only the `wanted` part is looked at."""
    return recording_of(decode(source.path, wanted), source, selection, wanted)


def recording_of(decoded: Decoded, source: Source, selection: Selection, wanted: Span = ALL) -> Recording:
    """Choose the microphone and the EGG among the channels of a decoded sound."""
    signals = _split(decoded)
    findings = _of_decoding(decoded, FILE)
    egg_path = selection.egg or (None if selection.no_egg or selection.egg_channel else source.egg_path)
    voice_at = _index(selection.channel, signals)
    egg_at = None if egg_path else _index(selection.egg_channel, signals)
    if len(signals) == 1 and voice_at is None and not egg_path and is_egg_name(source.path):
        if selection.no_egg:
            raise InputError("is named as an EGG, and --no-egg was given; --channel 1 reads it as a microphone")
        egg_at = 0
    voice_at, egg_at = channels.choose(
        signals, voice=voice_at, egg=egg_at, look_for_egg=not (egg_path or selection.no_egg), wanted=wanted
    )
    voice, egg = (None if at is None else signals[at] for at in (voice_at, egg_at))
    chosen = [decoded.track] if decoded.track else []
    chosen += [] if voice_at is None else [f"microphone: channel {voice_at + 1}"]
    egg_name = "" if egg_at is None else f"channel {egg_at + 1}"
    if egg_path:
        egg, of_egg = _egg_file(egg_path, selection.egg_channel, signals[0].duration_s, wanted)
        egg_name = egg_path.replace("\\", "/").rpartition("/")[2]
        findings += of_egg
    if egg:
        egg, inverted = channels.upright(egg, wanted)
        chosen.append(f"EGG: {egg_name}{', inverted' if inverted else ''}")
    return Recording(
        source.path,
        voice,
        egg,
        signals[0].duration_s,
        channels="; ".join(chosen),
        findings=tuple(findings),
        options=tuple(selection.given.items()),
        gaps=decoded.gaps,
        calibration=selection.calibration,
        microphones=() if voice_at is None else _microphones(voice_at, egg_at, len(signals)),
    )


def _microphones(voice_at: int, egg_at: int | None, count: int) -> tuple[int, ...]:
    return voice_at + 1, *(at + 1 for at in range(count) if at not in (voice_at, egg_at))


def in_memory(recording: Recording) -> Recording:
    voice, egg = (signal and loaded(signal) for signal in (recording.voice, recording.egg))
    return replace(recording, voice=voice, egg=egg)


def cut(recording: Recording, span: Span) -> Recording:
    """`span` is in the recording's own time, which may start later than the file's."""

    def part(signal: Signal | None) -> Signal | None:
        if signal is None:
            return None
        stop = round(min(recording.duration_s, span.end_s) * signal.rate)
        return signal.part(round(span.start_s * signal.rate), stop)

    on_a_sample = round(span.start_s * recording.leading.rate) / recording.leading.rate
    gaps = [gap for gap in recording.gaps if gap.end_s >= span.start_s and gap.start_s < span.end_s]
    return replace(
        recording,
        voice=part(recording.voice),
        egg=part(recording.egg),
        start_s=recording.start_s + on_a_sample,
        gaps=tuple(gap.shifted(-on_a_sample) for gap in gaps),
    )


def _selected(whole: Recording, start_s: float, end_s: float | None) -> Recording:
    """Return a part of the recording, with a warning of the gaps in it."""
    part = cut(whole, Span(start_s, np.inf if end_s is None else end_s))
    gaps = [gap.shifted(part.start_s) for gap in part.gaps]
    return replace(part, findings=(*part.findings, *_of_gaps(gaps, FILE)))


def _of_gaps(gaps: Sequence[Span], file: Phrase) -> list[Finding]:
    if not gaps:
        return []
    case = "damaged_once" if len(gaps) == 1 else "damaged_often"
    lost_s = sum(gap.length_s for gap in gaps)
    return [finding("dropouts", case, file=file, count=len(gaps), first_s=gaps[0].start_s, lost_s=lost_s)]


def _split(decoded: Decoded) -> list[Signal]:
    return [channel_of(decoded.samples, at, decoded.rate) for at in range(decoded.samples.shape[1])]


def _index(number: int | None, signals: list[Signal]) -> int | None:
    if number is not None and number > len(signals):
        raise InputError(f"has no channel {number}, only {len(signals)}")
    return None if number is None else number - 1


def _of_decoding(decoded: Decoded, file: Phrase) -> list[Finding]:
    findings = []
    if decoded.truncated:
        findings.append(finding("truncated", "analysed", file=file))
    if decoded.lossy_codec:
        findings.append(finding("lossy", "codec", file=file, codec=decoded.lossy_codec))
    return findings


def _egg_file(path: str, channel: int | None, duration_s: float, wanted: Span) -> tuple[Signal | None, list[Finding]]:
    try:
        decoded = decode(path, wanted)
        signals = _split(decoded)
        at = _index(channel, signals)
    except InputError as error:
        return None, [finding("egg_unreadable", "cause", path=path, cause=str(error))]
    if at is None and len(signals) > 1:
        examined = [channels.examined(signal, wanted) for signal in signals]
        at = int(np.argmax([channels.traits(each).egg_score if np.ptp(each.samples) else -9 for each in examined]))
    egg = signals[at or 0]
    faults = _of_decoding(decoded, EGG_FILE) + _of_gaps(decoded.gaps, EGG_FILE)
    findings = [fault.reaching([OF_EGG]) for fault in faults]
    if abs(egg.duration_s - duration_s) > LENGTH_TOLERANCE_S:
        findings.append(finding("egg_length"))
    return egg, findings
