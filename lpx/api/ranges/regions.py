"""The feasible points within a gap of the optimum, as an LP that takes one objective after another.

At gap 0 they are the optimal face, whose matrix is the model's. At a positive gap, the objective
becomes one more row.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from lpx.api.checked import Checked, checked_proof
from lpx.certificate import ProofError
from lpx.core.arrays import INFINITY, ZERO, Rationals
from lpx.core.matrix import SparseMatrix
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.methods import DEFAULT_STRATEGY
from lpx.solver.options import Options
from lpx.solver.run import Run
from lpx.solver.warm_start import WarmStart


class Optimum:
    """A model with the checked proof of its optimum."""

    def __init__(self, model: Model, proof: Solution, value: mpq) -> None:
        assert proof.primal is not None and proof.dual is not None
        self.model, self.point, self._dual = model, proof.primal, proof.dual
        # The objective as a minimisation without a constant, and its least value.
        self.cost: Rationals = -model.cost if model.maximize else model.cost
        self._least = model.constant - value if model.maximize else value - model.constant

    def gap_of(self, x: Vector) -> mpq:
        return x.dot(self.cost) - self._least

    def within(self, gap: mpq) -> Model:
        """An LP whose feasible points are the model's that lie within the gap."""
        if not gap:
            return self.model.optimal_face(self._dual)
        return self._with_objective_row(self._least + gap)

    def _with_objective_row(self, most: mpq) -> Model:
        model, matrix = self.model, self.model.matrix
        taller = SparseMatrix.from_entries(
            (matrix.rows + 1, matrix.columns),
            np.append(matrix.index, np.full(matrix.columns, matrix.rows)),
            np.append(matrix.column_of, np.arange(matrix.columns)),
            np.append(matrix.value, self.cost),
        )
        return replace(
            model,
            matrix=taller,
            row_lower=np.append(model.row_lower, np.array([-INFINITY], dtype=object)),
            row_upper=np.append(model.row_upper, np.array([most], dtype=object)),
            row_names=[*model.row_names, "(objective)"],
        )


class Region:
    """The points within a gap of the optimum. Each solve starts from the basis of the last.

    `on_solve` is called after each solve that has passed the checker.
    """

    def __init__(self, optimum: Optimum, gap: mpq, on_solve: Callable[[], None]) -> None:
        self.optimum, self.gap, self._on_solve = optimum, gap, on_solve
        self.model = replace(optimum.within(gap), maximize=False, constant=ZERO)
        self._warm = WarmStart()

    def minimise(self, cost: Rationals) -> Checked:
        """The checked proof and the least value, which is None if there is no lower bound."""
        model = replace(self.model, cost=cost)
        proof, least = checked_proof(model, Options(DEFAULT_STRATEGY), Run(), self._warm)
        if proof.status == "infeasible":
            raise ProofError("the points within the gap do not include the optimum")
        self._on_solve()
        return proof, least
