"""The command's entry point."""

import gc
import os


def main() -> None:
    # Before numpy loads: its thread pools would only compete with our worker processes.
    for pool in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[pool] = "1"
    gc.disable()  # imports make many objects and no garbage; `cli.main` turns collection on again
    from voicereport.cli.main import cli

    cli(prog_name="voicereport")


if __name__ == "__main__":
    main()
