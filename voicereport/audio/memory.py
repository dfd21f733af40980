"""Refusing work that would fill the machine, before it begins."""

import sys
from contextlib import suppress
from pathlib import Path

from voicereport.errors import InputError

# The limit, the use and its statistics, for each version of Linux's control groups, as a container sees its own.
CONTROL_GROUPS = (
    ("/sys/fs/cgroup", "memory.max", "memory.current"),
    ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
)
RECLAIMABLE = ("inactive_file", "active_file")  # the file cache counts as use, and gives way


def require_memory(needed: int, why: str) -> None:
    if needed > (free := free_bytes()):
        raise InputError(
            f"{why}, which needs about {needed >> 20:,} MiB of memory, and {max(free, 0) >> 20:,} MiB are free; "
            "choose a part with --start and --end"
        )


def free_bytes() -> int:
    """Return the least of what the machine, a container and `ulimit -v` allow."""
    import psutil

    allowed = [psutil.virtual_memory().available]
    for folder, limit, use in CONTROL_GROUPS:
        with suppress(OSError, ValueError, KeyError):
            counts = dict(line.split() for line in Path(folder, "memory.stat").read_text().splitlines())
            left = int(Path(folder, limit).read_text()) - int(Path(folder, use).read_text())
            allowed.append(left + sum(int(counts[name]) for name in RECLAIMABLE))
    if sys.platform != "win32":
        import resource

        if (most := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            allowed.append(most - psutil.Process().memory_info().vms)
    return min(allowed)
