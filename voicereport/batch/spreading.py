"""Sharing the work among cores: by file, or within a file that is alone."""

import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from voicereport.audio.decode import STANDARD_INPUT
from voicereport.audio.sources import Source
from voicereport.batch.job import Work
from voicereport.batch.workers import available_cores, in_order
from voicereport.columns import Result
from voicereport.errors import InputError

T = TypeVar("T")
R = TypeVar("R")


def results_of(job: Work, sources: list[Source], jobs: int | None) -> Generator[Iterable[Result], None, None]:
    """Yield the results of each file in turn. Unless a worker did the file, they come as they are found."""
    has_stream = any(source.path == STANDARD_INPUT for source in sources)  # which workers cannot read
    if len(sources) == 1 or has_stream or (jobs or available_cores()) == 1:
        yield from (job(source, partial(spread, jobs)) for source in sources)
    else:
        yield from in_order(partial(_listed, job), sources, jobs, job.failed)


def spread(jobs: int | None, function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """Work as `map` does, on several cores, and with the same errors."""
    for found in in_order(partial(_or_error, function), items, jobs if _can_be_sent(function) else 1, _lost):
        if isinstance(found, Exception):
            raise found
        yield found


def _listed(job: Work, source: Source) -> list[Result]:
    return list(job(source))


def _or_error(function: Callable[[T], R], item: T) -> R | Exception:
    try:
        return function(item)
    except Exception as error:
        return error


def _lost(_item: object, reason: str) -> Exception:
    return InputError(reason)


def _can_be_sent(function: object) -> bool:
    """Only a forked worker can read a temporary file that has no name."""
    if sys.platform == "linux":
        return True
    import pickle

    try:
        pickle.dumps(function)
    except (TypeError, pickle.PicklingError):
        return False
    return True
