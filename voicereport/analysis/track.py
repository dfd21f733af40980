"""The decorator `track`, which declares a result of an analysis once, for short and long recordings alike."""

from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

from voicereport.analysis.joining import Joining
from voicereport.measures.measure import Measure

T = TypeVar("T")


class Track(Generic[T]):
    """A cached property. In a long recording, it is found in each chunk and the pieces are joined."""

    def __init__(
        self, find: Callable[[Any], T], joining: Joining[T], needed_by: tuple[type[Measure], ...], is_of_egg: bool
    ) -> None:
        self.find = find
        self.name = find.__name__
        self.joining = joining
        self.needed_by = needed_by
        self.is_of_egg = is_of_egg
        self.__doc__ = find.__doc__

    @overload
    def __get__(self, analysis: None, owner: type) -> Self: ...

    @overload
    def __get__(self, analysis: object, owner: type) -> T: ...

    def __get__(self, analysis: Any, owner: type) -> Self | T:
        if analysis is None:
            return self
        found: T = analysis.long.joined(self) if analysis.long else self.find(analysis)
        vars(analysis)[self.name] = found
        return found


def track(
    joining: Joining[T], *needed_by: type[Measure], is_of_egg: bool = False
) -> Callable[[Callable[[Any], T]], Track[T]]:
    """Declare a track. Naming the measures that need it lets one pass over a long recording find all that they will.

    `Measure` itself stands for every report. A track that was not foreseen costs one more pass.
    """
    return lambda find: Track(find, joining, needed_by, is_of_egg)
