"""Every analyzer, by what it provides.

An analyzer is a plain function. The pipeline fills each parameter by its name: `voice` and `egg`
are the signals; `pitch`, `cycles` and `gci` come from the chosen method; the names in SHARED
are results that several analyzers use. A parameter annotated with a `Settings` class gets that
section of the pipeline, which is all that it takes to make the section known.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from voicereport.analyzers import (
    auto_pitch,
    dropouts,
    egg,
    loma,
    matched,
    praat_pitch,
    praat_pulses,
    salience,
    sff,
    span,
    wcepd,
    working,
)
from voicereport.columns import Column

Step = Callable[..., Any]


class Method(NamedTuple):
    step: Step
    details: tuple[Column, ...] = ()  # what a closure method knows beyond the time


METHODS: dict[str, dict[str, Method]] = {
    "cycles": {
        "matched": Method(matched.find_cycles),
        "salience": Method(salience.find_cycles),
        "praat": Method(praat_pulses.find_cycles),
        "egg": Method(egg.find_cycles),
    },
    "gci": {
        "loma": Method(loma.find_closures, loma.DETAILS),
        "sff": Method(sff.find_closures, sff.DETAILS),
        "egg": Method(egg.find_closures, egg.DETAILS),
    },
    "pitch": {
        "auto": Method(auto_pitch.track_pitch),
        "wcepd": Method(wcepd.track_pitch),
        "sff": Method(sff.track_pitch),
        "praat": Method(praat_pitch.track_pitch),
        "egg": Method(egg.track_pitch),
    },
}

SHARED: dict[str, Step] = {
    "silences": dropouts.find_dropouts,
    "dropouts": dropouts.all_dropouts,
    "resampled": working.resampled,
    "wide": working.wideband,
    "narrow": working.narrowband,
    "excitation": working.excitation,
    "auto_pitch": auto_pitch.track_pitch,
    "levels": span.levels,
    "phonation": span.phonation,
    "lines": loma.find_lines,
    "closure_chain": loma.closure_chain,
    "sequence": sff.impulse_sequence,
    "impulses": sff.find_impulses,
    "perceived_pitch": sff.track_pitch,
    "praat_pitch": praat_pitch.track_pitch,
    "contacts": egg.find_contacts,
}
