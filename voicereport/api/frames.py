"""DataFrames. pandas is optional, so it is imported only here, and only when one is asked for."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from voicereport.columns import Column, Row
from voicereport.errors import ConfigError

if TYPE_CHECKING:
    from pandas import DataFrame


class NoPandas(ConfigError, ImportError):
    """A DataFrame was asked for, and pandas is not installed."""


def require_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise NoPandas("a DataFrame needs pandas; install it with `pip install pandas`") from error
    return pandas


def frame_of(
    data: Mapping[str, Any] | Sequence[Mapping[str, Any]], columns: Sequence[str] | None = None
) -> "DataFrame":
    frame: DataFrame = require_pandas().DataFrame(data, columns=columns)
    return frame


def table_of(rows: Iterable[Row], columns: Sequence[Column]) -> "DataFrame":
    """A column of numbers is of floats even if it is empty, with NaN for what is undefined."""
    frame = frame_of(list(rows), [column.name for column in columns])
    return frame.astype({column.name: float for column in columns if column.decimals is not None})
