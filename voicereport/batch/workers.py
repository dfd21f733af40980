"""Worker processes that give results in order, with flat memory, and survive a worker's death.

The standard pools either hang or fail every pending task when a worker is killed. Here each
worker has its own pipe and one item at a time, so a death is known to cost just that item.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

T = TypeVar("T")
R = TypeVar("R")

MOST_ON_WINDOWS = 61  # it can wait on only 64 handles, and Python keeps some
LOOK_AHEAD = 16  # results held for each worker while an earlier item is still running


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(
    function: Callable[[T], R], items: Sequence[T], jobs: int | None, lost: Callable[[T, str], R]
) -> Generator[R, None, None]:
    """`function` of each item. `lost` stands in for an item whose worker died, given the reason."""
    jobs = min(jobs or available_cores(), len(items), MOST_ON_WINDOWS if sys.platform == "win32" else len(items))
    if jobs <= 1:
        yield from map(function, items)
        return
    pool = _Pool(function)
    finished: dict[int, R] = {}
    started = 0
    try:
        for index in range(len(items)):
            while True:
                while len(pool.busy) < jobs and started < min(len(items), index + LOOK_AHEAD * jobs):
                    if not pool.start(started, items[started]):
                        finished[started] = function(items[started])
                    started += 1
                if index in finished:
                    break
                finished |= pool.collect(lambda at, reason: lost(items[at], reason))
            yield finished.pop(index)
    finally:
        pool.close()


class _Pool(Generic[T, R]):
    def __init__(self, function: Callable[[T], R]) -> None:
        import multiprocessing

        self.context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.function = function
        self.processes: dict[Connection, Any] = {}
        self.busy: dict[Connection, int] = {}

    def start(self, index: int, item: T) -> bool:
        """Hand an item to a worker. Return False if no worker is idle and the system gives no new process."""
        for pipe in [pipe for pipe in self.processes if pipe not in self.busy and not self.processes[pipe].is_alive()]:
            self._bury(pipe)
        idle = [pipe for pipe in self.processes if pipe not in self.busy]
        try:
            pipe = idle[0] if idle else self._hire()
        except OSError:
            return False
        self.busy[pipe] = index
        with suppress(OSError):  # a death shows when its pipe is read
            pipe.send(item)
        return True

    def collect(self, lost: Callable[[int, str], R]) -> dict[int, R]:
        from multiprocessing.connection import wait

        results = {}
        ready = wait(list(self.busy))
        for pipe in [pipe for pipe in self.busy if pipe in ready]:
            index = self.busy.pop(pipe)
            try:
                results[index] = pipe.recv()
            except (EOFError, OSError):
                code = self._bury(pipe)
                results[index] = lost(
                    index, f"its worker process died ({f'signal {-code}' if code < 0 else f'exit code {code}'})"
                )
        return results

    def close(self) -> None:
        for pipe, process in list(self.processes.items()):
            if process.pid:  # it has none if it never started
                process.kill()
            self._bury(pipe)

    def _hire(self) -> "Connection":
        ours, theirs = self.context.Pipe()
        inherited = [ours, *self.processes] if self.context.get_start_method() == "fork" else []
        self.processes[ours] = self.context.Process(target=_serve, args=(self.function, theirs, inherited), daemon=True)
        with theirs:
            self.processes[ours].start()
        return ours

    def _bury(self, pipe: "Connection") -> int:
        process = self.processes.pop(pipe)
        pipe.close()
        if process.pid:
            process.join()
        return process.exitcode or 0


def _end_with_parent() -> None:
    """End this worker when its parent ends, even in the middle of a long recording."""
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _serve(function: Callable[[T], R], pipe: "Connection", inherited: list["Connection"]) -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)  # these are the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    for other in inherited:
        other.close()  # or the parent's death would never show as the end of the pipe
    with suppress(EOFError, OSError):
        while True:
            pipe.send(function(pipe.recv()))
