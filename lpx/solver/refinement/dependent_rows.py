"""The Farkas proof of equations that contradict each other, whatever the bounds are.

Supplies and demands whose totals differ in the last digit are the usual case. Floating point cannot
see that, and would need LP iterative refinement twice over to prove it.
"""

import numpy as np

from lpx.core.arrays import other_indices, rationals
from lpx.core.vector import Vector
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.rational.dixon import DixonSystem
from lpx.solver.prepared import PreparedLP


def contradiction(lp: PreparedLP) -> Vector | None:
    """A y with Aᵀy = 0 and b·y > 0, unless b is in the range of A or the prime is unlucky."""
    matrix, modular = lp.form.matrix, lp.modular_form
    lu = LUFactorisation(modular.matrix, threshold=0.0)
    lu.extend(np.arange(matrix.columns), -np.log2(np.diff(matrix.start) + 1.0))
    if lu.columns_to_span(modular.rhs) <= lu.rank:
        return None
    basis = matrix.take_columns(lu.columns)
    system = DixonSystem(basis.take_rows(lu.rows))
    others = other_indices(matrix.rows, lu.rows)
    x = system.solve(lp.form.rhs[lu.rows])
    excess = basis.take_rows(others).row_sums(x).compared(lp.form.rhs[others])[0]
    # One row that x misses is enough, and makes the shortest proof.
    first = np.flatnonzero(excess)[:1]
    row, sign = others[first], Vector(rationals(excess[first].tolist()))
    multipliers = system.solve_transposed(basis.take_rows(row).transposed_product(sign).reduced())
    y = Vector.from_blocks(matrix.rows, [(lu.rows, multipliers), (row, sign.negated())])
    is_proof = y.dot(lp.form.rhs) > 0 and not matrix.column_sums(y).signs().any()
    return y if is_proof else None
