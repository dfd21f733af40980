"""Makes configs/norms/adults.yaml with the installed command: `python training/adult_norms.py CORPORA`.

It then prints how many voices lie outside ranges that were made without them. Run it again whenever results change.
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from voicereport.catalogue import load_pipeline
from voicereport.columns import Result, Row
from voicereport.pipeline.report import report_groups
from voicereport.reports.controls import counting_controls, norms_from
from voicereport.reports.gauges import GAUGES, is_visit, read_gauged
from voicereport.reports.norms import Norms, as_yaml
from voicereport.reports.references import References, references_for
from voicereport.visits.visit import visit_groups

TARGET = Path(__file__).parent.parent / "configs/norms/adults.yaml"
NORMAL_SEVERITY = 12  # the clinicians' mean CAPE-V rating, of 100, is under this,
SEVERE = 50  # or over this
ADULT_AGE = 18
FOLDS = 10
FEWEST_COUNTING = 20  # the least from which a 95th percentile can be told; `norms` itself asks for more
DESCRIPTION = (
    "{booth} healthy German speakers aged {booth_ages}, in a sound booth (Saarbrücken Voice Database, Pützer and "
    "Barry), and {clinic} English speakers aged {clinic_ages} whose voices were rated normal, in clinics (Perceptual "
    "Voice Qualities Database, Walden). Speech, AVQI and ABI are from the latter, reading six English sentences. "
    "Counting is from {home} healthy people at home, on their own devices (Coswara, Indian Institute of Science)."
)


def run(*words: object) -> None:
    subprocess.run([sys.executable, "-P", "-m", "voicereport", *map(str, words)], check=True)


def measured(command: str, corpus: Path, folder: Path, pattern: str = "*.flac") -> list[Row]:
    """Each row with the labels of its speaker, who gives the file or its folder their name."""
    with (corpus / "labels.csv").open(encoding="utf-8") as file:
        labels = {row["id"]: row for row in csv.DictReader(file)}
    run(command, *sorted(corpus.glob(pattern)), "-o", folder / "all.csv")
    rows = read_gauged(str(folder / "all.csv"))
    own = [labels[Path(Path(str(row["file"])).relative_to(corpus).parts[0]).stem] for row in rows]
    return [each | {"health": each.get("status")} | row for row, each in zip(rows, own, strict=True)]


def written(path: Path, rows: list[Row]) -> str:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return str(path)


def ages(rows: list[Row]) -> str:
    known = [float(row["age"]) for row in rows if row["age"]]
    return f"{min(known):.0f} to {max(known):.0f} (median {np.median(known):.0f})"


def judged(row: Row, norms: Norms) -> Row:
    pipeline = load_pipeline()
    columns = references_for(visit_groups(pipeline.measures) if is_visit(row) else report_groups(pipeline)).columns
    return References(columns, norms, TARGET, row["sex"])(Result(row)).row


def outside(rows: list[Row], columns: tuple[str, ...] = ()) -> str:
    """The percentage outside that measure's range, of those that it judges; with no `columns`, outside any."""

    def named(row: Row, name: str) -> set[str]:
        return {each for each in str(row[name] or "").split(";") if each and each in (columns or [each])}

    if columns:
        rows = [row for row in rows if any(map(row.get, columns)) and not named(row, "not_judged")]
    return f"{100 * np.mean([bool(named(row, 'outside_norms')) for row in rows]):.0f}" if rows else ""


def with_counting(norms: Norms, rows: list[Row]) -> Norms:
    return replace(norms, counting={"any": counting_controls(rows, norms.sound, FEWEST_COUNTING)})


def main(corpora: Path, folder: Path) -> None:
    booth = [row for row in measured("report", corpora / "svd_speakers", folder) if row["health"] == "healthy"]
    sittings = measured("visit", corpora / "pvqd", folder)
    clinic = [row for row in sittings if float(row["capev_severity"]) < NORMAL_SEVERITY]
    booth, clinic = ([row for row in rows if not float(row["age"] or "nan") < ADULT_AGE] for rows in (booth, clinic))
    # The booth's takes are cut to a second or two, in which the pitch has no time to drift as in a whole take.
    booth = [row | {"f0_sd_st": None} for row in booth]
    home = measured("visit", corpora / "own_devices", folder, "*/counting.flac")
    told = DESCRIPTION.format(
        booth=len(booth), booth_ages=ages(booth), clinic=len(clinic), clinic_ages=ages(clinic), home=len(home)
    )
    tables = written(folder / "booth.csv", booth), written(folder / "clinic.csv", clinic)
    shipped = with_counting(norms_from(tables, told).norms, home)
    TARGET.write_text(as_yaml(shipped), "utf-8")

    unseen = [], []
    for fold in range(FOLDS):
        others = [
            written(folder / f"{at}.csv", [row for number, row in enumerate(rows) if number % FOLDS != fold])
            for at, rows in enumerate((booth, clinic))
        ]
        norms = norms_from(others).norms
        for rows, found in zip((booth, clinic), unseen, strict=True):
            found += [judged(row, norms) for row in rows[fold::FOLDS]]
    counted = [judged(row, with_counting(shipped, home[:at] + home[at + 1 :])) for at, row in enumerate(home)]
    groups = [*unseen, counted, [judged(row, shipped) for row in sittings if float(row["capev_severity"]) > SEVERE]]
    print(
        "| measure | healthy, booth | rated normal, clinics | counting at home | rated severe |\n|---|---|---|---|---|"
    )
    print("| people |", " | ".join(str(len(rows)) for rows in groups), "|")
    for name in shipped.groups["any"].ranges:
        print(f"| `{name}` |", " | ".join(outside(rows, GAUGES[name].columns) for rows in groups), "|")
    print("| at least one |", " | ".join(map(outside, groups)), "|")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
