"""Makes configs/norms/adults.yaml with the installed command: `python training/adult_norms.py CORPORA`.

It then prints how many voices lie outside ranges that were made without them. Run it again whenever results change.
"""

import csv
import math
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from voicereport.assessment.assessment import Assessment
from voicereport.assessment.judged_measures import JUDGED_MEASURES
from voicereport.assessment.reports import report_groups
from voicereport.assessment.rows import from_row
from voicereport.assessment.stored import read_rows
from voicereport.assessment.visits import visit_groups
from voicereport.catalogue import load_pipeline
from voicereport.columns import Row
from voicereport.judging.columns import judged_cells
from voicereport.judging.controls import counting_controls, norms_from, range_of
from voicereport.judging.judge import judge
from voicereport.judging.norms import AgeGroup, Norms, ReferenceRange, as_yaml
from voicereport.judging.ranges import Ranges
from voicereport.model import Floats

TARGET = Path(__file__).parent.parent / "configs/norms/adults.yaml"
PIPELINE = load_pipeline()
NORMAL_SEVERITY = 12  # the clinicians' mean CAPE-V rating, of 100, is under this,
MILD = 25  # or under this,
SEVERE = 50  # or over this
ADULT_AGE = 18
FOLDS = 10
FEWEST_COUNTING = 20  # the least from which a 95th percentile can be told; `norms` itself asks for more
SPEAKING_F0 = "speech_f0_mean_hz"
# In interquartile ranges. At 1.5 the children's range left out 15 % of them, and at 2.2 a man at 230 Hz was within his.
FENCES = {"any": 2.2, "f": 2.2, "m": 1.5}
CHILDREN = (6.0, 11.0)  # years; the sexes speak alike, and no boy's voice has broken
LEARNERS = "speechocean762, Zhang and others"
# Sex, ages, the number of people, the lowest and the highest mean in Hz over those ages, and the study.
PUBLISHED = (
    ("f", (12.0, 17.0), 1274, (205.8, 223.3), "PubMed 29807693"),
    ("f", (40.0, 79.0), 1318, (168.5, 168.5), "PubMed 27370073"),
    ("m", (40.0, 79.0), 1154, (111.9, 111.9), "PubMed 27370073"),
)
DESCRIPTION = (
    "{booth} healthy German speakers aged {booth_ages}, in a sound booth (Saarbrücken Voice Database, Pützer and "
    "Barry), and {clinic} English speakers aged {clinic_ages} whose voices were rated normal, in clinics (Perceptual "
    "Voice Qualities Database, Walden). Speech, AVQI and ABI are from the latter, reading six English sentences. "
    "Counting is from {home} healthy people at home, on their own devices (Coswara, Indian Institute of Science). "
    "Speech F0 by sex adds Mandarin speakers who read one English sentence (speechocean762, Zhang and others)."
)


def run(*words: object) -> None:
    subprocess.run([sys.executable, "-P", "-m", "voicereport", *map(str, words)], check=True)


def measured(command: str, corpus: Path, folder: Path, pattern: str = "*.flac") -> list[Row]:
    """Each row with the labels of its speaker, who gives the file or its folder their name."""
    with (corpus / "labels.csv").open(encoding="utf-8") as file:
        labels = {row["id"]: row for row in csv.DictReader(file)}
    run(command, *sorted(corpus.glob(pattern)), "-o", folder / "all.csv")
    rows = read_rows(str(folder / "all.csv"))
    own = [labels[Path(Path(str(row["file"])).relative_to(corpus).parts[0]).stem] for row in rows]
    return [
        row | {"health": each.get("status")} | {k: v for k, v in each.items() if not row.get(k)}
        for row, each in zip(rows, own, strict=True)
    ]


def assessed(row: Row) -> Assessment:
    groups = visit_groups(PIPELINE.measures) if "recordings" in row else report_groups(PIPELINE)
    return from_row(row | {"age": float(row["age"] or "nan")}, groups)


def norms_of(rows: list[Row], description: str = "") -> Norms:
    return norms_from(list(map(assessed, rows)), "the controls", description).norms


def ages(rows: list[Row]) -> str:
    known = [float(row["age"]) for row in rows if row["age"]]
    return f"{min(known):.0f} to {max(known):.0f} (median {np.median(known):.0f})"


def judged(row: Row, norms: Norms) -> Row:
    return row | judged_cells(judge(assessed(row), Ranges(norms, TARGET)))


def outside(rows: list[Row], columns: tuple[str, ...] = ()) -> str:
    """The percentage outside that measure's range, of those that it judges; with no `columns`, outside any."""

    def named(row: Row, name: str) -> set[str]:
        return {each for each in str(row[name] or "").split(";") if each and each in (columns or [each])}

    if columns:
        rows = [row for row in rows if any(map(row.get, columns)) and not named(row, "not_judged")]
    return f"{100 * np.mean([bool(named(row, 'outside_norms')) for row in rows]):.0f}" if rows else ""


def with_counting(norms: Norms, rows: list[Row]) -> Norms:
    return replace(norms, counting={"any": counting_controls(list(map(assessed, rows)), norms.sound, FEWEST_COUNTING)})


