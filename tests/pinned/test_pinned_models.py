"""Each trained model gives the stored outputs for the same inputs."""

import numpy as np
import pytest
from golden_files import read_golden
from model_cases import MODEL_CASES

# The networks compute in single precision, and each CPU sums in its own order.
TOLERANCE = {"rtol": 1e-5, "atol": 5e-5}


@pytest.mark.parametrize("name", MODEL_CASES)
def test_a_model_gives_the_stored_outputs(name):
    outputs = MODEL_CASES[name]()
    for output, stored in read_golden(f"models/{name}").items():
        computed = np.ravel(outputs[output]).astype(float)
        np.testing.assert_allclose(computed, np.array(stored, float), **TOLERANCE, equal_nan=True, err_msg=output)
