"""The counts that a user is told at the end of a batch."""

from collections.abc import Iterable
from typing import NamedTuple

from voicereport.columns import Result
from voicereport.findings.finding import codes_of


class Tally(NamedTuple):
    errors: int = 0
    warnings: int = 0
    over_limits: int = 0
    unplotted: int = 0

    @staticmethod
    def of(results: Iterable[Result]) -> "Tally":
        errors = warnings = over_limits = unplotted = 0
        for result in results:
            codes = codes_of(result.findings)
            errors += bool(result.error)
            warnings += bool(codes) and not result.error
            over_limits += "limit" in codes
            unplotted += "no_plot" in codes
        return Tally(errors, warnings, over_limits, unplotted)
