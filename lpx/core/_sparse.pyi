import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Indices

def grouped(keys: NDArray[np.integer], count: int) -> tuple[Indices, Indices]:
    """The stable permutation that sorts keys below `count`, and where each key starts in it."""

def entries_in_columns(start: Indices, columns: Indices) -> tuple[Indices, Indices]:
    """The positions of these columns' entries, and the `start` of the matrix that they form."""

def entries_in_rows(
    start: Indices, index: Indices, size: int, rows: Indices
) -> tuple[Indices, Indices, Indices]:
    """The positions of the entries in some of `size` rows, and their own `start` and `index`."""
