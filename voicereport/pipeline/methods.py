"""Every method, by what it finds and by its name in `--method`. The first of each kind is the default."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from voicereport.analyzers import auto_pitch, egg, loma, matched, praat_pulses, salience, sff, wcepd
from voicereport.analyzers.auto_pitch import AutoSettings
from voicereport.analyzers.egg import EggSettings
from voicereport.analyzers.matched import MatchedSettings
from voicereport.analyzers.praat_pitch import PraatSettings
from voicereport.analyzers.salience import SalienceSettings
from voicereport.analyzers.sff import SffSettings
from voicereport.analyzers.wcepd import WcepdSettings
from voicereport.columns import Column
from voicereport.model import Closures, Cycles, PitchTrack
from voicereport.settings import Settings

if TYPE_CHECKING:
    from voicereport.pipeline.analysis import Analysis

T = TypeVar("T")


class Method(NamedTuple, Generic[T]):
    find: Callable[["Analysis"], T]
    settings: type[Settings] | None = None  # naming it here makes it a section of the pipeline
    details: tuple[Column, ...] = ()  # what a closure method knows beyond the time
    holds_whole: bool = False  # it cannot work in stretches, since its frames or its scale depend on all of the sound
    step_s: float | None = None  # between its frames, if that is fixed


CYCLES: dict[str, Method[Cycles]] = {
    "matched": Method(
        lambda a: matched.find_cycles(
            a.voice, a.excitation, a.lines, a.pitch, a.dropouts, a.phonation, a.settings(MatchedSettings)
        ),
        MatchedSettings,
    ),
    "salience": Method(
        lambda a: salience.find_cycles(a.voice, a.pitch, a.dropouts, a.settings(SalienceSettings)), SalienceSettings
    ),
    "praat": Method(lambda a: praat_pulses.find_cycles(a.voice, a.praat_pitch), holds_whole=True),
    "egg": Method(lambda a: a.contacts.cycles),
}
CLOSURES: dict[str, Method[Closures]] = {
    "loma": Method(lambda a: loma.find_closures(a.closure_chain, a.lines, a.excitation), details=loma.DETAILS),
    "sff": Method(
        lambda a: sff.find_closures(a.narrow, a.auto_pitch, a.settings(SffSettings)), SffSettings, sff.DETAILS, True
    ),
    "egg": Method(lambda a: egg.find_closures(a.contacts), details=egg.DETAILS),
}
PITCH: dict[str, Method[PitchTrack]] = {
    "auto": Method(lambda a: a.auto_pitch, AutoSettings, step_s=auto_pitch.STEP_S),
    "wcepd": Method(lambda a: wcepd.track_pitch(a.voice, a.settings(WcepdSettings)), WcepdSettings),
    "sff": Method(lambda a: a.perceived_pitch, SffSettings, step_s=sff.STEP_S),
    "praat": Method(lambda a: a.praat_pitch, PraatSettings, holds_whole=True),
    "egg": Method(lambda a: egg.track_pitch(a.contacts, a.settings(EggSettings)), EggSettings, step_s=egg.PITCH_STEP_S),
}
METHODS: dict[str, Mapping[str, Method[Any]]] = {"cycles": CYCLES, "gci": CLOSURES, "pitch": PITCH}
