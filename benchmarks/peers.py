"""Praat, REAPER, SwiftF0 and a plain SciPy SFF, as black boxes.

As a script, `peers.py TASK FILE...` does one of TASKS on each file, so that a whole process can be timed.
"""

import os
import sys

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def praat_report(samples: Array, rate: float) -> dict[str, float]:
    """Part of the Voice report at its standard settings, under our column names."""
    from parselmouth import Sound
    from parselmouth.praat import call

    sound = Sound(samples, rate)
    pitch = call(sound, "To Pitch (cc)", 0, 75, 15, False, 0.03, 0.45, 0.01, 0.35, 0.14, 600)
    objects = [sound, pitch, call([sound, pitch], "To PointProcess (cc)")]
    lines = dict(
        line.strip().partition(": ")[::2]
        for line in call(objects, "Voice report", 0, 0, 75, 600, 1.3, 1.6, 0.03, 0.45).splitlines()
    )
    wanted = {
        "f0_median_hz": "Median pitch",
        "jitter_local_pct": "Jitter (local)",
        "shimmer_local_pct": "Shimmer (local)",
        "hnr_db": "Mean harmonics-to-noise ratio",
    }
    return {
        name: np.nan if "undefined" in lines[line] else float(lines[line].split()[0].rstrip("%"))
        for name, line in wanted.items()
    }


def praat_cpps(samples: Array, rate: float) -> float:
    from parselmouth import Sound
    from parselmouth.praat import call

    frames = call(Sound(samples, rate), "To PowerCepstrogram", 60, 0.002, 5000, 50)
    return call(frames, "Get CPPS", False, 0.01, 0.001, 60, 330, 0.05, "Parabolic", 0.001, 0, "Straight", "Robust")


def praat_pitch(samples: Array, rate: float) -> tuple[Array, Array]:
    from parselmouth import Sound

    pitch = Sound(samples, rate).to_pitch_ac(time_step=0.005)
    return pitch.xs(), pitch.selected_array["frequency"]


def swift_pitch(samples: Array, rate: int) -> tuple[Array, Array]:
    from swift_f0 import SwiftF0

    found = SwiftF0(threads=1).detect(samples.astype(np.float32), rate, 50, 600)
    return found.timestamps, found.pitch_hz * (found.confidence >= 0.5)


def reaper_closures(samples: Array, rate: float) -> Array:
    """REAPER prints as it goes, to the process's own standard output."""
    import pyreaper

    marks, is_voiced = pyreaper.reaper(np.rint(samples * 32767).astype(np.int16), int(rate))[:2]
    return marks[is_voiced > 0].astype(float)


def scipy_sff(samples: Array, rate: float) -> None:
    """Only the filters of the two passes."""
    from scipy import signal

    narrow = signal.resample_poly(samples, 8000, int(rate))
    for _ in range(2):
        for pole in 0.995 * np.exp(2j * np.pi * np.arange(1, 401) / 800):
            np.abs(signal.lfilter([1], [1, -pole], narrow))


TASKS = {"report": [praat_report], "cpps": [praat_report, praat_cpps], "reaper": [reaper_closures], "sff": [scipy_sff]}

if __name__ == "__main__":
    import soundfile

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    for path in sys.argv[2:]:
        recording = soundfile.read(path)
        for task in TASKS[sys.argv[1]]:
            task(*recording)
