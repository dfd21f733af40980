"""The values that a measure can have at all. A stored one beyond them was damaged on its way."""

from functools import cache

# By the first words that a column's name holds. They are far wider than any voice, so that nothing true is refused.
BOUNDS = (
    (("change_", "first_", "last_"), None),
    (("f0_sd_hz",), (0, 10_000)),
    (("f0_mean_hz", "f0_median_hz", "f0_min_hz", "f0_max_hz", "f0_lowest_hz", "f0_highest_hz"), (5, 10_000)),
    (("_pct",), (0, 1000)),
    (("_db",), (-400, 400)),
    (("_st",), (0, 200)),
    (("avqi", "abi", "dsi"), (-999, 999)),
    (("mpt_s", "_time_s"), (0, 999)),
    (("gne", "egg_oq", "oq_acoustic"), (0, 2)),
)
THOUSANDS = (
    "A spreadsheet that uses decimal commas has probably taken the point for a mark of thousands. "
    "Use the file as it was written, or write it with --decimal-comma or as .xlsx"
)
OTHERWISE = "A cell was probably mistyped or moved"


@cache
def bounds_of(column: str) -> tuple[float, float] | None:
    return next((bounds for words, bounds in BOUNDS if any(word in column for word in words)), None)


def impossibility(column: str, value: float, *, allows_low: bool = False) -> str | None:
    """Say what is wrong with the value, and the likely cause."""
    bounds = bounds_of(column)
    if bounds is None or (value <= bounds[1] and (allows_low or value >= bounds[0])):
        return None
    cause = THOUSANDS if abs(value) >= 1000 and value.is_integer() else OTHERWISE
    return f"{column} is {value:.12g}, which is not possible. {cause}"
