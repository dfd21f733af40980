"""The shift that undoes a recording's room and device, for each measure that the evidence bears on."""

import math
from collections.abc import Collection
from typing import NamedTuple

from voicereport.columns import Row, defined
from voicereport.correction.evidence import Evidence
from voicereport.correction.features import inputs_of
from voicereport.correction.grade import Grading, grading_of
from voicereport.correction.model import shipped_model
from voicereport.correction.severity import Severity, can_be_rated
from voicereport.correction.targets import TARGETS, Target
from voicereport.findings.finding import Finding, finding
from voicereport.findings.table import RULES

UNCORRECTABLE = frozenset(code for code, rule in RULES.items() if rule.is_uncorrectable)
# The model has seen too few recordings beyond these estimates, and so takes such a one for milder than it is.
STRONGEST_ECHOES_DB = -3.5  # the direct sound over them
STRONGEST_NOISE_DB = 17  # the voice over it


class Shift(NamedTuple):
    """In the measure's own unit, or for a ratio in its logarithm."""

    size: float  # to be added to the measured value
    margin: float  # half of the 95 % interval

    def applied(self, target: Target, measured: float) -> Row:
        shifts = (self.size, self.size - self.margin, self.size + self.margin)
        values = (measured * math.exp(each) if target.is_ratio else measured + each for each in shifts)
        return dict(zip(target.names, map(defined, values), strict=True))


class Correction(NamedTuple):
    shifts: dict[Target, Shift]
    grading: Grading
    severity: Severity = Severity()
    is_too_poor: bool = False
    is_needed: bool = False  # the room or the device has moved the values

    def grade_given(self, faults: Collection[str]) -> str | None:
        """Return the grade of one sound in this room, which has only these faults."""
        levels_db = self.grading.direct_over_echoes_db, self.grading.voice_over_noise_db
        return grading_of(*levels_db, faults, is_corrected=self.is_needed).recording_grade


def correct(evidence: Evidence, faults: Collection[str]) -> Correction:
    """`faults` are the codes of the recording's findings."""
    if not evidence.vowels and evidence.speech is None:
        return Correction({}, grading_of(math.nan, math.nan, faults, is_corrected=False))
    model = shipped_model()
    table = model.networks.layout.table([inputs_of(evidence)])
    found = model.networks.estimates(table)
    direct_db, snr_db = float(found.direct_db[0]), float(found.snr_db[0])
    is_too_poor = direct_db < STRONGEST_ECHOES_DB or snr_db < STRONGEST_NOISE_DB
    is_needed = is_too_poor or bool(found.weight[0])
    grading = grading_of(direct_db, snr_db, faults, is_corrected=is_needed)
    if is_too_poor:
        return Correction({}, grading, is_too_poor=True, is_needed=True)
    shifts = {
        target: Shift(float(size), float(margin))
        for target, size, margin in zip(TARGETS, found.shifts[0], found.margins[0], strict=True)
        if math.isfinite(size)
    }
    if not can_be_rated(evidence):
        return Correction(shifts, grading, is_needed=is_needed)
    ratings = model.rater.ratings(model.networks.standardised(table), found.shifts)
    return Correction(shifts, grading, Severity(*map(float, ratings[0])), is_needed=is_needed)


def check_correction(correction: Correction) -> Finding | None:
    return finding("too_poor") if correction.is_too_poor else None
