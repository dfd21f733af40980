from typing import Any

import numpy as np

from voicereport.model import Samples

def envelope_variance(x: Samples, poles: np.ndarray[Any, np.dtype[np.inexact[Any]]]) -> Samples: ...
