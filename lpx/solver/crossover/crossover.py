"""Crossover, after Megiddo: from any proven optimum to an optimal vertex with an optimal basis.

The primal push finds a vertex of the optimal face, and the dual push an optimal basis of it. A
logical column stands for each row, so the basis has as many members as there are rows, whatever
the rank. The dual returned is the basis's own: it gives every member a reduced cost of zero.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Indices, Mask
from lpx.core.basis import BASIC, LOWER, NEAREST_ZERO, UPPER, Basis
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.crossover.dual_push import push_to_optimal_basis
from lpx.solver.crossover.primal_push import Cleanup, FeasiblePoint, cleanup_simplex, push_to_vertex
from lpx.solver.linalg.rational.dixon import Singular
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run
from lpx.solver.simplex.exact_basis import ExactBasis


@dataclass(frozen=True, eq=False)
class _BasicOptimum:
    """An optimal vertex, its basic columns, and a dual that gives those no reduced cost."""

    vertex: FeasiblePoint
    basic: Indices
    y: Vector
    reduced_costs: Vector


def to_vertex(
    lp: PreparedLP, solution: Solution, run: Run, cleanup: Cleanup = cleanup_simplex
) -> Solution:
    """A solution of the same objective, with its basis."""
    assert solution.primal is not None and solution.dual is not None
    start = FeasiblePoint.in_lp(lp, solution.primal)
    reduced = start.form.matrix.reduced_costs(start.form.cost, solution.dual)
    with run.auxiliary():
        vertex, lu = push_to_vertex(start, run, cleanup)
        # Columns without a reduced cost join the basis with no change to the dual.
        candidates = reduced.signs() == 0
        candidates[lu.columns] = False
        lu.extend(np.flatnonzero(candidates))
        found = _BasicOptimum(vertex, lu.columns, solution.dual, reduced)
        if lu.rank < lp.form.matrix.rows:
            basic = push_to_optimal_basis(vertex, lu, reduced, run)
            found = _confirmed(vertex, basic, run, cleanup)
    primal = found.vertex.x.take(slice(lp.form.matrix.columns))
    return Solution("optimal", primal, found.y, basis=_basis(lp.form, found))


def _confirmed(vertex: FeasiblePoint, basic: Indices, run: Run, cleanup: Cleanup) -> _BasicOptimum:
    """Solve for the basis's exact dual. The simplex method goes on if that is not optimal."""
    form, status = vertex.form, vertex.nearer_bounds
    status[basic] = BASIC
    basis = ExactBasis(form.matrix, status)
    with suppress(Singular):
        y, reduced = basis.duals(form.cost)
        signs = reduced.signs()
        improving = (signs < 0) & ~vertex.at_upper | (signs > 0) & ~vertex.at_lower
        if vertex.is_basic_in(basic) and not improving.any():
            return _BasicOptimum(vertex, basic, y, reduced)
    simplex = cleanup(basis, run)
    solution = simplex.solve(form)
    assert solution.primal is not None and solution.dual is not None and simplex.basis is not None
    vertex, y = FeasiblePoint.of(form, solution.primal), solution.dual
    return _BasicOptimum(vertex, simplex.basis.basic, y, form.matrix.reduced_costs(form.cost, y))


def _basis(form: StandardForm, found: _BasicOptimum) -> Basis:
    """The statuses. A fixed column counts as on the bound that its reduced cost asks for."""
    at_lower, at_upper = found.vertex.at_lower, found.vertex.at_upper
    signs = found.reduced_costs.signs()
    # A logical column falls as its row's activity rises.
    signs[form.matrix.columns :] *= -1
    upper = at_upper & (~at_lower | (signs < 0))
    is_basic = _with_slacks_for_logicals(form, found.basic)
    status = np.select([is_basic, upper, at_lower], [BASIC, UPPER, LOWER], NEAREST_ZERO)
    return Basis.of(status.astype(np.int8), form.matrix.columns)


def _with_slacks_for_logicals(form: StandardForm, basic: Indices) -> Mask:
    """The basic columns as a mask. A row's own slack, if any, replaces its logical column."""
    matrix = form.matrix
    is_basic = np.zeros(matrix.columns + matrix.rows, dtype=bool)
    is_basic[basic] = True
    slacks = np.flatnonzero((np.diff(matrix.start) == 1) & ~form.cost.astype(bool))
    slack_of = np.full(matrix.rows, -1)
    slack_of[matrix.index[matrix.start[slacks]]] = slacks
    rows = np.flatnonzero(is_basic[matrix.columns :] & (slack_of >= 0))
    is_basic[matrix.columns + rows], is_basic[slack_of[rows]] = False, True
    return is_basic
