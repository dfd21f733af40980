"""The columns and tolerances of `compare`."""

import math
from fnmatch import filter as matching
from pathlib import Path

from voicereport.columns import Row
from voicereport.errors import ConfigError
from voicereport.measures import avqi
from voicereport.measures.drift import Tolerance
from voicereport.measures.registry import MEASURES
from voicereport.pipeline.results import PROVENANCE, RECORDING
from voicereport.pipeline.validation import require_known, require_mapping
from voicereport.pipeline.yaml_file import read_mapping

_GROUPS = [RECORDING, *(measure.group for measure in MEASURES.values()), *avqi.groups("03.01")]
# Half of the last digit that a table shows: machines may differ by less than that.
DEFAULT_TOLERANCES = {
    column.name: Tolerance(0.5 * 10.0**-column.decimals)
    for group in _GROUPS
    for column in group.columns
    if column.decimals is not None
}


def tolerances_from(file: Path | None, given: dict[str, str]) -> dict[str, Tolerance]:
    """The defaults, then the file's, then those given. A name may hold *, and a later one wins."""
    stored = read_mapping(file) if file else {}
    if "tolerances" in stored:
        stored = dict(require_mapping(stored["tolerances"], f"{file}: tolerances"))
    tolerances = dict(DEFAULT_TOLERANCES)
    for origin, pairs in ((f"{file}: ", stored), ("", given)):
        for pattern, text in pairs.items():
            try:
                if not (names := matching(tolerances, str(pattern))):
                    require_known(pattern, tolerances, "column")
                tolerances |= dict.fromkeys(names, _tolerance(str(text), pattern))
            except ConfigError as error:
                raise ConfigError(f"{origin}{error}") from error
    return tolerances


def _tolerance(text: str, name: str) -> Tolerance:
    if text.strip() == "ignore":
        return Tolerance(math.inf)
    try:
        parts = [(float(part.strip().removesuffix("%")), part.strip().endswith("%")) for part in text.split("+")]
        if not all(0 <= size < math.inf for size, _ in parts):
            raise ValueError
    except ValueError as error:
        raise ConfigError(f"the tolerance of {name} cannot be {text[:40]}; use 0.05, 2%, 0.05+2% or ignore") from error
    return Tolerance(
        sum(size for size, relative in parts if not relative), sum(size for size, relative in parts if relative) / 100
    )


def provenance_notes(old: list[Row], new: list[Row]) -> list[str]:
    notes = []
    for column in PROVENANCE.columns:
        before, after = (
            ", ".join(sorted({str(row[column.name]) for row in rows if row.get(column.name)})) for rows in (old, new)
        )
        if before and after and before != after:
            notes.append(f"{column.name} changed from {before} to {after}")
    return notes
