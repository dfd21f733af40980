"""No signal may crash an analyzer, make numpy warn, or give a value that cannot be."""

import math

import numpy as np
import pytest
from conftest import analysis_of, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport.analysis.analysis import METHODS
from voicereport.analysis.measures import MEASURES, Report
from voicereport.analysis.uncut import chosen_part
from voicereport.assessment.reports import assess_report
from voicereport.pipeline.config import shipped
from voicereport.tables.possible import impossibility

VOICE = vowel(rate_hz=8000, jitter_pct=3).sound
BURSTS = VOICE[:6000] * (np.arange(6000) % 700 < 300)


@st.composite
def odd_signals(draw):
    size = draw(st.sampled_from([0, 1, 2, 3, 17, 200, 330, 900, 2500, 6000]))
    random = np.random.default_rng(draw(st.integers(0, 9)))
    kinds = [
        np.zeros(size),
        np.ones(size),
        VOICE[500 : 500 + size],
        BURSTS[:size],
        np.sign(VOICE[:size]),
        np.sin(np.arange(size) * random.uniform(0.01, 3)),
        random.standard_normal(size),
        random.random(size) < 0.01,
        (-1.0) ** np.arange(size),
    ]
    return draw(st.sampled_from(kinds)) * draw(st.sampled_from([1, 1e-25, 1e9]))


def defined_numbers(analysis):
    """They are read from the typed measures, since a row turns an infinite value into an empty cell."""
    report, values = Report(analysis), {}
    for entry in MEASURES.values():
        measure = entry.values(report)
        # The corrected values have no fields of their own, and come from the row.
        values |= {column: getattr(measure, column, cell) for column, cell in measure.row().items()}
    numbers = {column: float(value) for column, value in values.items() if isinstance(value, int | float | np.number)}
    return {column: value for column, value in numbers.items() if not math.isnan(value)}


def impossible_columns(numbers):
    return {column for column, value in numbers.items() if impossibility(column, value)}


@pytest.mark.parametrize("pipeline", shipped())
@given(odd_signals(), st.sampled_from([4000, 8000, 11025, 96000]))
def test_every_step_on_odd_signals(pipeline, samples, rate):
    analysis = analysis_of(samples, rate, samples, pipeline)
    part = chosen_part(analysis)
    assess_report(part)  # The warnings must not crash either.
    numbers = defined_numbers(part)
    assert [column for column, value in numbers.items() if math.isinf(value)] == []
    known_faults = {"shimmer_local_pct"} if pipeline == "papers" else set()  # The next test shows this one.
    assert impossible_columns(numbers) - known_faults == set()
    for methods in METHODS.values():
        for method in methods.values():
            assert (np.diff(method.find(analysis).times) > 0).all()


@pytest.mark.xfail(strict=True, raises=AssertionError, reason="Its shimmer is 1251 %, which `compare` refuses to read.")
def test_the_papers_give_a_possible_shimmer_for_a_few_bursts():
    numbers = defined_numbers(chosen_part(analysis_of(BURSTS, 96000, pipeline="papers")))
    assert impossible_columns(numbers) == set()


@pytest.mark.parametrize("pipeline", shipped())
@pytest.mark.parametrize("size", [0, 200, 16000])
def test_silence_leaves_the_measures_undefined(pipeline, size):
    silence = np.zeros(size)
    numbers = defined_numbers(chosen_part(analysis_of(silence, 8000, silence, pipeline)))
    assert numbers.pop("unvoiced_pct", 100) == 100
    assert numbers.keys() == {"f0_floor_hz", "f0_ceiling_hz"}
