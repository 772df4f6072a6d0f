"""Check the `basis` of an optimum, and the `iis` of an infeasible model."""

from collections.abc import Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from lpx.certificate import ProofError, check
from lpx.core.arrays import INFINITY, Mask, filled, is_finite, other_indices
from lpx.core.basis import STATUS_NAMES, Basis
from lpx.core.model import Model
from lpx.core.solution import Side, Solution
from lpx.core.vector import Vector
from lpx.io.errors import FileError, quoted
from lpx.solver.linalg.rational.dixon import kernel_vector


class _Statuses:
    """The words that a field gives the columns and then the rows, beside their limits.

    One that the field leaves out has the empty word.
    """

    def __init__(self, model: Model, field: str, content: Any, words: Sequence[str], label: str):
        self._model = model
        self.lower, self.upper = model.limits()
        found = []
        for kind, names in ("column", model.column_names), ("row", model.row_names):
            given = content.get(f"{kind}s", {}) if isinstance(content, dict) else None
            if not isinstance(given, dict) or not all(word in words for word in given.values()):
                shape = f"does not map the columns and rows to {', '.join(words)}"
                raise FileError(label, f"the field '{field}' {shape}")
            for name in sorted(given.keys() - set(names))[:1]:
                raise ProofError(f"'{field}' names {quoted(name)}, which is no {kind} of the model")
            found += [given.get(name, "") for name in names]
        self.words: NDArray[np.str_] = np.array(found, dtype=str)

    def refuse(self, chosen: Mask, reason: str) -> None:
        """Reject the file if any is chosen, with that row or column in place of the braces."""
        columns, rows = self._model.column_names, self._model.row_names
        for k in np.flatnonzero(chosen)[:1]:
            label = f"column {columns[k]}" if k < len(columns) else f"row {rows[k - len(columns)]}"
            raise ProofError(reason.format(label))


def check_basis(model: Model, proof: Solution, content: Any, label: str) -> Basis:
    """Require a basis whose basic solution, primal and dual, is the proof's, and return it."""
    x, y, matrix = proof.primal, proof.dual, model.matrix
    assert x is not None and y is not None
    basis = _Statuses(model, "basis", content, STATUS_NAMES, label)
    basis.refuse(basis.words == "", "the basis gives {} no status")
    is_basic = basis.words == "basic"
    if is_basic.sum() != matrix.rows:
        raise ProofError(f"the basis has {is_basic.sum()} basic members for {matrix.rows} rows")
    values = Vector.joined(x, matrix.product(x))
    for side, limits in ("lower", basis.lower), ("upper", basis.upper):
        is_off = (basis.words == side) & (values.compared(limits) != 0)
        basis.refuse(is_off, f"the basis has {{}} at its {side} bound, where it is not")
    is_held = is_finite(basis.lower) | is_finite(basis.upper) | (values.signs() != 0)
    basis.refuse(
        (basis.words == "free") & is_held, "the basis calls {} free, but it is bounded or not zero"
    )
    prices = model.price_signs(y)
    basis.refuse(is_basic & (prices != 0), "the basis has {} basic, but its multiplier is not zero")
    columns, rows = np.split(is_basic, [matrix.columns])
    square = matrix.take_columns(np.flatnonzero(columns)).take_rows(np.flatnonzero(~rows))
    if kernel_vector(square) is not None:
        raise ProofError("the basis is singular")
    codes = np.array([STATUS_NAMES.index(word) for word in basis.words], np.int8)
    return Basis.of(codes, matrix.columns)


def check_iis(model: Model, content: Any, label: str) -> None:
    """Require limits that conflict, but would not if any one of them were dropped.

    That is so exactly if their normals have just one linear dependence, which uses them all and is
    a Farkas certificate (Gleeson and Ryan). An equation may count as one member, with `both` sides.
    """
    iis = _Statuses(model, "iis", content, get_args(Side), label)
    lower = np.where(np.isin(iis.words, ("lower", "both")), iis.lower, -INFINITY)
    upper = np.where(np.isin(iis.words, ("upper", "both")), iis.upper, INFINITY)
    is_member, is_crossed = iis.words != "", lower > upper
    needless = "the IIS is reducible: it conflicts without {}"
    if is_crossed.any():
        iis.refuse(is_member & (np.arange(len(lower)) != is_crossed.argmax()), needless)
        return
    iis.refuse(
        is_member & ~is_finite(lower) & ~is_finite(upper), "the IIS has {}, with no such bound"
    )
    iis.refuse((iis.words == "both") & (lower != upper), "the IIS cannot need both bounds of {}")
    subsystem = model.with_limits(lower, upper)
    y = _only_dependence(model, is_member)
    if not any(_is_refuted(subsystem, each) for each in (y, y.negated())):
        raise ProofError("the limits of the IIS do not conflict")
    multipliers = np.append(model.matrix.column_sums(y).signs(), y.signs())
    iis.refuse(is_member & (multipliers == 0), needless)


def _only_dependence(model: Model, is_member: Mask) -> Vector:
    """The weights of the member rows that cancel in all other columns, or zero if none do."""
    columns, rows = np.split(is_member, [model.matrix.columns])
    used = np.flatnonzero(rows)
    normals = model.matrix.take_columns(np.flatnonzero(~columns)).take_rows(used).transposed
    if (weights := kernel_vector(normals)) is None:
        return Vector(filled(len(rows)))
    others = other_indices(len(used), weights.support()[:1])
    if kernel_vector(normals.take_columns(others)) is not None:
        raise ProofError("the IIS has more members than an irreducible conflict of its rank can")
    return Vector.from_blocks(len(rows), [(used, weights)])


def _is_refuted(subsystem: Model, y: Vector) -> bool:
    try:
        check(subsystem, Solution("infeasible", dual=y))
    except ProofError:
        return False
    return True
