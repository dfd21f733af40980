"""The command's entry point."""

import ctypes
import gc
import os
import signal
import sys
from contextlib import suppress

# glibc's M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD.
MALLOC_OPTIONS = {-1: 64 << 20, -2: 8 << 20, -3: 16 << 20}


def main() -> None:
    # Before numpy loads: its thread pools would only compete with our worker processes.
    for pool in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[pool] = "1"
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a scheduler's stop keeps whole rows, as Ctrl-C does
    _keep_freed_memory()
    gc.disable()  # imports make many objects and no garbage; `cli.main` turns collection on again
    from voicereport.cli.main import cli

    try:
        cli(prog_name="voicereport", windows_expand_args=False)  # it would take visit[1].wav for visit1.wav
    except SystemExit as done:
        # All is written and closed by now, and tearing down the interpreter is a tenth of a short run.
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(int(done.code or 0))


def _keep_freed_memory() -> None:
    """By default glibc hands each large array back to the system, and the next one pays for its pages again."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for option, size in MALLOC_OPTIONS.items():
            mallopt(option, size)


if __name__ == "__main__":
    main()
