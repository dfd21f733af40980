"""Sharing the work among cores: by file, or within a file that is alone."""

import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from voicereport.batch.job import Job
from voicereport.batch.workers import available_cores, in_order
from voicereport.columns import Result
from voicereport.errors import InputError

T = TypeVar("T")
R = TypeVar("R")


def results_of(job: Job, jobs: int | None) -> Generator[Iterable[Result], None, None]:
    """Yield the results of each piece in turn. Unless a worker did the piece, they come as they are found."""
    numbers = range(len(job))
    if len(job) == 1 or job.reads_standard_input or (jobs or available_cores()) == 1:
        yield from (job(number, partial(spread, jobs)) for number in numbers)
    else:
        yield from in_order(partial(_listed, job), numbers, jobs, job.failed)


def spread(jobs: int | None, function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """Work as `map` does, on several cores, and with the same errors."""
    for found in in_order(partial(_or_error, function), items, jobs if _can_be_sent(function) else 1, _lost):
        if isinstance(found, Exception):
            raise found
        yield found


def _listed(job: Job, number: int) -> list[Result]:
    return list(job(number))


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
