"""Mehrotra's starting point, extended to boxes and to bounds that stand in for infinity."""

import numpy as np

from lpx.solver.ipm.equations import Equations, Stacked
from lpx.solver.linalg.kkt.solver import KKTSolver
from lpx.solver.linalg.number_types import infinity_norm

# A bound this many times further away than x is large would only inflate the first μ.
_FAR = 1e3
# The dual regularisation R. Without it, rows that are dependent but for rounding would start with
# huge multipliers.
_DAMPING = 1e-12
# Mehrotra's shifts: past the most negative value, and a little more in case all are zero.
_OVERSHOOT = 1.5
_LEAST_SHIFT = 1e-2


def starting_point(equations: Equations, solver: KKTSolver) -> Stacked:
    """Least squares solutions of the primal and dual equations, shifted into the interior."""
    problem, arithmetic = equations.problem, equations.arithmetic
    full, working, rounded = arithmetic.full, arithmetic.working, arithmetic.low.rounded
    solver.factorise(full(equations.columns, 1), full(equations.rows, _DAMPING))
    zeros = full(equations.columns, 0)
    x = np.minimum(np.maximum(zeros, problem.lower), problem.upper)
    x = x + solver.solve(zeros, problem.rhs - equations.matrix.times(x), working)[0]
    negated_reduced_cost, y = solver.solve(problem.cost, full(equations.rows, 0), working)
    slack, mu = rounded(equations.by_bound(x) - equations.bound), arithmetic.low.one
    near = slack < _FAR * (1 + infinity_norm(rounded(x)))
    near_bounds = np.maximum(equations.unsigned.times(near * mu), 1)
    dual = equations.by_bound(-rounded(negated_reduced_cost) / near_bounds)
    if near.any():
        s, z = slack[near], dual[near]
        s = s + max(-_OVERSHOOT * s.min(), 0) + _LEAST_SHIFT
        z = z + max(-_OVERSHOOT * z.min(), 0) + _LEAST_SHIFT
        products = s @ z
        slack[near], dual[near] = s + products / (2 * z.sum()), z + products / (2 * s.sum())
        mu = slack[near] @ dual[near] / len(s)
    dual[~near] = mu / slack[~near]
    return Stacked(x, y, slack, dual)
