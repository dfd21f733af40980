"""How a measure is declared."""

from collections.abc import Callable
from typing import NamedTuple

from voicereport.columns import Group, Row
from voicereport.model import Flag


class Measure(NamedTuple):
    """Columns, the function that fills them, and checks that may warn.

    Their parameters are filled by name, like an analyzer's. A check may also ask for `row`.
    """

    group: Group
    compute: Callable[..., Row]
    checks: tuple[Callable[..., Flag | None], ...] = ()
