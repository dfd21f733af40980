"""From a source to a `Recording`: which channel is what, and which part is wanted."""

from dataclasses import dataclass, replace

import numpy as np

from voicereport.audio import channels
from voicereport.audio.decode import decode
from voicereport.audio.decoded import Decoded
from voicereport.audio.sources import Source, is_egg_name
from voicereport.audio.textgrid import find_intervals
from voicereport.errors import ConfigError, InputError
from voicereport.flags import flag
from voicereport.model import Flag, Recording, Signal, Span

LENGTH_TOLERANCE_S = 0.05  # between a recording and its EGG file or TextGrid


@dataclass(frozen=True)
class Selection:
    """What to take from each file. Channels count from 1."""

    channel: int | None = None
    egg_channel: int | None = None
    egg: str | None = None
    no_egg: bool = False
    start: float | None = None
    end: float | None = None
    tier: str | None = None
    label: str | None = None

    @property
    def is_segmented(self) -> bool:
        return self.tier is not None or self.label is not None

    @property
    def given(self) -> dict[str, object]:
        """The options that count as settings. An EGG's path is an input, like the recording's."""
        values = vars(replace(self, egg=None))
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


def load_parts(source: Source, selection: Selection) -> list[Recording]:
    """The parts of one file that are to be analysed."""
    whole = load_whole(source, selection)
    if not selection.is_segmented:
        if (selection.start or 0) >= whole.duration_s:
            raise InputError(f"is {whole.duration_s:.3f} s long, so nothing starts at {selection.start:g} s")
        return [cut(whole, selection.start or 0, selection.end)]
    wanted = Span(selection.start or -np.inf, selection.end or np.inf)
    intervals = [
        each
        for each in find_intervals(source.path, selection.tier, selection.label)
        if wanted.start_s <= each.start_s and each.end_s <= wanted.end_s
    ]
    if not intervals:
        raise InputError("has no matching interval between --start and --end")
    if (last := max(each.end_s for each in intervals)) > whole.duration_s + LENGTH_TOLERANCE_S:
        raise InputError(f"is {whole.duration_s:.3f} s long, but its TextGrid goes on to {last:.3f} s")
    return [cut(whole, max(each.start_s, 0), max(each.end_s, 0), f"{each.number}:{each.label}") for each in intervals]


def load_whole(source: Source, selection: Selection) -> Recording:
    decoded = decode(source.path)
    signals, flags = _split(decoded), _decoding_flags(decoded, "file")
    egg_path = selection.egg or (None if selection.no_egg or selection.egg_channel else source.egg_path)
    voice_at = _index(selection.channel, signals)
    egg_at = None if egg_path else _index(selection.egg_channel, signals)
    if len(signals) == 1 and voice_at is None and not egg_path and is_egg_name(source.path):
        if selection.no_egg:
            raise InputError("is named as an EGG, and --no-egg was given; --channel 1 reads it as a microphone")
        egg_at = 0
    voice_at, egg_at = channels.choose(
        signals, voice=voice_at, egg=egg_at, look_for_egg=not (egg_path or selection.no_egg)
    )
    voice, egg = (None if at is None else signals[at] for at in (voice_at, egg_at))
    chosen = [] if voice_at is None else [f"microphone: channel {voice_at + 1}"]
    egg_name = "" if egg_at is None else f"channel {egg_at + 1}"
    if egg_path:
        egg, egg_flags = _egg_file(egg_path, selection.egg_channel, signals[0].duration_s)
        egg_name, flags = egg_path.replace("\\", "/").rpartition("/")[2], flags + egg_flags
    if egg:
        egg, inverted = channels.upright(egg)
        chosen.append(f"EGG: {egg_name}{', inverted' if inverted else ''}")
    return Recording(
        source.path,
        voice,
        egg,
        signals[0].duration_s,
        channels="; ".join(chosen),
        flags=tuple(flags),
        options=tuple(selection.given.items()),
    )


def cut(recording: Recording, start_s: float, end_s: float | None, segment: str = "") -> Recording:
    def part(signal: Signal | None) -> Signal | None:
        if signal is None:
            return None
        stop = round(min(recording.duration_s, np.inf if end_s is None else end_s) * signal.rate)
        return Signal(signal.samples[round(start_s * signal.rate) : stop], signal.rate)

    on_a_sample = round(start_s * recording.leading.rate) / recording.leading.rate
    return replace(
        recording, voice=part(recording.voice), egg=part(recording.egg), start_s=on_a_sample, segment=segment
    )


def _split(decoded: Decoded) -> list[Signal]:
    return [Signal(np.ascontiguousarray(column), decoded.rate) for column in decoded.samples.T]


def _index(number: int | None, signals: list[Signal]) -> int | None:
    if number is not None and number > len(signals):
        raise InputError(f"has no channel {number}, only {len(signals)}")
    return None if number is None else number - 1


def _decoding_flags(decoded: Decoded, what: str) -> list[Flag]:
    flags = []
    if decoded.truncated:
        flags.append(flag("truncated", f"The {what} is cut short; the part that is there was analysed."))
    if decoded.lossy_codec:
        flags.append(
            flag("lossy", f"The {what} has a lossy coding ({decoded.lossy_codec}), which disturbs jitter and shimmer.")
        )
    return flags


def _egg_file(path: str, channel: int | None, duration_s: float) -> tuple[Signal | None, list[Flag]]:
    try:
        decoded = decode(path)
        signals = _split(decoded)
        at = _index(channel, signals)
    except InputError as error:
        return None, [flag("egg_unreadable", f"The EGG file {path} {error}.")]
    if at is None and len(signals) > 1:
        at = int(np.argmax([channels.traits(signal).likeness if np.ptp(signal.samples) else -9 for signal in signals]))
    egg, flags = signals[at or 0], _decoding_flags(decoded, "EGG file")
    if abs(egg.duration_s - duration_s) > LENGTH_TOLERANCE_S:
        flags.append(flag("egg_length"))
    return egg, flags
