"""Residues modulo a prime, and the grouping and selection of entries in linear time."""

import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Indices, Mask

Residues = NDArray[np.uint64]


def grouped(keys: NDArray[np.integer], count: int) -> tuple[Indices, Indices]:
    """The stable permutation that sorts keys below `count`, and where each key starts in it."""
    start = np.zeros(count + 1, dtype=np.int64)
    np.cumsum(np.bincount(keys, minlength=count), out=start[1:])
    # NumPy sorts 16-bit keys by radix, in linear time.
    sortable = keys.astype(np.uint16) if count <= 1 << 16 else keys
    return np.argsort(sortable, kind="stable"), start


def largest(sizes: Floats, count: int) -> Mask:
    """Which are the `count` largest sizes. Ties go to the first, and NaN is smallest."""
    if len(sizes) <= count:
        return np.ones(len(sizes), dtype=bool)
    sizes = np.fmax(sizes, -np.inf)
    least = np.partition(sizes, -count)[-count]
    is_taken: Mask = sizes > least
    is_taken[np.flatnonzero(sizes == least)[: count - np.count_nonzero(is_taken)]] = True
    return is_taken
