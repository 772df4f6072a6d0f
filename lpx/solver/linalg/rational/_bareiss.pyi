from lpx.core.arrays import Indices, Rationals
from lpx.core.vector import Vector

class BareissSystem:
    """Exact solves with a square matrix in compressed columns, and with its transpose.

    A solution is in lowest terms, as integers over one denominator.
    """

    def __init__(self, start: Indices, index: Indices, values: Rationals) -> None: ...
    def factorise(self) -> bool:
        """Call this once, before any solve. False if the matrix is singular."""

    def solve(self, rhs: Rationals) -> Vector: ...
    def solve_transposed(self, rhs: Rationals) -> Vector: ...
    def solve_both(self, rhs: Rationals, transposed_rhs: Rationals) -> list[Vector]: ...

def column_bits(start: Indices, values: Rationals) -> Indices:
    """About how long each column's entries are as integers. The sum about bounds a determinant."""

def inverses(
    sizes: Indices, start: Indices, index: Indices, values: Rationals
) -> tuple[Indices, Indices, Rationals, Rationals] | None:
    """The inverse of a block diagonal matrix with blocks of these sizes, or None if it has none.

    The matrix is in compressed columns. The result is the rows, columns and numerators of the
    inverse's entries, and then a denominator for each row.
    """
