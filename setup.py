"""Compile the Cython kernels. Everything else about the package is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Cython's support code, typed memoryviews above all, is most of a kernel's C. It is compiled once,
# into this module, which every kernel imports.
SUPPORT = "lpx._cython_support"
# Kernels include a header by its path from here: this one, or those in their own directory.
SHARED_HEADER = "lpx/solver/linalg/modular.h"
# A multiply-add that the compiler fused unasked would spoil the error-free transformations of
# double-double arithmetic. Kernels ask for it where they want it.
FLAGS = ["-O3", "-g0", "-ffp-contract=off"]


def kernel(source: Path) -> Extension:
    name = ".".join(source.with_suffix("").parts)
    headers = [SHARED_HEADER, *map(str, sorted(source.parent.glob("*.h")))]
    return Extension(
        name, [str(source)], include_dirs=["."], depends=headers, extra_compile_args=FLAGS
    )


# Cython's workers import this file again where processes are spawned.
if __name__ == "__main__":
    support = Extension(SUPPORT, ["lpx/_cython_support.c"], extra_compile_args=["-O2", "-g0"])
    kernels = [kernel(source) for source in sorted(Path("lpx").rglob("*.pyx"))]
    setup(
        ext_modules=cythonize(
            [support, *kernels],
            build_dir="build",
            nthreads=os.cpu_count(),
            shared_utility_qualified_name=SUPPORT,
        ),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )
