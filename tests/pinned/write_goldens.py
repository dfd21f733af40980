"""Writes the goldens of the rows and the models again, from today's code. README.md says how to run it."""

import math
import os
import tempfile
from pathlib import Path

import numpy as np
from golden_files import write_golden
from model_cases import MODEL_CASES, correction_input_ranges
from row_cases import ROW_CASES


def as_list(array):
    return [None if math.isnan(value) else round(value, 5) for value in np.ravel(array).astype(float).tolist()]


def main(folder):
    for name, cells_in in ROW_CASES.items():
        write_golden(f"rows/{name}", cells_in(folder))
    write_golden("models/correction_inputs", correction_input_ranges())
    for name, forward_pass in MODEL_CASES.items():
        write_golden(f"models/{name}", {output: as_list(array) for output, array in forward_pass().items()})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch  # The ledger of written files stays out of the user's home.
        main(Path(scratch))
