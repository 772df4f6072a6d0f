"""The basis that one solve of a model leaves for the next."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

import numpy as np

from lpx.core.basis import BASIC, Basis
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.solver.run import Run
from lpx.solver.simplex.budget import PATIENCE, OutOfPivots, counted_pivots

if TYPE_CHECKING:
    from lpx.solver.simplex.model_simplex import ModelSimplex

# Without a basis, pivots are tried first on a model that has at most this many rows or columns.
SMALL = 500


class WarmStart:
    """A basis of a model's columns and rows. If it `is_kept`, every optimum must leave one.

    The basis keeps its factors for as long as the models share one matrix object.
    """

    def __init__(self, is_kept: bool = True) -> None:
        self.is_kept = is_kept
        self._basis: Basis | None = None
        self._simplex: ModelSimplex | None = None
        self._is_offered = False

    def __reduce__(self) -> tuple[type[WarmStart], tuple[bool], dict[str, object]]:
        """A copy leaves the factors behind."""
        return WarmStart, (self.is_kept,), {"_basis": self._basis}

    @property
    def basis(self) -> Basis | None:
        return self._basis

    @basis.setter
    def basis(self, basis: Basis | None) -> None:
        if basis is not self._basis:
            self._basis, self._simplex = basis, None

    def offer(self, basis: Basis) -> None:
        """Start from a user's basis, with a warning if it is none."""
        self.basis, self._is_offered = basis, True

    def suits(self, model: Model) -> bool:
        return self._basis is not None or min(model.matrix.rows, model.matrix.columns) <= SMALL

    def propose(self, model: Model, vertex: bool, run: Run, is_patient: bool) -> Solution | None:
        """An unchecked solution by pivots in doubles. None leaves the work to exact methods."""
        on_pivot = counted_pivots(run, inf if is_patient else PATIENCE)
        with run.stage("pivots"):
            # An interrupt may leave the factors half updated, so they are put back only at the end.
            simplex, self._simplex = self._simplex_for(model, run), None
            try:
                solution = simplex.propose(model, vertex, on_pivot)
            except OutOfPivots:
                return None
            self._basis, self._simplex = simplex.basis, simplex
            return solution

    def _simplex_for(self, model: Model, run: Run) -> ModelSimplex:
        from lpx.solver.simplex.model_simplex import ModelSimplex, logical_basis

        simplex, start = self._simplex, self._basis
        if simplex is None or simplex.matrix is not model.matrix:
            simplex = ModelSimplex(model.matrix, start or logical_basis(model))
        if self._is_offered and start is not None and (fault := _fault(start, simplex.basis)):
            run.warn(f"the starting basis {fault}, and was mended")
        self._is_offered = False
        return simplex


def _fault(offered: Basis, mended: Basis) -> str | None:
    is_basic = offered.statuses == BASIC
    if (count := int(is_basic.sum())) != len(offered.rows):
        return f"has {count} basic members for {len(offered.rows)} rows"
    return None if np.array_equal(is_basic, mended.statuses == BASIC) else "is singular"
