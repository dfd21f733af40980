"""Voice reports from microphone and EGG recordings. The names in `__all__` are public; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING

from voicereport.errors import ConfigError, InputError, VoiceReportError, VoiceReportWarning
from voicereport.version import VERSION

if TYPE_CHECKING:
    from voicereport.api.analyzers import cycles, formants, gci, parts, pitch, series, sff
    from voicereport.api.assessed import Assessment
    from voicereport.api.assessing import assess, avqi, report, visit
    from voicereport.api.measures import cpps, hnr, jitter, shimmer
    from voicereport.api.methods import add_method
    from voicereport.api.recordings import Recording, calibrate, load
    from voicereport.api.simulating import Simulation, simulate, sweep
    from voicereport.api.tables import compare, make_norms, score, table
    from voicereport.api.tracks import Closures, Cycles, FormantTrack, PitchTrack, Series
    from voicereport.model import Signal
    from voicereport.settings import Settings, between
else:
    # Each name is loaded when it is first used, so that the command can limit numpy's threads before numpy loads.
    _HOMES = {
        "api.analyzers": ("cycles", "formants", "gci", "parts", "pitch", "series", "sff"),
        "api.assessed": ("Assessment",),
        "api.assessing": ("assess", "avqi", "report", "visit"),
        "api.measures": ("cpps", "hnr", "jitter", "shimmer"),
        "api.methods": ("add_method",),
        "api.recordings": ("Recording", "calibrate", "load"),
        "api.simulating": ("Simulation", "simulate", "sweep"),
        "api.tables": ("compare", "make_norms", "score", "table"),
        "api.tracks": ("Closures", "Cycles", "FormantTrack", "PitchTrack", "Series"),
        "model": ("Signal",),
        "settings": ("Settings", "between"),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"voicereport.{home}"), name)
        raise AttributeError(f"module 'voicereport' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


__version__ = VERSION
__all__ = [
    "Assessment",
    "Closures",
    "ConfigError",
    "Cycles",
    "FormantTrack",
    "InputError",
    "PitchTrack",
    "Recording",
    "Series",
    "Settings",
    "Signal",
    "Simulation",
    "VoiceReportError",
    "VoiceReportWarning",
    "add_method",
    "assess",
    "avqi",
    "between",
    "calibrate",
    "compare",
    "cpps",
    "cycles",
    "formants",
    "gci",
    "hnr",
    "jitter",
    "load",
    "make_norms",
    "parts",
    "pitch",
    "report",
    "score",
    "series",
    "sff",
    "shimmer",
    "simulate",
    "sweep",
    "table",
    "visit",
]
