"""How far each column may move, as the user gives it."""

import math
from collections.abc import Iterable
from fnmatch import filter as matching
from pathlib import Path

from voicereport.columns import Column
from voicereport.errors import ConfigError
from voicereport.judging.drift import Tolerance
from voicereport.pipeline.validation import require_known, require_mapping
from voicereport.pipeline.yaml_file import read_mapping


def tolerances_from(columns: Iterable[Column], file: Path | None, given: dict[str, str]) -> dict[str, Tolerance]:
    """The defaults, then the file's, then those given. A name may hold *, and a later one wins."""
    stored = read_mapping(file) if file else {}
    if "tolerances" in stored:
        stored = dict(require_mapping(stored["tolerances"], f"{file}: tolerances"))
    # Half of the last digit that a table shows: machines may differ by less than that.
    tolerances = {each.name: Tolerance(0.5 * 10.0**-each.decimals) for each in columns if each.decimals is not None}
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
