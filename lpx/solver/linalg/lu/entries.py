"""Residues modulo a prime, and the grouping and selection of entries in linear time."""

import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Indices, Mask
from lpx.solver.linalg.kkt import _symbolic

Residues = NDArray[np.uint64]


def grouped(keys: NDArray[np.integer], count: int) -> tuple[Indices, Indices]:
    """The stable permutation that sorts keys below `count`, and where each key starts in it."""
    return _symbolic.grouped(np.ascontiguousarray(keys, dtype=np.int64), count)


def largest(sizes: Floats, count: int) -> Mask:
    """Which are the `count` largest sizes. Ties go to the first, and NaN is smallest."""
    if len(sizes) <= count:
        return np.ones(len(sizes), dtype=bool)
    sizes = np.fmax(sizes, -np.inf)
    least = np.partition(sizes, -count)[-count]
    is_taken: Mask = sizes > least
    is_taken[np.flatnonzero(sizes == least)[: count - np.count_nonzero(is_taken)]] = True
    return is_taken
