"""The kernels that follow and compare cycles, against their definitions."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicereport import kernels

SEEDS = st.integers(0, 999)


def as_complex(rows):
    real, imaginary = np.split(rows.astype(float), 2, axis=1)
    return real + 1j * imaginary


@given(SEEDS, st.integers(1, 30), st.integers(0, 6), st.booleans())
def test_neighbour_means(seed, count, half_width, with_own):
    random = np.random.default_rng(seed)
    rows, runs = random.standard_normal((count, 11)).astype(np.float32), np.cumsum(random.random(count) < 0.15)
    near = (np.abs(np.arange(count)[:, None] - np.arange(count)) <= half_width) & (runs[:, None] == runs)
    near &= with_own | ~np.eye(count, dtype=bool)
    means, counts = kernels.alignment.neighbour_means(rows, runs, half_width, with_own)
    assert counts.tolist() == near.sum(1).tolist()
    np.testing.assert_allclose(means, near @ rows / np.maximum(counts, 1)[:, None], atol=1e-5)


@given(SEEDS, st.integers(3, 12))
def test_residuals(seed, count):
    random, zeros = np.random.default_rng(seed), np.zeros(count, np.intp)
    own, templates = random.standard_normal((2, count, 34)).astype(np.float32)
    weights = random.uniform(0.5, 2, (1, 17)).astype(np.float32)
    gains, shares, sums = kernels.alignment.residuals(own, templates, zeros, zeros, weights, False)
    own, templates = as_complex(own), as_complex(templates)
    expected = (own * templates.conj()).real @ weights[0] / (np.abs(templates) ** 2 @ weights[0])
    left = own - expected[:, None] * templates
    bends = np.concatenate([left[:2], np.diff(left, 2, axis=0) / np.sqrt(6)])
    np.testing.assert_allclose(gains, expected, atol=1e-5)
    np.testing.assert_allclose(shares, np.abs(left) ** 2 @ weights[0] / (np.abs(own) ** 2 @ weights[0]), rtol=1e-4)
    np.testing.assert_allclose(sums[0], [(np.abs(each) ** 2).sum(0) for each in (templates, left, bends)], rtol=1e-4)


@given(st.floats(-8, 8), st.floats(0.3, 3))
def test_a_delay_and_a_size_are_recovered(delay, size):
    time, zeros, weights = np.arange(400), np.zeros(2, np.intp), np.ones((1, 65), np.float32)
    pulses = [np.exp(-(((time - 200 - shift) / 3) ** 2)).astype(np.float32) for shift in (0, delay)]
    template, moved = (
        kernels.alignment.cycle_spectra(each, np.full(2, 200.0), np.full(2, 100.0), 128, 0.5, 0.5, 0.1)[0]
        for each in pulses
    )
    found = kernels.alignment.best_delays(moved, template, zeros, weights, np.full(2, 10.0))
    assert found == pytest.approx(delay, abs=0.01)
    scaled = template * np.array([[1], [size]], np.float32)
    ratios = kernels.alignment.amplitude_ratios(scaled, template, np.ones(2, np.float32), zeros, weights)
    assert ratios[0] == pytest.approx(size, rel=1e-4)
    assert np.isnan(ratios[1])


@given(SEEDS, st.floats(40, 200), st.floats(0, 0.08))
def test_a_walk_follows_pulses(seed, period, spread):
    positions = 1000 + np.cumsum(period * (1 + np.random.default_rng(seed).uniform(-spread, spread, 20)))
    distances = np.arange(7000)[:, None] - positions
    wave = (np.exp(-((distances / 5) ** 2)) * np.cos(distances / 2)).sum(1).astype(np.float32)
    walked = kernels.cycle_walk.walk(wave, positions[[0, -1]], np.full(2, period), 0.3, 0.9, 0.6, 1.5, 0.15)
    np.testing.assert_allclose(np.diff(walked), np.diff(positions), atol=0.05)


@given(st.integers(-20, 20))
def test_the_edge_profile_peaks_at_the_edge(offset):
    saw = ((np.arange(2000) - offset) % 96).astype(np.float32)
    profiles = kernels.cycle_walk.edge_profiles(saw, 96.0 * np.arange(2, 14), np.full(12, 96.0), 8, 48)
    assert profiles.shape == (2, 48)
    assert np.abs(profiles.argmax(1) - (24 + offset / 2)).max() <= 1


@given(SEEDS, st.integers(1, 5), st.floats(0, 1))
def test_the_steady_path_is_the_best(seed, count, cost):
    scores = np.random.default_rng(seed).random((count, 5))

    def total(path):
        return scores[np.arange(count), path % 5].sum() - cost * np.abs(np.diff(path)).sum()

    paths = (np.cumsum([first, *steps]) for first in range(5) for steps in product((-1, 0, 1), repeat=count - 1))
    assert total(kernels.cycle_walk.steady_path(scores, cost)) == pytest.approx(max(map(total, paths)))


@given(SEEDS, st.integers(3, 20))
def test_cycle_sums(seed, count):
    random = np.random.default_rng(seed)
    gains, positions = random.standard_normal((2, count))
    shares, neighbours = random.random((2, count), np.float32)
    runs, groups = np.cumsum(random.random(count) < 0.2), np.arange(count) // 4
    bends = [np.pad(np.diff(each, 2) ** 2 / 6 * (runs[2:] == runs[:-2]), 1) for each in (gains, positions)]
    expected = [np.bincount(groups, each) for each in (*bends, shares, neighbours + 1, np.ones(count))]
    found = kernels.alignment.cycle_sums(gains, positions, shares, neighbours, runs, groups)
    np.testing.assert_allclose(found.T, expected, rtol=1e-4, atol=1e-6)
