"""The work that a layered basis may take, relative to an interior point iteration.

An LLS direction needs a basis of all the columns that follows their weights. On a degenerate LP
most of it lies in N, and it can fill in where the normal equations and the basis of B stay sparse.
"""

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.kkt.plan import factor_work

# A full LLS step saves a few iterations at best, so a basis that costs this many cannot pay.
_ITERATIONS = 10
# The work of an iteration in the units of `WorkMeter`, fitted to timings on Netlib: a fixed part,
# and parts for each column, each entry of A and each multiplication of the Cholesky factorisation.
_FIXED = 700_000
_PER_COLUMN = 180
_PER_ENTRY = 45
_PER_MULTIPLICATION = 0.025


def basis_budget(matrix: SparseMatrix) -> float:
    """The work allowed for the layers after B, in the units of `WorkMeter`."""
    cholesky = _PER_MULTIPLICATION * factor_work(matrix.rows, matrix.start, matrix.index)
    products = _PER_COLUMN * matrix.columns + _PER_ENTRY * matrix.nonzeros
    return _ITERATIONS * (_FIXED + products + cholesky)
