"""What the accuracy benchmarks share. Tables go to standard error, since REAPER writes to standard output."""

import sys
from collections.abc import Iterable, Sequence

import numpy as np
from peers import Array

from voicereport import Recording, Signal


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [
        header,
        ["---"] * len(header),
        *([f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows),
    ]
    print(f"\n### {title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", file=sys.stderr, flush=True)


def sound_of(recording: Recording) -> tuple[Array, int]:
    return recording.leading.samples.astype(float), recording.leading.rate


def column(rows: Iterable[dict], name: str) -> Array:
    return np.array([row[name] for row in rows], float)


def spread(errors: Array) -> list[float]:
    """The median and 90th percentile of the size of errors; no answer counts as the worst."""
    return np.percentile(np.nan_to_num(np.abs(errors), nan=np.inf), [50, 90], method="nearest").tolist()


def recording_of(samples: Array, rate: int) -> Recording:
    return Recording("", Signal(samples.astype(np.float32), rate), duration_s=samples.size / rate)
