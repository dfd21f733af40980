"""What a batch asks of its work."""

from collections.abc import Iterable
from typing import Protocol

from voicereport.analysis.analysis import Spread
from voicereport.columns import Result


class Job(Protocol):
    """Numbered pieces of work, each of which one worker can do alone. Any failure becomes a result."""

    def __len__(self) -> int: ...

    @property
    def reads_standard_input(self) -> bool: ...

    def __call__(self, number: int, spread: Spread = map) -> Iterable[Result]: ...

    def failed(self, number: int, reason: str) -> list[Result]:
        """Return what stands in for a piece whose worker died."""
