"""Rebuilds every trained file and every published figure: `python -m training.rebuild CORPORA`.

The trained files are written in place. The figures of each step go to a file in build/figures, from which the pages
under docs/ take them. It needs the extras `training` and `peers`. docs/accuracy.md says what CORPORA must hold.
"""

import argparse
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
# Each step's name and command. A step may use what those before it have written.
STEPS = {
    "parts": "training/train_parts.py",
    "speakers": "-m training.train_speakers",
    "formants": "-m training.formants",
    "correction": "-m training.correction",
    "ranges": "training/adult_norms.py",
    "retest": "benchmarks/retest.py",
    "accuracy": "benchmarks/accuracy.py",
    "phonetics": "benchmarks/phonetics.py",
    "open_quotient": "benchmarks/open_quotient.py",
    "tuning": "benchmarks/tuning.py",
    "ablation": "benchmarks/ablation.py",
    "speed": "benchmarks/speed.py",
    "many_files": "benchmarks/many_files.py",
    "clinic": "benchmarks/clinic.py",
}
FOLDERS = (
    *("arctic", "bagshaw", "emotional", "hillenbrand", "keele", "learners", "minsk", "more_rooms", "noises"),
    *("own_devices", "pvqd", "rooms", "svd", "svd_speakers", "voiced", "voicesauce"),
)


def main(corpora: Path, steps: list[str]) -> None:
    if missing := [name for name in FOLDERS if not (corpora / name).is_dir()]:
        raise SystemExit(f"{corpora} lacks {', '.join(missing)}; see the table of data in docs/accuracy.md")
    (figures := ROOT / "build/figures").mkdir(parents=True, exist_ok=True)
    for name in (name for name in STEPS if name in steps):
        target = figures / f"{name}.md"
        print(f"{name}: writing {target}", flush=True)
        with target.open("w", encoding="utf-8") as file:
            command = [sys.executable, *STEPS[name].split(), corpora.resolve()]
            # REAPER fills the standard output of `accuracy`, whose tables go to the standard error.
            output = subprocess.DEVNULL if name == "accuracy" else file
            if subprocess.run(command, cwd=ROOT, stdout=output, stderr=file).returncode:
                raise SystemExit(f"{name} failed; {target} says why")
    subprocess.run([sys.executable, "docs/make_reference.py"], cwd=ROOT, check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--steps", nargs="+", choices=STEPS, default=list(STEPS), help="by default all")
    main(**vars(parser.parse_args()))
