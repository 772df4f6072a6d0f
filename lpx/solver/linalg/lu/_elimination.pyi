import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Indices
from lpx.solver.linalg.lu.entries import Residues

_Columns = tuple[Indices, NDArray[np.int32], Floats, Residues]

class Elimination:
    """The elimination of a batch of columns, one for each weight. It starts without entries.

    After each column is multiplied by its weight, a pivot is at least `threshold` times the largest
    entry of its row. With threshold 0 only sparsity counts, and the doubles mean nothing.
    """

    def __init__(self, rows: int, weight: Floats, threshold: float, prime: int) -> None: ...
    @property
    def is_finished(self) -> bool:
        """Whether nothing is left, so that the number of pivots is the rank modulo the prime."""

    def diagonal(self) -> tuple[Indices, Indices, Floats, Residues]:
        """The pivots' rows, columns, doubles and residues."""

    def lower_columns(self) -> _Columns:
        """The fields of a `Factor` with the new columns of L, whose entries are indexed by row."""

    def upper_columns(self, pivot_of_row: Indices) -> _Columns:
        """The same for U, whose entries are indexed by pivot."""
