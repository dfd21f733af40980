"""A tree of 2,000 visits, and then ten new ones: `python benchmarks/clinic.py CORPORA`."""

import sys
import tempfile
from pathlib import Path

from speed import OURS, cost

VISITS_EACH = 4
NEW = 10


def add_visits(tree: Path, sittings: list[Path], patients: range, months: range) -> None:
    for patient in patients:
        for month in months:
            (folder := tree / f"P{patient:03}/2026-{month:02}-15").mkdir(parents=True)
            (folder / "visit.flac").symlink_to(sittings[patient % len(sittings)].resolve())


def main(corpora: Path, folder: Path) -> None:
    sittings = sorted(corpora.glob("pvqd/*.flac"))
    for patients in (50, 500):
        tree, table = folder / str(patients), folder / f"{patients}.csv"
        words = [*OURS, "visit", tree, "--layout", "{patient}/{date}", "--norms", "adults", "-o", table, "--resume"]
        add_visits(tree, sittings, range(patients), range(1, VISITS_EACH + 1))
        whole = cost(words, 1)
        add_visits(tree, sittings, range(0, patients, patients // NEW), range(12, 13))
        for task, used in ((f"a tree of {patients * VISITS_EACH:,} visits", whole), (f"and {NEW} new", cost(words, 1))):
            print(f"| {task} | {used.wall_s:.1f} | {used.cpu_s:.1f} | {used.peak_mib:.0f} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
