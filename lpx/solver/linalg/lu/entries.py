"""Residues modulo a prime, and the selection of entries in linear time."""

import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Mask

Residues = NDArray[np.uint64]


def largest(sizes: Floats, count: int) -> Mask:
    """Which are the `count` largest sizes. Ties go to the first, and NaN is smallest."""
    if len(sizes) <= count:
        return np.ones(len(sizes), dtype=bool)
    sizes = np.fmax(sizes, -np.inf)
    least = np.partition(sizes, -count)[-count]
    is_taken: Mask = sizes > least
    is_taken[np.flatnonzero(sizes == least)[: count - np.count_nonzero(is_taken)]] = True
    return is_taken
