from lpx.core.arrays import Floats, Indices, Rationals
from lpx.core.matrix import SparseMatrix

def geometric_scaling(matrix: SparseMatrix) -> tuple[Indices, Indices, Floats]:
    """The exponents of 2 for the rows and for the columns, and the scaled entries."""

def centred(numbers: Rationals, exponent: Indices, log2_median: int) -> Floats:
    """numbers · 2^exponent as doubles, times the power of two that gives them this median.

    Zeros and infinities stay, and do not count. No other number becomes either.
    """
