"""Judges of what `vertex=True` adds to a result: an optimal basis, or an irreducible conflict."""

from dataclasses import replace

import numpy as np

from lpx.core.arrays import INFINITY, ONE, filled, is_finite
from lpx.core.basis import STATUS_NAMES
from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix
from tests.support.reference import reference_answer


def check_basis(result):
    """The basic columns of [A −I] are a basis, and the result's x and y are that basis's own."""
    model, proof = result.model, result.proof
    matrix, x, y = model.matrix, proof.primal, proof.dual
    reduced, activity = model.matrix.transposed_residual(model.cost, y), matrix.product(x)
    basic = [
        _check_statuses(proof.basis.columns, x, model.lower, model.upper, reduced),
        _check_statuses(proof.basis.rows, activity, model.row_lower, model.row_upper, y),
    ]
    square = matrix.take_columns(basic[0]).beside(
        SparseMatrix.unit_columns(matrix.rows, basic[1], -ONE)
    )
    assert square.columns == square.rows, "a basis has one member for each row"
    assert _rank(square) == square.rows, "the basis is singular"


def _check_statuses(codes, values, lower, upper, duals):
    """Return the basic positions."""
    assert len(codes) == len(values), "a status is missing"
    status = np.array(STATUS_NAMES)[codes]
    is_free = ~is_finite(lower) & ~is_finite(upper)
    holds = {
        "basic": duals.signs() == 0,
        "lower": values.compared(lower) == 0,
        "upper": values.compared(upper) == 0,
        "free": is_free & (values.signs() == 0),
    }
    assert set(status) <= set(holds)
    for name, where in holds.items():
        assert where[status == name].all(), f"a status is wrongly given as {name}"
    return np.flatnonzero(status == "basic")


def _rank(matrix):
    """Modulo a prime, which can only understate it."""
    basis = LUFactorisation(ModularMatrix.of(matrix))
    basis.extend(np.arange(matrix.columns))
    return basis.rank


def check_conflict_by_rank(result):
    """For any size: the proof uses just the members, whose normals have no other dependence."""
    model, proof = result.model, result.proof
    if proof.conflict is not None:
        return
    z = model.matrix.transposed_residual(filled(len(model.cost)), proof.dual)
    rows, columns = np.flatnonzero(proof.dual.signs()), np.flatnonzero(z.signs())
    assert (list(proof.iis.rows), list(proof.iis.columns)) == (list(rows), list(columns))
    bounds = SparseMatrix.unit_columns(model.matrix.columns, columns)
    normals = model.matrix.transposed.take_columns(rows).beside(bounds)
    assert _rank(normals) == normals.columns - 1, "the normals are no circuit"


def check_conflict(result):
    """By the reference solver: the members conflict, and cease to if any one is dropped."""
    proof = result.proof
    members = [
        (kind, position, side)
        for kind, sides_of in (("", proof.iis.columns), ("row_", proof.iis.rows))
        for position, sides in sides_of.items()
        for side in (("lower", "upper") if sides == "both" else (sides,))
    ]
    assert not _is_feasible(result.model, members), "the members do not conflict"
    for spared in members:
        others = [member for member in members if member != spared]
        assert _is_feasible(result.model, others), f"{spared} can be spared"


def _is_feasible(model, members):
    """With no bounds on rows or columns but the members."""
    bounds = {
        kind + side: filled(len(getattr(model, kind + side)), missing)
        for kind in ("", "row_")
        for side, missing in (("lower", -INFINITY), ("upper", INFINITY))
    }
    for kind, position, side in members:
        bounds[kind + side][position] = getattr(model, kind + side)[position]
    relaxed = replace(model, cost=filled(len(model.cost)), **bounds)
    return reference_answer(relaxed)[0] != "infeasible"
