"""Mehrotra's starting point, extended to boxes and to bounds that stand in for infinity."""

import numpy as np

from lpx.solver.path.arithmetic import LinearSolver, largest
from lpx.solver.path.equations import Equations, Stacked

_FAR = 1e3


def starting_point(equations: Equations, solver: LinearSolver) -> Stacked:
    problem, full = equations.problem, equations.arithmetic.full
    solver.factorise(full(equations.columns, 1))
    x = np.minimum(np.maximum(full(equations.columns, 0), problem.lower), problem.upper)
    x = x + solver.solve(full(equations.columns, 0), problem.rhs - equations.matrix.times(x))[0]
    negated, y = solver.solve(problem.cost, full(equations.rows, 0))
    gap = equations.signed.transposed_times(x) - equations.bound
    near = gap < _FAR * (1 + largest(x))
    sides = equations.unsigned.times(near * equations.arithmetic.one)
    dual = equations.signed.transposed_times(-negated / np.maximum(sides, 1))
    mu = equations.arithmetic.one
    if near.any():
        g, z = gap[near], dual[near]
        g = g + max(-1.5 * g.min(), 0) + 1e-2
        z = z + max(-1.5 * z.min(), 0) + 1e-2
        products = g @ z
        gap[near], dual[near] = g + products / (2 * z.sum()), z + products / (2 * g.sum())
        mu = gap[near] @ dual[near] / len(g)
    dual[~near] = mu / gap[~near]
    return Stacked(x, y, gap, dual)