def pitches_of(rows: list[Row], sex: str, youngest: float = ADULT_AGE, oldest: float = math.inf) -> Floats:
    """Without outliers, since a few speakers seem to be listed under another sex or age."""
    own = [row for row in rows if sex in ("any", row["sex"]) and youngest <= float(row["age"] or ADULT_AGE) <= oldest]
    logs = np.log([row[SPEAKING_F0] for row in own if row[SPEAKING_F0]])
    lower, upper = np.quantile(logs, [0.25, 0.75])
    reach = FENCES[sex] * (upper - lower)
    return np.exp(logs[(logs >= lower - reach) & (logs <= upper + reach)])


def with_speaking_pitch(norms: Norms, rows: list[Row]) -> Norms:
    """The published studies give means alone, so the spread in semitones is that of our adults of the same sex."""
    measure, groups = JUDGED_MEASURES[SPEAKING_F0], dict(norms.groups)
    for sex in "fm":
        own = range_of(pitches_of(rows, sex), measure)
        groups[sex] = replace(groups[sex], ranges=groups[sex].ranges | {SPEAKING_F0: own})
    children = range_of(pitches_of(rows, "any", *CHILDREN), measure)
    source = (
        f"Speech F0: {children.n} Mandarin-speaking children aged 6 to 11, reading one English sentence ({LEARNERS})."
    )
    by_age = [AgeGroup(ages=CHILDREN, source=source, ranges={SPEAKING_F0: children})]
    for sex, own_ages, count, (lowest_hz, highest_hz), study in PUBLISHED:
        factor = np.exp(1.96 * np.log(pitches_of(rows, sex)).std(ddof=1))
        low, high = round(float(lowest_hz / factor), 1), round(float(highest_hz * factor), 1)
        own = ReferenceRange(count, round((lowest_hz + highest_hz) / 2, 1), low, high=high)
        source = f"Speech F0: the mean of German speakers in conversation ({study}), with the spread of our adults."
        by_age.append(AgeGroup(sex=sex, ages=own_ages, source=source, ranges={SPEAKING_F0: own}))
    return replace(norms, groups=groups, by_age=by_age)


def print_speaking_pitch(norms: Norms, rows: list[Row], others: list[Row]) -> None:
    """Each of `rows` is held against ranges made without them. The `others` had no part in any."""
    unseen = [(row, with_speaking_pitch(norms, rows[:at] + rows[at + 1 :])) for at, row in enumerate(rows)]
    counts = defaultdict(list)
    for row, own in [*unseen, *((row, norms) for row in others)]:
        person = assessed(row).person
        if row[SPEAKING_F0] and (found := own.range_for(JUDGED_MEASURES[SPEAKING_F0], person)):
            group = next(iter(own.age_groups_of(person)), None)
            name = f"{group.sex}, {group.ages[0]:g} to {group.ages[1]:g}" if group else f"{person.sex}, other adults"
            counts[name, norms.range_for(JUDGED_MEASURES[SPEAKING_F0], person).bounds].append(
                not found.holds(row[SPEAKING_F0])
            )
    print("\n| sex and age | speech F0, Hz | people | outside, % |\n|---|---|---|---|")
    for (name, (low, high)), marks in sorted(counts.items()):
        print(f"| {name} | {low:.0f} to {high:.0f} | {len(marks)} | {100 * np.mean(marks):.0f} |")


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
    learners = measured("visit", corpora / "learners", folder)
    shipped = with_speaking_pitch(with_counting(norms_of(booth + clinic, told), home), clinic + learners)
    TARGET.write_text(as_yaml(shipped), "utf-8")

    unseen = [], []
    for fold in range(FOLDS):
        others = [row for rows in (booth, clinic) for number, row in enumerate(rows) if number % FOLDS != fold]
        held_in = [row for number, row in enumerate(clinic) if number % FOLDS != fold]
        norms = with_speaking_pitch(norms_of(others), held_in + learners)
        for rows, found in zip((booth, clinic), unseen, strict=True):
            found += [judged(row, norms) for row in rows[fold::FOLDS]]
    counted = [judged(row, with_counting(shipped, home[:at] + home[at + 1 :])) for at, row in enumerate(home)]
    groups = [*unseen, counted, [judged(row, shipped) for row in sittings if float(row["capev_severity"]) > SEVERE]]
    print(
        "| measure | healthy, booth | rated normal, clinics | counting at home | rated severe |\n|---|---|---|---|---|"
    )
    print("| people |", " | ".join(str(len(rows)) for rows in groups), "|")
    for name in shipped.groups["any"].ranges:
        print(f"| `{name}` |", " | ".join(outside(rows, JUDGED_MEASURES[name].columns) for rows in groups), "|")
    print("| at least one |", " | ".join(map(outside, groups)), "|")
    mild = [row for row in sittings if NORMAL_SEVERITY <= float(row["capev_severity"]) < MILD]
    print_speaking_pitch(shipped, clinic + learners, mild)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
