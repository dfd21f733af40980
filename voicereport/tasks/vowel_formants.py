"""F1 to F3 of each vowel that the patient sustained."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from voicereport.analysis.analysis import Analysis
from voicereport.analysis.uncut import Take
from voicereport.audio.load import cut, in_memory
from voicereport.columns import VOWEL_PREFIX, Column, Group, Row, Value, defined, number
from voicereport.dsp import stats
from voicereport.measures.phonetics import Formants, formants_within
from voicereport.model import VOWELS, Span

MIDDLE_S = 1.0  # of each take; the tract is steadiest there
COLUMNS = Formants.group().columns[:3]


def formant_groups(measures: tuple[str, ...]) -> list[Group]:
    """A pipeline that lists `formants` has those of the measured vowel already."""

    def group(title: str, prefix: str, *, is_shown: bool = True) -> Group:
        columns = (
            Column(prefix + each.name, each.label, f"The median {each.label} in the middle second of its takes.", 0)
            for each in COLUMNS
        )
        return Group(title, tuple(each._replace(is_shown=is_shown) for each in columns), is_listed=is_shown)

    # An /a/ is always the measured vowel, so a table need not show it twice.
    named = [group(f"Formants of /{name}/", f"{name}_", is_shown=name != "a") for name in VOWELS]
    return named if Formants.name in measures else [group("Formants", VOWEL_PREFIX)._replace(subject="Vowel"), *named]


def formant_row(measured: Sequence[Take], others: Sequence[Take]) -> Row:
    """`measured` are the takes of the visit's vowel, and `others` those of any further vowels."""
    own_name = measured[0].parts[0].vowel if measured else ""
    row: Row = {}
    for name in {own_name, *(take.parts[0].vowel for take in others if take.parts[0].vowel)}:
        takes = measured if name == own_name else [take for take in others if take.parts[0].vowel == name]
        found = [_formants_of(take).row() for take in takes]
        prefixes = [VOWEL_PREFIX] * (name == own_name) + [f"{name}_"] * bool(name)
        for column in COLUMNS:
            median = stats.median(np.array([number(each[column.name]) for each in found]))
            row |= {prefix + column.name: defined(median) for prefix in prefixes}
    return row


def vowel_points(row: Mapping[str, Value]) -> dict[str, tuple[float, float]]:
    """Return F1 and F2 of each named vowel of a visit's row that has both."""
    points = {name: (number(row.get(f"{name}_f1_hz")), number(row.get(f"{name}_f2_hz"))) for name in VOWELS}
    return {name: point for name, point in points.items() if math.isfinite(sum(point))}


def _formants_of(take: Take) -> Formants:
    whole = take.uncut.whole
    start_s, end_s = take.parts[0].span
    margin_s = max(end_s - start_s - MIDDLE_S, 0) / 2
    middle = Analysis(in_memory(cut(whole.recording, Span(start_s + margin_s, end_s - margin_s))), whole.pipeline)
    return formants_within(middle.formants, Span(0, MIDDLE_S))
