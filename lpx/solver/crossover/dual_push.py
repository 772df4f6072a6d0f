"""The dual push of crossover: from an optimal vertex and any optimal dual to an optimal basis.

At a degenerate vertex the basis may have to take in columns with a nonzero reduced cost, which are
*dual superbasic*. The dual is moved to make those zero. Whenever another reduced cost would change
its sign first, that column enters the basis and one of them leaves. All of these columns are on
bounds, so the vertex stays where it is. The steps are taken in doubles, and prove nothing.
"""

import numpy as np

from lpx.core.arrays import Floats, Indices
from lpx.core.vector import Vector
from lpx.solver.crossover.primal_push import FeasiblePoint
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.lu.updates import UpdatedLU
from lpx.solver.linalg.rounding import log2_sizes, to_doubles
from lpx.solver.run import Run, Step
from lpx.solver.simplex._ratio_tests import ratio_test
from lpx.solver.simplex.floating_lp import clipped
from lpx.solver.simplex.tolerances import DUAL_TOLERANCE


def push_to_optimal_basis(
    vertex: FeasiblePoint, lu: LUFactorisation, reduced: Vector, run: Run
) -> Indices:
    """The basic columns after the push. `lu` spans the columns with zero reduced cost."""
    # Logical columns keep the factors sparse, and most of them are exchanged anyway.
    vertex.form.matrix.complete(lu)
    dual = _Dual(vertex, reduced, UpdatedLU(lu))
    with np.errstate(all="ignore"):
        while (entering := dual.move()) is not None and dual.exchange(entering):
            run.record(Step("circuit", note="towards an optimal basis"))
    return dual.lu.columns


class _Dual:
    """The reduced costs that can change, in doubles.

    Those that are zero stay so, since their columns lie in the span of basic ones that never leave.
    A fixed column's may have any sign, and matters only while the column is basic.
    """

    def __init__(self, vertex: FeasiblePoint, reduced: Vector, lu: UpdatedLU) -> None:
        self.lu, self._matrix = lu, vertex.form.matrix
        z = _in_doubles(reduced, self._matrix.column_exponent)
        self._basic_z = z[lu.columns]
        self._superbasic = np.flatnonzero(self._basic_z)
        on_one_bound = vertex.at_lower != vertex.at_upper
        self._nonbasic = np.flatnonzero((reduced.signs() != 0) & on_one_bound)
        self._z, self._order = z[self._nonbasic], np.arange(len(self._nonbasic))
        self._lower = np.where(vertex.at_lower[self._nonbasic], 0.0, -np.inf)
        self._upper = np.where(vertex.at_upper[self._nonbasic], 0.0, np.inf)

    def move(self) -> int | None:
        """Shrink the basic reduced costs together. Return the column that stops this, if any."""
        change = self.lu.solve_transposed(-self._basic_z)
        rates = self._matrix.modular.transposed_times(self._nonbasic, change)
        # Over the whole way these change by no more than the tolerance, and may be rounding error.
        rates[np.abs(rates) <= DUAL_TOLERANCE] = 0.0
        k, step = ratio_test(self._order, rates, self._z, self._lower, self._upper, DUAL_TOLERANCE)
        largest = np.abs(self._basic_z[self._superbasic]).max(initial=0.0)
        if not (1 - step) * largest > DUAL_TOLERANCE:
            return None
        self._z += step * rates
        self._basic_z[self._superbasic] *= 1 - step
        self._lower[k], self._upper[k] = -np.inf, np.inf
        return int(self._nonbasic[k])

    def exchange(self, entering: int) -> bool:
        """Exchange the column for a dual superbasic one. False if doubles find no pivot."""
        column = self.lu.ftran(entering)
        k = int(np.argmax(np.abs(column[self._superbasic])))
        position = int(self._superbasic[k])
        if not 0 < abs(column[position]) < np.inf:
            return False
        self.lu.replace(position, entering, column)
        self._basic_z[position] = 0.0
        self._superbasic = np.delete(self._superbasic, k)
        if self.lu.needs_refactorisation:
            self._refactorise()
        return True

    def _refactorise(self) -> None:
        z = np.zeros(self._matrix.exact.columns)
        z[self.lu.columns] = self._basic_z
        self.lu = UpdatedLU(self._matrix.factorise(np.sort(self.lu.columns)))
        self._basic_z = z[self.lu.columns]
        self._superbasic = np.flatnonzero(self._basic_z)


def _in_doubles(reduced: Vector, exponent: Indices) -> Floats:
    """The reduced costs in doubles, scaled so that the median of the nonzero ones is near 1."""
    sizes = log2_sizes(reduced) + exponent
    sizes = np.sort(sizes[sizes > -np.inf])
    median = int(sizes[len(sizes) // 2])
    return clipped(to_doubles(reduced, exponent - median))
