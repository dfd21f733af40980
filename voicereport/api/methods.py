"""A user's own method, which then works wherever a shipped one does."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from voicereport import model
from voicereport.analysis.analysis import METHODS, Analysis, Method
from voicereport.api.arguments import public
from voicereport.catalogue import section_names
from voicereport.errors import ConfigError, InputError
from voicereport.pipeline.validation import require_known
from voicereport.settings import Settings

RESULTS = {"cycles": model.Cycles, "gci": model.Closures, "pitch": model.PitchTrack}
SHIPPED = {kind: tuple(methods) for kind, methods in METHODS.items()}
FLOAT_FIELDS = ("times", "periods", "amplitudes", "f0_hz", "strength")
POSSIBLE = {"f0_hz": (10, 2000), "periods": (1e-4, 1)}


@public
def add_method(
    kind: Literal["cycles", "gci", "pitch"], name: str, find: Callable[..., Any], settings: type[Settings] | None = None
) -> None:
    """Make a method of your own known to pipelines, for as long as this Python runs.

    Parameters:
        kind: What it finds. It must return a `Cycles`, a `Closures` or a `PitchTrack`.
        name: By which `method` and the override `methods.KIND` choose it.
        find: A function of the microphone's `Signal` and, if there are `settings`, of those.
        settings: A subclass of `Settings`, whose `section` names it in pipelines and overrides.
    """
    require_known(kind, METHODS, "kind")
    if name in SHIPPED[kind]:
        raise ConfigError(f"{name} is a shipped method; give yours another `name`")
    replaced = METHODS[kind].get(name)
    taken = section_names() - {replaced.settings.section if replaced and replaced.settings else ""}
    if settings and getattr(settings, "section", "") in {"", *taken}:
        raise ConfigError("`settings` needs a class variable `section`, with a name that no other settings have")

    def found_in(analysis: Analysis) -> Any:
        track = find(analysis.voice, analysis.settings(settings)) if settings else find(analysis.voice)
        if not isinstance(track, RESULTS[kind]):
            raise InputError(
                f"the method {name} must return a {RESULTS[kind].__name__}, and gave a {type(track).__name__}"
            )
        return _checked(track, name, analysis.voice.duration_s)

    METHODS[kind][name] = Method(found_in, settings, holds_whole=True)


def _checked(track: Any, name: str, duration_s: float) -> Any:
    """Kernels trust a track, so one from outside must be shown to lie within its sound."""
    arrays = {
        field: np.ascontiguousarray(values, float) for field, values in vars(track).items() if field in FLOAT_FIELDS
    }
    times = arrays["times"]
    if any(values.shape != (times.size,) for values in arrays.values()):
        raise InputError(f"the method {name} must give one value of each kind for each of its times")
    if not (np.all(np.diff(times) > 0) and np.all((times >= 0) & (times <= duration_s))):
        raise InputError(f"the method {name} must give times that rise, in seconds from the start of the sound")
    for field, (low, high) in POSSIBLE.items():
        if field in arrays and np.any((arrays[field] < low) | (arrays[field] > high)):
            raise InputError(f"the method {name} must give {field} from {low:g} to {high:g}, or NaN for none")
    return replace(track, **arrays)
