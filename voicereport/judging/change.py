"""A measure at this visit, beside the same at an earlier one."""

import math
from collections.abc import Iterator
from typing import Literal

from voicereport.assessment.assessment import GOOD, Assessment, Estimate
from voicereport.assessment.judged_measures import INTERVALS, JUDGED_MEASURES, JudgedMeasure, Retest
from voicereport.assessment.revisions import CORRECTION
from voicereport.findings.finding import Finding, finding
from voicereport.findings.rules import Family
from voicereport.measures.level_scale import LevelScale
from voicereport.model import VOWELS

Change = Literal["higher", "lower", "within", "overlapping", "recording", "no_limit", "not_comparable"]
IRREGULAR = ("subharmonics", "irregular")  # traits of a voice
OF_CYCLES = Family.PITCH | Family.JITTER | Family.SHIMMER
# Ours: between two and three times the retest limits. Surgery, hormones or a breaking voice can pass them too.
OTHER_VOICE_ST = {"speech_f0_mean_hz": 4, "f0_median_hz": 6}


def are_corrected_alike(measure: JudgedMeasure, earlier: Assessment, now: Assessment) -> bool:
    has_both = all(each.measurement(measure).corrected for each in (earlier, now))
    return has_both and earlier.provenance.agrees_in(CORRECTION, now.provenance)


def compared(measure: JudgedMeasure, earlier: Assessment, now: Assessment) -> tuple[Estimate, Estimate]:
    """Return the earlier value and the present one: corrected if both can be, so that like is compared with like."""
    as_measured = not are_corrected_alike(measure, earlier, now)
    old, new = (each.measurement(measure).estimate(as_measured=as_measured) for each in (earlier, now))
    gain_db = earlier.conditions.level_scale.gain_db(now.conditions.level_scale)
    return Estimate(old.value + gain_db) if measure.is_level and math.isfinite(gain_db) else old, new


def has_other_levels(measure: JudgedMeasure, first: LevelScale, second: LevelScale) -> bool:
    """Tell whether the measure rests on sound levels that cannot be brought to one weighting and distance."""
    if measure.is_level:
        return math.isnan(first.gain_db(second))
    # An index has converted its level to one distance already.
    return bool(measure.family & (Family.SOFT | Family.LOUD)) and first.spl_weighting != second.spl_weighting


def are_comparable(measure: JudgedMeasure, earlier: Assessment, now: Assessment) -> bool:
    return (
        earlier.provenance.measures_like(now.provenance, measure)
        and not _is_other_task(measure, earlier, now)
        and not has_other_levels(measure, earlier.conditions.level_scale, now.conditions.level_scale)
        and not any(each.measurement(measure).spoiled_by() for each in (earlier, now))
    )


def change_of(measure: JudgedMeasure, earlier: Assessment, now: Assessment) -> Change | None:
    """Judge the change between two visits, or return None if either has no value."""
    old, new = compared(measure, earlier, now)
    if math.isnan(old.value + new.value):
        return None
    if not are_comparable(measure, earlier, now):
        return "not_comparable"
    if measure.retest is None:
        return "no_limit"
    change = _moved(measure, measure.retest, old, new)
    # An earlier value that was never corrected may be from a room like today's, or from a better one.
    by_estimates = _moved(measure, measure.retest, *(each.measurement(measure).estimate() for each in (earlier, now)))
    is_sure = change == by_estimates and not _may_be_followed_otherwise(measure, earlier, now)
    return change if is_sure or change in ("within", "overlapping") else "recording"


def signs_of_another(earlier: Assessment, now: Assessment) -> Iterator[Finding]:
    """Yield a warning of another person, from the sex, or from the first kind of pitch that both visits have."""
    if {earlier.person.sex, now.person.sex} == {"f", "m"}:
        yield finding("other_patient", "sex", file=earlier.file)
        return
    for name, most_st in OTHER_VOICE_ST.items():
        old_hz, new_hz = (each.measurement(JUDGED_MEASURES[name]).measured.value for each in (earlier, now))
        if old_hz > 0 and new_hz > 0:
            if abs(12 * math.log2(new_hz / old_hz)) > most_st:
                yield finding("other_patient", "pitch", file=earlier.file, earlier_hz=old_hz, present_hz=new_hz)
            return


def _may_be_followed_otherwise(measure: JudgedMeasure, *visits: Assessment) -> bool:
    """An irregular voice has no one pitch or set of cycles, and a room can tip which of them is found."""
    are_irregular = all(any(each.rule.trait in IRREGULAR for each in visit.findings) for visit in visits)
    grades = {visit.conditions.grade_of(task) for visit in visits for task in measure.tasks}
    return are_irregular and bool(measure.family & OF_CYCLES) and bool(grades - {None, GOOD})


def _is_other_task(measure: JudgedMeasure, earlier: Assessment, now: Assessment) -> bool:
    both = earlier.conditions, now.conditions
    is_other_text = "speech" in measure.tasks and len({each.speech_kind for each in both} - {None}) > 1
    sound = now.conditions.sound if now.conditions.sound in list(VOWELS) else "a"
    return is_other_text or any(each.is_other_sound(measure, sound) for each in both)


def _moved(measure: JudgedMeasure, retest: Retest, old: Estimate, new: Estimate) -> Change:
    """A poor recording widens the intervals, and so asks for a larger change."""
    distance = retest.limits_between(old.value, new.value)
    if distance <= 1:
        return "within"
    if measure.family in INTERVALS:
        is_unsure = old.low <= new.high and new.low <= old.high
    else:  # the errors of two corrections and that of a retest are independent
        margins = [retest.limits_between(each.value, each.high) for each in (old, new) if math.isfinite(each.high)]
        is_unsure = distance <= math.hypot(1, *margins)
    return "overlapping" if is_unsure else "higher" if new.value > old.value else "lower"
