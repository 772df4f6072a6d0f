"""Compile the Cython kernels. Everything else about the package is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

HEADERS = [str(path) for path in sorted(Path("lpx").rglob("*.h"))]


def kernel(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=[str(source.parent)],
        depends=[header for header in HEADERS if Path(header).parent == source.parent],
        # Fused multiply-adds would make results depend on the processor that built the wheel.
        extra_compile_args=["-O3", "-g0", "-ffp-contract=off"],
    )


setup(
    ext_modules=cythonize(
        [kernel(source) for source in sorted(Path("lpx").rglob("*.pyx"))], build_dir="build"
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
