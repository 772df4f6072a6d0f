"""The basis that one solve of a model leaves for the next."""

from __future__ import annotations

from contextlib import suppress
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from lpx.core.basis import BASIC, Basis
from lpx.core.clock import LimitReached
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.solver.run import Run
from lpx.solver.simplex.budget import PATIENCE, OutOfPivots, counted_pivots

if TYPE_CHECKING:
    from lpx.solver.simplex.model_simplex import ModelSimplex

# Without a basis, pivots are tried first on a model that has at most this many rows or columns.
SMALL = 500


class WarmStart:
    """A basis of a model's columns and rows. If it `is_kept`, an optimum should leave one.

    The basis keeps its factors for as long as the models share one matrix object.
    """

    def __init__(self, basis: Basis | None = None, is_kept: bool = True) -> None:
        self.basis, self.is_kept = basis, is_kept
        self._simplex: ModelSimplex | None = None
        self._is_offered = False
        self._crossover_steps: float = PATIENCE

    def offer(self, basis: Basis) -> None:
        """Start from a user's basis, with a warning if it is none."""
        self.basis, self._simplex, self._is_offered = basis, None, True

    def keep(self, model: Model, proof: Solution, run: Run) -> None:
        """Take the basis of a checked proof, by crossover if need be, and if time allows.

        A long crossover is given up the first time, since no other solve may follow.
        """
        basis = proof.basis
        if basis is None and proof.status == "optimal" and self.is_kept:
            from lpx.solver.crossover.next_start import next_start

            with run.stage("crossover"), suppress(LimitReached, MemoryError):
                try:
                    basis = next_start(model, proof, self._crossover_steps)
                except OutOfPivots:
                    self._crossover_steps = inf
        if basis is not None:
            self.basis, self._simplex = basis, None

    def suits(self, model: Model) -> bool:
        return self.basis is not None or min(model.matrix.rows, model.matrix.columns) <= SMALL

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
            except LimitReached:
                self.basis = simplex.basis
                raise
            self.basis, self._simplex = simplex.basis, simplex
            return solution

    def _simplex_for(self, model: Model, run: Run) -> ModelSimplex:
        from lpx.solver.simplex.model_simplex import ModelSimplex, logical_basis

        simplex, start = self._simplex, self.basis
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
