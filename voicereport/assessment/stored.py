"""The assessments in a stored report or table of visits."""

from voicereport.assessment.judged_measures import INTERVALS, JUDGED_MEASURES
from voicereport.columns import VOWEL_PREFIX, Row
from voicereport.correction.targets import TARGETS
from voicereport.errors import ConfigError, InputError
from voicereport.tables.stored import read_report


def read_rows(path: str, encoding: str | None = None) -> list[Row]:
    """Return each row once, with the numbers read that a verdict or a change can rest on."""
    ends = [name for names in (*INTERVALS.values(), *(target.names for target in TARGETS)) for name in names]
    numeric = {prefix + name for name in (*JUDGED_MEASURES, *ends) for prefix in ("", VOWEL_PREFIX)}
    try:
        stored = read_report(path, {*numeric, "spl_distance_cm"}, encoding)
    except InputError as error:
        raise ConfigError(str(error)) from error
    if not numeric & set(stored.columns):
        raise ConfigError(f"{path}: has none of the measures of `report` or `visit`")
    return list({tuple(row.items()): row for row in stored.rows}.values())
