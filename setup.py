"""Compiles each cython_ext/NAME.pyx to voicereport._kernels.NAME."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# A build for debugging: bounds checks and AddressSanitizer. See docs/contributing.md.
CHECKED = os.environ.get("VOICEREPORT_CHECKED_BUILD") == "1"

if os.name == "nt":
    FLAGS = ["/O2"]
elif CHECKED:
    FLAGS = ["-O1", "-g", "-fsanitize=address", "-fno-omit-frame-pointer"]
else:
    FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math", "-fno-wrapv"]

KERNELS = [
    Extension(
        f"voicereport._kernels.{source.stem}",
        [source.as_posix()],
        include_dirs=["cython_ext"],
        depends=sorted(header.as_posix() for header in Path("cython_ext").glob("*.h")),
        extra_compile_args=FLAGS,
        extra_link_args=["-fsanitize=address"] if CHECKED else [],
    )
    for source in sorted(Path("cython_ext").glob("*.pyx"))
]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
}

setup(
    ext_modules=cythonize(
        KERNELS,
        build_dir="build/checked" if CHECKED else "build/generated",
        include_path=["cython_ext"],
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
