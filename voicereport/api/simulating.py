"""Synthetic voices whose true values are known."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from voicereport.api.arguments import PathLike, pipeline_for, public
from voicereport.api.frames import frame_of, require_pandas, table_of
from voicereport.api.recordings import Recording
from voicereport.columns import Row, defined
from voicereport.errors import ConfigError
from voicereport.model import Floats
from voicereport.output import wave
from voicereport.pipeline.config import PRESETS_FOLDER, preset_overrides, shipped
from voicereport.pipeline.validation import require_known
from voicereport.settings import Settings
from voicereport.simulation import sound, sweeps
from voicereport.simulation.registry import SIMULATORS

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    method: str
    _made: sound.Simulation

    def __repr__(self) -> str:
        return f"<Simulation by {self.method}: {self.samples.size / self.rate:.2f} s at {self.rate} Hz>"

    @property
    def samples(self) -> Floats:
        return self._made.sound

    @property
    def rate(self) -> int:
        return self._made.rate

    @property
    def closures(self) -> Floats:
        """The exact instants, in seconds."""
        return self._made.closures

    @property
    def recording(self) -> Recording:
        """The sound, with the folds' contact as its EGG if the method has one."""
        egg = self._made.contact() if self._made.contact else None
        return Recording.from_array(self.samples, self.rate, egg=egg, name=f"(synthetic {self.method})")

    def row(self) -> Row:
        """Return the true values, as the command gives them."""
        return {column.name: defined(self._made.summary.get(column.name)) for column in SIMULATORS[self.method].summary}

    def to_frame(self) -> "DataFrame":
        """Return a line for each sample: the sound, and for the folds their gap, flow and pressures."""
        return frame_of(
            {"time_s": np.arange(self.samples.size) / self.rate, **self._made.traces, "sound": self.samples}
        )

    def plot(self) -> "Figure":
        from voicereport.views.plots.simulation import draw_waveforms

        return draw_waveforms(f"Synthetic {self.method}", self._made, SIMULATORS[self.method].traces)

    def save(self, path: PathLike, *, with_egg: bool = False) -> None:
        """Write the sound as WAV or FLAC, by the suffix."""
        if Path(path).suffix.lower() not in wave.SUFFIXES:
            raise ConfigError(f"{path}: the sound's name must end in {' or '.join(wave.SUFFIXES)}")
        if with_egg and self._made.contact is None:
            raise ConfigError(f"the method {self.method} has no fold contact for `with_egg`")
        contact = [self._made.contact()] if with_egg and self._made.contact else []
        wave.write_sound(Path(path), [self.samples, *contact], self.rate, wave.synthetic_comment(self.method))


@public
def simulate(method: str = "folds", *, preset: str | None = None, **settings: object) -> Simulation:
    """Make a synthetic voice, as `voicereport simulate` does.

    Parameters:
        method: "folds", "vowel", "pulses" or "syllables".
        preset: Named settings to start from, such as "rough".
        settings: Those of the method's section in a pipeline, such as `jitter_pct=3`.

    Example:
        >>> round(voicereport.jitter(simulate("vowel", jitter_pct=1).recording).jitter_local_pct, 1)
        1.0
    """
    chosen = _settings(method, preset, settings)
    return Simulation(method, SIMULATORS[method].run(chosen))


@public
def sweep(
    method: str,
    axes: Mapping[str, tuple[float, float, int]],
    *,
    preset: str | None = None,
    jobs: int | None = 1,
    **settings: object,
) -> "DataFrame":
    """Simulate at each point of a grid, and give the true values of each, as `voicereport simulate --sweep` does.

    Parameters:
        axes: One or two settings, each with its first value, its last, and the number of steps.

    Example:
        >>> sweep("folds", {"lung_pressure_pa": (600, 1000, 3)})["lung_pressure_pa"].tolist()
        [600.0, 800.0, 1000.0]
    """
    require_pandas()
    chosen = _settings(method, preset, settings)
    parsed = sweeps.parse_axes(tuple(f"{name}={':'.join(map(str, steps))}" for name, steps in axes.items()), chosen)
    with closing(sweeps.sweep(sweeps.grid(chosen, parsed), parsed, jobs)) as rows:
        return table_of(rows, [*(axis.column for axis in parsed), *SIMULATORS[method].summary, sweeps.MESSAGE])


def _settings(method: str, preset: str | None, given: Mapping[str, object]) -> Settings:
    require_known(method, SIMULATORS, "method")
    if preset:
        require_known(preset, shipped(PRESETS_FOLDER), "preset")
    overrides = (preset_overrides(preset, method) if preset else {}) | {
        f"{method}.{name}": value for name, value in given.items()
    }
    return pipeline_for("default", overrides).settings(SIMULATORS[method].settings)
