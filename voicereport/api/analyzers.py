"""The analyzers, each of which gives a track of one sound."""

import os
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from voicereport import model
from voicereport.analysis.analysis import METHODS
from voicereport.analysis.opening import analysis_of
from voicereport.analysis.series import SERIES
from voicereport.api.arguments import Overrides, Sound, naming, pipeline_for, public, signal_of
from voicereport.api.recordings import recording_from
from voicereport.api.tracks import Closures, Cycles, FormantTrack, PitchTrack, Series
from voicereport.audio.channels import upright
from voicereport.errors import ConfigError
from voicereport.pipeline.pipeline import Pipeline
from voicereport.pipeline.validation import require_known

T = TypeVar("T", Cycles, Closures, PitchTrack, FormantTrack)


@public
def cycles(samples: Sound, rate: int | None = None, *, method: str = "matched", overrides: Overrides = None) -> Cycles:
    """Find one mark and one amplitude for each vocal cycle.

    Parameters:
        samples: A `Recording`, a path, or one channel at any scale. With the method "egg", an
            array is an EGG of either polarity.
        rate: The samples in a second, for an array.
        method: "matched", "salience", "praat" or "egg".
        overrides: Settings by their names in `--set`, such as {"auto.floor_hz": 60}.

    Returns:
        The marks and periods in seconds. The period before a break is NaN.

    Example:
        >>> voice = voicereport.load("sample_audio/synthetic_steady.wav").voice
        >>> round(1 / float(np.nanmean(cycles(voice.samples, voice.rate).periods)))
        120
    """
    return _track(Cycles, "cycles", samples, rate, method, overrides)


@public
def gci(samples: Sound, rate: int | None = None, *, method: str = "loma", overrides: Overrides = None) -> Closures:
    """Find the glottal closure instants.

    Parameters:
        samples: A `Recording`, a path, or one channel at any scale. With the method "egg", an
            array is an EGG of either polarity.
        rate: The samples in a second, for an array.
        method: "loma", "sff" or "egg".
        overrides: Settings by their names in `--set`, such as {"auto.floor_hz": 60}.

    Returns:
        Their times in seconds, and the method's further columns in `details`.

    Example:
        >>> voice = voicereport.load("sample_audio/synthetic_steady.wav").voice
        >>> round(1 / float(np.median(np.diff(gci(voice.samples, voice.rate).times))))
        120
    """
    return _track(Closures, "gci", samples, rate, method, overrides)


@public
def pitch(samples: Sound, rate: int | None = None, *, method: str = "auto", overrides: Overrides = None) -> PitchTrack:
    """Track the fundamental frequency (F0).

    Parameters:
        samples: A `Recording`, a path, or one channel at any scale. With the method "egg", an
            array is an EGG of either polarity.
        rate: The samples in a second, for an array.
        method: "auto", "wcepd", "sff", "praat" or "egg".
        overrides: Settings by their names in `--set`, such as {"auto.floor_hz": 60}.

    Returns:
        The F0 of each frame in Hz, which is NaN where there is no voice.

    Example:
        >>> voice = voicereport.load("sample_audio/synthetic_steady.wav").voice
        >>> round(float(np.nanmedian(pitch(voice.samples, voice.rate).f0_hz)))
        120
    """
    return _track(PitchTrack, "pitch", samples, rate, method, overrides)


@public
def formants(samples: Sound, rate: int | None = None, *, overrides: Overrides = None) -> FormantTrack:
    """Find F1 to F4 and their bandwidths in each voiced frame.

    Parameters:
        samples: A `Recording`, a path, or one channel at any scale.
        rate: The samples in a second, for an array.
        overrides: Settings by their names in `--set`, such as {"formants.ceiling_hz": 5500}.

    Returns:
        A row of centres and of bandwidths in Hz for each frame. A formant that is not clear is NaN.

    Example:
        >>> voice = voicereport.load("sample_audio/synthetic_steady.wav").voice
        >>> np.nanmedian(formants(voice.samples, voice.rate).centres_hz[:, :2], 0).round(-2).tolist()
        [700.0, 1200.0]
    """
    return _track(FormantTrack, "formants", samples, rate, "auto", overrides)


@public
def sff(samples: Sound, rate: int | None = None, *, overrides: Overrides = None) -> PitchTrack:
    """Track the perceived pitch of an irregular voice, by single frequency filtering.

    Parameters:
        samples: A `Recording`, a path, or one channel at any scale.
        rate: The samples in a second, for an array.
        overrides: Settings by their names in `--set`, such as {"sff.floor_hz": 50}.

    Returns:
        The pitch of each frame, with its saliency as the strength.

    Example:
        >>> round(float(np.nanmedian(sff("sample_audio/synthetic_steady.wav").f0_hz)))
        120
    """
    return _track(PitchTrack, "sff", samples, rate, "sff", overrides)


@public
def series(
    name: str, samples: Sound, rate: int | None = None, *, method: str | None = None, overrides: Overrides = None
) -> Series:
    """Give all that a command lists of one sound, with the columns that no track holds, such as the harmonics' levels.

    Parameters:
        name: "cycles", "gci", "pitch", "sff", "impulses", "formants", "flow" or "parts".
        samples: A `Recording`, a path, or one channel at any scale.
        rate: The samples in a second, for an array.
        method: For the first three; by default it is the pipeline's.
        overrides: Settings by their names in `--set`.

    Example:
        >>> series("flow", "sample_audio/synthetic_steady.wav").columns
        ['time_s', 'naq', 'qoq']
    """
    require_known(name, [*SERIES, "parts"], "series")
    if method and name not in METHODS:
        raise ConfigError(f"`method` is for {', '.join(METHODS)}, and not for {name}")
    recording, pipeline = _prepared(name, samples, rate, method, overrides)
    with naming(recording.file):
        return Series.of(name, analysis_of(recording, pipeline, is_whole=name in SERIES and SERIES[name].holds_whole))


def parts(samples: Sound, rate: int | None = None, *, overrides: Overrides = None) -> Series:
    """List the vowels, speech and other sounds of an uncut recording.

    Example:
        >>> [(part["kind"], part["vowel"]) for part in parts("sample_audio/visit/a_1.flac").rows()]
        [('vowel', 'a')]
    """
    return series("parts", samples, rate, overrides=overrides)


class _Prepared(NamedTuple):
    recording: model.Recording
    pipeline: Pipeline


def _prepared(name: str, sound: Sound, rate: int | None, method: str | None, overrides: Overrides) -> _Prepared:
    kind = "pitch" if name == "sff" else name
    chosen = {f"methods.{kind}": method} if method and kind in METHODS else {}
    pipeline = replace(pipeline_for("default", {**(overrides or {}), **chosen}), measures=())
    if isinstance(sound, model.Recording | str | os.PathLike):
        return _Prepared(recording_from(sound, rate), pipeline)
    with naming("the signal"):
        signal = signal_of(sound, rate)
    voice, egg = (None, upright(signal)[0]) if method == "egg" else (signal, None)
    return _Prepared(model.Recording("the signal", voice, egg, signal.duration_s), pipeline)


def _track(kind: type[T], name: str, sound: Sound, rate: int | None, method: str, overrides: Overrides) -> T:
    recording, pipeline = _prepared(name, sound, rate, method, overrides)
    with naming(recording.file):
        # A sound that the caller holds is analysed whole, and a long file in chunks.
        analysis = analysis_of(recording, pipeline, is_whole=not isinstance(sound, str | os.PathLike))
        track = kind(**vars(kind.found_in(analysis)))
    track.start_s = recording.start_s
    return track
