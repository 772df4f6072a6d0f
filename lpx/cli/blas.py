"""BLAS on one thread. With more it would sum in another order, and give another answer."""

import os

# Each BLAS reads its own variable, once, when NumPy or SciPy first loads it.
_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def keep_blas_on_one_thread() -> None:
    """It affects only a BLAS that is loaded later, here or in a child process."""
    os.environ.update(dict.fromkeys(_VARIABLES, "1"))
