"""Recordings from files and from arrays, and their calibration."""

import os
from dataclasses import replace
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from voicereport import model
from voicereport.analysis.calibration import calibration_from
from voicereport.api.arguments import (
    ARRAY,
    PathLike,
    Sound,
    at_full_scale,
    checked,
    checked_calibration,
    has_full_scale,
    naming,
    opened,
    path_or_none,
    public,
    real_numbers,
)
from voicereport.audio.channels import upright
from voicereport.audio.decoded import MOST_CHANNELS, Decoded, check_limits
from voicereport.audio.load import LENGTH_TOLERANCE_S, Selection, in_memory, recording_of
from voicereport.audio.on_disk import channel_of
from voicereport.audio.sources import Source
from voicereport.errors import ConfigError, InputError
from voicereport.model import Calibration, Weighting


class Recording(model.Recording):
    """A microphone signal, an EGG, or both. `load` reads one from a file, and `from_array` makes one."""

    @staticmethod
    @public
    def from_array(
        samples: ArrayLike,
        rate: int,
        *,
        egg: ArrayLike | None = None,
        channel: int | None = None,
        egg_channel: int | None = None,
        calibration: Calibration | None = None,
        name: str = ARRAY,
    ) -> "Recording":
        """Make a recording of an array of any float or integer type. The array is copied.

        Parameters:
            samples: One channel, or several in either order of the axes. Integers of up to 32 bits are scaled as in
                a sound file of their type.
            rate: The samples in a second.
            egg: An EGG of either polarity, at the same rate. By default one is looked for among the channels.
            channel: The microphone's channel, counting from 1; by default it is found.
            egg_channel: The EGG's channel, counting from 1.
            calibration: What `calibrate` gave, for sound levels.
            name: What stands in the column `file`, and on a sheet.

        Example:
            >>> Recording.from_array(np.zeros(16000, np.int16), 16000, name="hush")
            <Recording hush: 1.00 s at 16000 Hz, microphone>
        """
        if egg is not None and egg_channel:
            raise ConfigError("give `egg` or `egg_channel`, and not both")
        selection = Selection(
            channel, egg_channel, no_egg=egg is not None, calibration=checked_calibration(calibration)
        )
        with naming(name):
            recording = recording_of(_decoded(samples, rate), Source(ARRAY), selection)
            if calibration and not has_full_scale(np.asarray(samples)):
                raise InputError("64-bit integers have no full scale, so `calibration` cannot apply; give floats")
        recording = replace(recording, file=name)
        return Recording(**vars(recording if egg is None else _with_egg(recording, egg, rate)))


def _with_egg(recording: model.Recording, samples: ArrayLike, rate: int) -> model.Recording:
    with naming("egg"):
        decoded = _decoded(samples, rate)
        egg, is_inverted = upright(channel_of(decoded.samples, 0, decoded.rate))
        if decoded.samples.shape[1] > 1 or abs(egg.duration_s - recording.duration_s) > LENGTH_TOLERANCE_S:
            raise InputError("must be one channel, as long as `samples`")
    channels = f"{recording.channels}; EGG: given{', inverted' * is_inverted}"
    options = tuple(option for option in recording.options if option[0] != "no_egg")
    return replace(recording, egg=egg, channels=channels, options=options)


def _decoded(samples: ArrayLike, rate: object) -> Decoded:
    array, whole_rate = real_numbers(samples, rate)
    if array.ndim not in (1, 2):
        raise InputError(f"must have one or two axes, and has the shape {array.shape}")
    array = array.reshape(len(array), -1)
    array = array.T if len(array) <= MOST_CHANNELS and len(array) < array.shape[1] else array
    check_limits(rate=whole_rate, channels=array.shape[1], frames=len(array))
    return Decoded(at_full_scale(array), whole_rate)


def recording_from(sound: Sound, rate: int | None) -> model.Recording:
    """Return any kind of sound as a recording. A long file stays on its disk."""
    if not isinstance(sound, model.Recording | str | os.PathLike):
        return Recording.from_array(sound, cast(int, rate))
    if rate is not None:
        raise ConfigError("`rate` is for an array; a file or a Recording has its own")
    return checked(sound) if isinstance(sound, model.Recording) else opened(sound, Selection())


@public
def load(
    path: PathLike,
    *,
    channel: int | None = None,
    egg_channel: int | None = None,
    egg: PathLike | None = None,
    no_egg: bool = False,
    start: float | None = None,
    end: float | None = None,
    calibration: Calibration | None = None,
) -> Recording:
    """Read a recording into memory and find its EGG, as the commands do.

    Parameters:
        path: A sound or video file.
        channel: The microphone's channel, counting from 1; by default it is found.
        egg_channel: The EGG's channel, counting from 1.
        egg: A separate file that holds the EGG.
        no_egg: Whether to do without any EGG.
        start: The second at which the part begins.
        end: The second at which it ends.
        calibration: What `calibrate` gave, for sound levels.

    Returns:
        The microphone signal and the EGG, either of which may be None.

    Example:
        >>> recording = load("sample_audio/synthetic_steady.wav", start=0.5, end=1.5)
        >>> recording.voice.duration_s
        1.0
    """
    selection = Selection(channel, egg_channel, path_or_none(egg), no_egg, start, end, calibration=calibration)
    recording = opened(path, selection)
    with naming(path):
        return Recording(**vars(in_memory(recording)))


@public
def calibrate(
    level_db: float,
    tone: PathLike | None = None,
    *,
    weighting: Weighting = "C",
    distance_cm: float | None = None,
    channel: int | None = None,
) -> Calibration:
    """Make a calibration, by which sound levels can be measured.

    Parameters:
        level_db: What a meter read during `tone`; with no tone, the level of an RMS of full scale.
        tone: A recording of a steady tone or vowel.
        weighting: The meter's frequency weighting: A, C, or Z for none.
        distance_cm: The distance from the mouth to the meter.
        channel: The channel of `tone`, counting from 1.

    Returns:
        The `calibration` that `load` and `visit` take.

    Example:
        >>> round(voicereport.visit("sample_audio/visit", calibration=calibrate(115))["spl_max_db"])
        101
    """
    recorded, offset_db = ((os.fspath(tone), level_db), None) if tone else (None, level_db)
    return cast(Calibration, calibration_from(recorded, offset_db, weighting, distance_cm, channel))
