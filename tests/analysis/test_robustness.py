"""No signal may crash an analyzer, or make numpy warn."""

import numpy as np
import pytest
from conftest import analysis_of, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport.analysis.analysis import METHODS
from voicereport.analysis.report import measure_all
from voicereport.analysis.uncut import chosen_part
from voicereport.pipeline.config import shipped

VOICE = vowel(rate_hz=8000, jitter_pct=3).sound


@st.composite
def odd_signals(draw):
    size = draw(st.sampled_from([0, 1, 2, 3, 17, 200, 330, 900, 2500, 6000]))
    random = np.random.default_rng(draw(st.integers(0, 9)))
    kinds = [
        np.zeros(size),
        np.ones(size),
        VOICE[500 : 500 + size],
        VOICE[:size] * (np.arange(size) % 700 < 300),
        np.sign(VOICE[:size]),
        np.sin(np.arange(size) * random.uniform(0.01, 3)),
        random.standard_normal(size),
        random.random(size) < 0.01,
        (-1.0) ** np.arange(size),
    ]
    return draw(st.sampled_from(kinds)) * draw(st.sampled_from([1, 1e-25, 1e9]))


@pytest.mark.parametrize("pipeline", shipped())
@given(odd_signals(), st.sampled_from([4000, 8000, 11025, 96000]))
def test_every_step_on_odd_signals(pipeline, samples, rate):
    analysis = analysis_of(samples, rate, samples, pipeline)
    assert not any(
        isinstance(value, float) and not np.isfinite(value) for value in measure_all(chosen_part(analysis)).row.values()
    )
    for methods in METHODS.values():
        for method in methods.values():
            assert (np.diff(method.find(analysis).times) > 0).all()
