"""The functions that `import voicereport` offers. They raise `VoiceReportError` for bad input or settings."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Literal, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from voicereport.audio.channels import upright
from voicereport.audio.decoded import check_limits, check_samples
from voicereport.audio.load import Selection, in_memory, load_part
from voicereport.audio.sources import find_sources
from voicereport.catalogue import load_pipeline
from voicereport.columns import Group, Result, Row
from voicereport.errors import InputError
from voicereport.model import Calibration, Closures, Cycles, PitchTrack, Recording, Signal, Weighting
from voicereport.pipeline.analysis import Analysis
from voicereport.pipeline.calibration import calibration_from
from voicereport.pipeline.config import with_levels
from voicereport.pipeline.opening import analysis_of
from voicereport.pipeline.report import measure_all, report_groups, require_microphone_methods
from voicereport.pipeline.rows import provenance
from voicereport.pipeline.sitting import chosen_part

T = TypeVar("T")
PathLike = str | os.PathLike[str]
Overrides = Mapping[str, object] | None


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
    """Read a recording and find its EGG, as the commands do. Channels count from 1; times are in seconds."""
    selection = Selection(
        channel, egg_channel, None if egg is None else os.fspath(egg), no_egg, start, end, calibration=calibration
    )
    with _naming(path):
        return in_memory(_opened(path, selection))


def report(
    recording: Recording | PathLike,
    *,
    pipeline: PathLike = "default",
    overrides: Overrides = None,
    norms: PathLike | None = None,
    sex: Literal["f", "m"] | None = None,
    age: float | None = None,
) -> Row:
    """The report's row, by column name; None where a value is undefined. Overrides are as for --set."""
    chosen = load_pipeline(os.fspath(pipeline), overrides)
    require_microphone_methods(chosen)
    with _naming(recording.file if isinstance(recording, Recording) else recording):
        recording = recording if isinstance(recording, Recording) else _opened(recording, Selection())
        chosen = with_levels(chosen) if recording.calibration else chosen
        row = measure_all(chosen_part(analysis_of(recording, chosen))).row | provenance(chosen, dict(recording.options))
    return _finished(row, report_groups(chosen), norms, sex, age)


def visit(
    path: PathLike,
    *,
    pipeline: PathLike = "default",
    overrides: Overrides = None,
    calibration: Calibration | None = None,
    channel: int | None = None,
    norms: PathLike | None = None,
    sex: Literal["f", "m"] | None = None,
    order: Sequence[str] = (),
    exclude: Sequence[str] = (),
    age: float | None = None,
) -> Row:
    """The row of a visit, which is an uncut file or a folder of files."""
    from voicereport.records.layout import Appointment
    from voicereport.visits.gathering import Protocol
    from voicereport.visits.order import parsed_order
    from voicereport.visits.visit import VisitJob, visit_groups

    chosen = load_pipeline(os.fspath(pipeline), overrides)
    require_microphone_methods(chosen)
    chosen = with_levels(chosen) if calibration else chosen
    with _naming(path):
        protocol = Protocol(parsed_order(",".join(order)) if order else (), tuple(exclude))
        job = VisitJob(chosen, Selection(channel, calibration=calibration), protocol)
        row = job.measured(Appointment(os.fspath(path), about={"sex": sex, "age": age})).row
    return _finished(row, visit_groups(chosen.measures), norms, sex, age)


def calibrate(
    level_db: float,
    tone: PathLike | None = None,
    *,
    weighting: Weighting = "C",
    distance_cm: float | None = None,
    channel: int | None = None,
) -> Calibration:
    """`level_db` is what a meter read during the recording `tone`; with none, the level of an RMS of full scale."""
    recorded, offset_db = ((os.fspath(tone), level_db), None) if tone else (None, level_db)
    return cast(Calibration, calibration_from(recorded, offset_db, weighting, distance_cm, channel))


def cycles(samples: ArrayLike, rate: int, *, method: str = "matched", overrides: Overrides = None) -> Cycles:
    """One mark for each vocal cycle of a one-channel signal. With the method `egg`, the samples are an EGG."""
    return _track(lambda a: a.cycles, "cycles", samples, rate, method, overrides)


def gci(samples: ArrayLike, rate: int, *, method: str = "loma", overrides: Overrides = None) -> Closures:
    """The glottal closures of a one-channel signal."""
    return _track(lambda a: a.closures, "gci", samples, rate, method, overrides)


def pitch(samples: ArrayLike, rate: int, *, method: str = "auto", overrides: Overrides = None) -> PitchTrack:
    """F0 in each frame of a one-channel signal; NaN where it is unvoiced."""
    return _track(lambda a: a.pitch, "pitch", samples, rate, method, overrides)


@contextmanager
def _naming(what: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{os.fspath(what)}: {error}") from error


def _opened(path: PathLike, selection: Selection) -> Recording:
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError("is a folder")
    return load_part(find_sources([os.fspath(path)])[0], selection)


def _finished(
    row: Row, groups: list[Group], norms: PathLike | None, sex: Literal["f", "m"] | None, age: float | None
) -> Row:
    if norms or sex or age is not None:
        from voicereport.records.references import references_for

        row = references_for(groups, os.fspath(norms) if norms else None, sex, age)(Result(row)).row
    return {column.name: row.get(column.name) for group in groups for column in group.columns}


def _track(
    find: Callable[[Analysis], T], kind: str, samples: ArrayLike, rate: int, method: str, overrides: Overrides
) -> T:
    pipeline = load_pipeline(overrides={**(overrides or {}), f"methods.{kind}": method})
    array = np.asarray(samples)
    with _naming("the signal"):
        if array.ndim != 1 or array.dtype.kind not in "fiu" or not float(rate).is_integer():
            raise InputError("must be one channel of real numbers, at a whole number of samples per second")
        check_limits(rate=int(rate), channels=1, frames=array.size)
        check_samples(array)
        signal = Signal(np.ascontiguousarray(array, np.float32), int(rate))
        voice, egg = (None, upright(signal)[0]) if method == "egg" else (signal, None)
        return find(Analysis(Recording("", voice, egg, signal.duration_s), pipeline))
