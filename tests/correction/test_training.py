"""The scripts that rebuild the model use the package's inner names, so a rename can break them unseen."""

from pathlib import Path

import numpy as np
import pytest


@pytest.mark.parametrize("kind", ["vowel", "speech"])
def test_a_clean_training_example_is_its_own_truth(corpora, monkeypatch, kind):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    from training.correction import examples, voices

    monkeypatch.setattr(examples, "SCENES", 0)  # drawn rooms need the extra `training`
    voice = next(each for each in voices.voices_in(corpora) if each.kind == kind)
    clean, compressed = examples.examples_of(voice, corpora, 0)
    assert np.isfinite(clean.true).any()
    np.testing.assert_array_equal(clean.measured, clean.true)
    np.testing.assert_array_equal(compressed.true, clean.true)
    assert not np.array_equal(compressed.measured, clean.measured, equal_nan=True)
