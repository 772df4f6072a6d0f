from lpx.core.arrays import Floats, Indices, Rationals
from lpx.core.matrix import SparseMatrix

def geometric_scaling(matrix: SparseMatrix) -> tuple[Indices, Indices, Floats]:
    """The exponents of 2 for the rows and for the columns, and the scaled entries."""

def around_one(numbers: Rationals, exponent: Indices) -> Floats:
    """numbers · 2^exponent as doubles, times the power of two that brings their median near 1.

    Zeros and infinities stay, and do not count. No other number becomes either.
    """
