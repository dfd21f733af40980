"""Compiles each cython_ext/NAME.pyx to voicereport._kernels.NAME."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# A build for debugging: bounds checks and AddressSanitizer. See docs/contributing.md.
CHECKED = os.environ.get("VOICEREPORT_CHECKED_BUILD") == "1"

# One wheel serves Python 3.11 and later.
STABLE_ABI = ("Py_LIMITED_API", "0x030B0000")
# MSVC has no vector types, so clang-cl is used where it is installed.
CLANG_CL = shutil.which("clang-cl") if os.name == "nt" else None
OPTIMISE = ["-O3", "-fno-math-errno", "-fno-trapping-math", "-fno-wrapv"]

if os.name == "nt":
    FLAGS = [f"/clang:{flag}" for flag in OPTIMISE] if CLANG_CL else ["/O2"]
elif CHECKED:
    FLAGS = ["-O1", "-g", "-fsanitize=address", "-fno-omit-frame-pointer"]
else:
    FLAGS = [*OPTIMISE, "-g0"]

KERNELS = [
    Extension(
        f"voicereport._kernels.{source.stem}",
        [source.as_posix()],
        include_dirs=["cython_ext"],
        depends=sorted(header.as_posix() for header in Path("cython_ext").glob("*.h")),
        define_macros=[STABLE_ABI],
        py_limited_api=True,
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


class BuildKernels(build_ext):
    def build_extensions(self):
        if CLANG_CL and self.compiler.compiler_type == "msvc":
            self.compiler.initialize()
            self.compiler.cc = CLANG_CL
        super().build_extensions()


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        KERNELS,
        build_dir="build/checked" if CHECKED else "build/generated",
        include_path=["cython_ext"],
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count() or 1}, "bdist_wheel": {"py_limited_api": "cp311"}},
)
