"""A cheap estimate of κ during a solve, from a few fundamental circuits of a basis at hand."""

import numpy as np

from lpx.core.arrays import Indices
from lpx.solver.linalg.lu.entries import largest
from lpx.solver.linalg.lu.factorisation import LUFactorisation

# Each circuit costs two solves with the basis, and these must be negligible beside the LP's solve.
_CIRCUITS = 3
# An entry this far below its circuit's largest, in the scaled matrix, may be mostly rounding error.
_RELIABLE = 1e-10


def sample_imbalance(lu: LUFactorisation, column_exponent: Indices) -> float | None:
    """log₁₀ of the largest imbalance among the circuits of the few densest nonbasic columns.

    It refers to the unscaled matrix, and is None if no circuit was found.
    """
    matrix = lu.matrix
    lengths = np.diff(matrix.exact.start)
    lengths[lu.columns] = 0
    worst = None
    for j in np.flatnonzero(largest(lengths.astype(float), _CIRCUITS)):
        column = np.array([j])
        pattern = matrix.times(column, np.ones(1, dtype=np.uint64))
        if not lengths[j] or lu.columns_to_span(pattern) > lu.rank:
            continue
        support = np.flatnonzero(lu.solve(pattern))
        sizes = np.abs(np.append(lu.solve(matrix.times(column, np.ones(1)))[support], 1))
        log2 = np.log2(sizes) + column_exponent[np.append(lu.columns[support], j)]
        log2 = log2[sizes > _RELIABLE * sizes.max()]
        if len(log2):
            worst = max(worst or 0.0, float(np.ptp(log2) * np.log10(2)))
    return worst
