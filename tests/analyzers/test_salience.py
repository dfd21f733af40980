import numpy as np
import pytest
from conftest import analysis_of, vowel
from hypothesis import given
from hypothesis import strategies as st

from voicereport import kernels


def ddp(marks):
    return np.abs(np.diff(marks, 3)).sum() / np.diff(marks)[1:-1].sum()


@given(st.lists(st.integers(0, 9), max_size=40), st.integers(0, 50))
def test_saliences_follow_the_definition(values, half_width):
    def topped(others, own):
        return min(next((at for at, other in enumerate(others) if other > own), len(others)), half_width)

    left, right = kernels.salience.saliences(np.array(values, np.float32), half_width)
    assert left.tolist() == [topped(values[:at][::-1], own) for at, own in enumerate(values)]
    assert right.tolist() == [topped(values[at + 1 :], own) for at, own in enumerate(values)]


def test_an_intruder_is_removed_even_when_it_is_the_most_salient():
    positions = np.array([0, 80, 160, 230, 240, 320, 400])
    kept, variation = kernels.salience.most_regular(positions, np.array([1, 2, 3, 0, 6, 4, 5]), 3, 20)
    assert (kept.tolist(), variation) == ([0, 80, 160, 240, 320, 400], 0)


@pytest.mark.parametrize("jitter", [0.14, 0.9, 1.6, 2.5])
@pytest.mark.parametrize("polarity", [1, -1])
def test_ddp_on_the_papers_table_1(jitter, polarity):
    made = vowel(f0_hz=100, jitter_pct=jitter, shimmer_pct=0, snr_db=200)
    marks = analysis_of(polarity * made.sound, made.rate, methods__cycles="salience").cycles.times
    inner = marks[(marks > made.closures[3] - 0.004) & (marks < made.closures[-4] + 0.004)]
    assert inner.size == made.closures.size - 6
    assert ddp(inner) == pytest.approx(ddp(made.closures[3:-3]), rel=0.25)


def test_a_pause_has_no_cycles_and_is_a_break(steady):
    sound = np.concatenate([steady.sound, np.zeros(steady.rate), steady.sound])
    cycles = analysis_of(sound, steady.rate, methods__cycles="salience").cycles
    assert not ((cycles.times > 1.21) & (cycles.times < 2.2)).any()
    assert np.isnan(cycles.periods).sum() == 2
