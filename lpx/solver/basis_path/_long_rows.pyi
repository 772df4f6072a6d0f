import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Indices, Rationals
from lpx.solver.basis_path.thresholds import Thresholds
from lpx.solver.linalg.lu.entries import Residues

DIGIT_BITS: int

class LongRows:
    """A sparse matrix with `digits` digits to an entry. Entries that are exactly zero are dropped.

    An entry is *accurate* if its estimated error is below 2⁻⁵⁰ of its size. A pivot on any other is
    refused, and clears `has_accurate_pivots`. Weights are by column, and -inf rules a column out.
    """

    digits: int
    has_accurate_pivots: bool
    def __init__(self, rows: int, columns: int, digits: int, prime: int) -> None: ...
    def load(self, start: Indices, column: Indices, value: Rationals, residue: Residues) -> None:
        """Fill an empty matrix from compressed rows, with rising columns and no zero residue."""

    def copy(self) -> LongRows:
        """A copy, in which no row is settled."""

    def choose_basis(
        self, log2_weight: Floats, thresholds: Thresholds, settles: NDArray[np.uint8]
    ) -> Indices | None:
        """Pivot in every row but the last, in sweeps that allow ever higher Markowitz counts.

        `settles` is as in `exchange`, by column.
        Returns each row's column, or -1 if it has none; or None as soon as a pivot is refused.
        """

    def exchange(self, i: int, j: int, settles: bool) -> Indices:
        """Clear column j by row i in all other rows that are not settled, and return those.

        If it `settles`, row i is then exempt from all later pivots.
        """

    def largest_ratios(
        self,
        rows: Indices,
        basic: Indices,
        log2_weight: Floats,
        column: Indices,
        log2_ratio: Floats,
    ) -> None:
        """Note each given row's largest weighted entry, and log₂ of its ratio to the basic one.

        `basic` and the last two arrays are indexed by row. Logarithms are right to within 0.09.
        """

    def largest_error(self, rows: Indices, log2_row_weight: Floats, log2_weight: Floats) -> float:
        """log₂ of the largest weighted error of an entry in these rows that is not accurate."""

    def log2_sizes(self, rows: Indices, columns: Indices) -> Floats:
        """log₂ of the sizes of some entries, to within 0.09."""

    def rounded(self, rows: Indices) -> tuple[Indices, Indices, Floats, Floats]:
        """For each entry of these rows: its position among them, column, sign and log₂ of size.

        The size of an entry is at least that of its error.
        """
