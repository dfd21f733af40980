"""What a caller gives, checked; and errors in a caller's terms."""

import os
import re
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from itertools import takewhile
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from voicereport import model
from voicereport.analysis.measures import with_levels
from voicereport.audio.decoded import check_limits, check_samples
from voicereport.audio.load import LENGTH_TOLERANCE_S, Selection, load_part
from voicereport.audio.sources import find_sources
from voicereport.catalogue import load_pipeline
from voicereport.errors import ConfigError, InputError, VoiceReportError, VoiceReportWarning
from voicereport.model import Calibration, Samples, Signal
from voicereport.pipeline.pipeline import Pipeline

P = ParamSpec("P")
R = TypeVar("R")
PathLike = str | os.PathLike[str]
Paths = PathLike | Sequence[PathLike]
Overrides = Mapping[str, object] | None
Sound = model.Recording | PathLike | ArrayLike  # an array needs its rate

ARRAY = "(array)"  # stands for the file of a sound that has none
# The commands and the functions share their checks, whose messages name options. These are the matching arguments.
ARGUMENTS = {
    **{name: name for name in ("age", "before", "channel", "divide", "egg", "encoding", "end", "exclude", "label")},
    **{
        name: name
        for name in ("language", "layout", "method", "norms", "order", "patients", "pipeline", "sex", "start")
    },
    **{name: name for name in ("sweep", "textgrids", "tier", "weighting")},
    **{name: name.replace("-", "_") for name in ("date-order", "each-vowel", "egg-channel", "no-egg", "sex-codes")},
    **{"set": "overrides", "calibrate": "tone", "spl-offset": "level_db", "distance": "distance_cm"},
    "avqi-version": "version",
}
_OPTION = re.compile(rf"(?<!\S)--({'|'.join(sorted(ARGUMENTS, key=len, reverse=True))})(?![\w-]|\.\w)")


def in_callers_terms(message: str) -> str:
    return _OPTION.sub(lambda option: f"`{ARGUMENTS[option[1]]}`", message)


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Let a function's errors name its arguments, and not the options of a command."""

    @wraps(function)
    def called(*positional: P.args, **named: P.kwargs) -> R:
        try:
            return function(*positional, **named)
        except VoiceReportError as error:
            error.args = (in_callers_terms(str(error)),)
            raise

    return called


def warn(message: str) -> None:
    """The warning points at the caller's line, and not into the package."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe()))
    ours = takewhile(lambda module: module.partition(".")[0] == "voicereport", modules)
    warnings.warn(in_callers_terms(message), VoiceReportWarning, stacklevel=len(list(ours)) + 1)


@contextmanager
def naming(what: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{os.fspath(what)}: {error}") from error


def path_or_none(path: PathLike | None) -> str | None:
    return None if path is None else os.fspath(path)


def one_or_several(given: object) -> list[Any]:
    """A row or a DataFrame is one thing, and no list of its columns' names."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str) and not hasattr(given, "columns")
    return list(cast(Iterable[Any], given)) if is_several and not isinstance(given, Mapping) else [given]


def path_of(path: object, argument: str) -> str:
    if not isinstance(path, str | os.PathLike):
        raise ConfigError(f"`{argument}` takes the path of a file, and not a {type(path).__name__}")
    return str(os.fspath(path))


def paths_in(paths: object, argument: str = "paths") -> list[str]:
    return [path_of(path, argument) for path in one_or_several(paths)]


def words_in(words: str | Sequence[str]) -> tuple[str, ...]:
    """One word need not be in a list."""
    return (words,) if isinstance(words, str) else tuple(words)


def checked_calibration(calibration: Calibration | None) -> Calibration | None:
    if calibration is not None and not isinstance(calibration, Calibration):
        raise ConfigError("`calibration` must be what voicereport.calibrate gives")
    return calibration


def pipeline_for(name: PathLike, overrides: Overrides, calibration: Calibration | None = None) -> Pipeline:
    if not isinstance(overrides, Mapping | None):
        raise ConfigError('`overrides` must be a dict, such as {"auto.floor_hz": 60}')
    pipeline = load_pipeline(os.fspath(name), overrides)
    return with_levels(pipeline) if checked_calibration(calibration) else pipeline


def opened(path: PathLike, selection: Selection) -> model.Recording:
    with naming(path):
        if os.path.isdir(path):  # noqa: PTH112
            raise InputError("is a folder")
        return load_part(find_sources([os.fspath(path)])[0], selection)


def real_numbers(samples: ArrayLike, rate: object) -> tuple[np.ndarray, int]:
    """Check that these are the samples and the rate of some sound."""
    if (
        isinstance(rate, bool)
        or not isinstance(rate, int | float | np.integer | np.floating)
        or not float(rate).is_integer()
    ):
        raise InputError(f"needs its `rate`, as a whole number of samples per second, and not {rate!r:.30}")
    try:
        array = np.ma.filled(samples.astype(float), np.nan) if np.ma.isMaskedArray(samples) else np.asarray(samples)
    except (ValueError, TypeError) as error:
        raise InputError(f"must be an array of real numbers ({error})") from error
    if array.dtype.kind not in "fiu":
        raise InputError(f"must be real numbers, and not of the type {array.dtype}")
    return check_samples(array), int(rate)


def signal_of(samples: ArrayLike, rate: object) -> Signal:
    """Return one channel at the scale that it has."""
    array, whole_rate = real_numbers(samples, rate)
    if array.ndim != 1:
        raise InputError(f"must be one channel, and has the shape {array.shape}; Recording.from_array takes several")
    check_limits(rate=whole_rate, channels=1, frames=array.size)
    return Signal(np.ascontiguousarray(array, np.float32), whole_rate)


def has_full_scale(array: np.ndarray) -> bool:
    """No sound file has integers of 64 bits."""
    return array.dtype.kind == "f" or array.dtype.itemsize <= 4


def at_full_scale(array: np.ndarray) -> Samples:
    """Scale integers as a sound file of their type would be."""
    if array.dtype.kind == "f" or not has_full_scale(array):
        return array.astype(np.float32)
    half_range = 2.0 ** (8 * array.dtype.itemsize - 1)
    return (array / half_range - (array.dtype.kind == "u")).astype(np.float32)


def checked(recording: model.Recording) -> model.Recording:
    """Make sure of a recording that a caller has built or changed."""
    with naming(recording.file or ARRAY):
        if not all(isinstance(signal, Signal | None) for signal in (recording.voice, recording.egg)):
            raise InputError("its `voice` and `egg` must each be a Signal or None; Recording.from_array takes arrays")
        voice, egg = (signal and signal_of(signal.samples, signal.rate) for signal in (recording.voice, recording.egg))
        if (leading := voice or egg) is None:
            raise InputError("has neither a microphone signal nor an EGG")
    end_s = recording.start_s + leading.duration_s
    is_stated = recording.duration_s >= end_s - LENGTH_TOLERANCE_S and recording.duration_s > 0
    return replace(recording, voice=voice, egg=egg, duration_s=recording.duration_s if is_stated else end_s)
