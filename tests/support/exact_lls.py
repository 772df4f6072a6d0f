"""The LLS direction of equations 21–22, solved densely in exact arithmetic."""

from fractions import Fraction

import numpy as np
from flint import fmpq, fmpq_mat


def exact_matrix(rows):
    return fmpq_mat([[fmpq(*Fraction(v).as_integer_ratio()) for v in row] for row in rows])


def as_fraction(value):
    return Fraction(int(value.p), int(value.q))


def any_solution(rows, rhs):
    """A solution of a consistent system, with its free unknowns at zero."""
    reduced, rank = exact_matrix([[*row, b] for row, b in zip(rows, rhs, strict=True)]).rref()
    solution = np.full(len(rows[0]), Fraction(0))
    for row in reduced.tolist()[:rank]:
        solution[next(j for j, v in enumerate(row) if v)] = as_fraction(row[-1])
    return solution


def layer_by_layer(constraints, rhs, value, weight, layers):
    """The d with constraints · d = rhs that minimises Σ weight (value + d)² on each layer in turn.

    Unknowns beyond those of `value` are free. Each stage solves its optimality conditions.
    """
    size = constraints.shape[1]
    for layer in layers:
        hessian = np.full(size, Fraction(0))
        hessian[layer] = weight[layer]
        descent = -hessian * np.append(value, [0] * (size - len(value)))
        zeros = np.zeros((len(rhs), len(rhs)), dtype=int).astype(object)
        system = np.block([[np.diag(hessian), constraints.T], [constraints, zeros]])
        d = any_solution(system.tolist(), [*descent, *rhs])[:size]
        constraints = np.vstack([constraints, np.eye(size, dtype=int).astype(object)[layer]])
        rhs = [*rhs, *d[layer]]
    return d[: len(value)]


def exact_direction(a, x, s, layers):
    """Δx and Δs at a feasible point."""
    m, n = a.shape
    dual_constraints = np.hstack([np.eye(n, dtype=int).astype(object), a.T])
    dx = layer_by_layer(a, [0] * m, x, s / x, layers[::-1])
    return dx, layer_by_layer(dual_constraints, [0] * n, s, x / s, layers)
