"""The dual of a standard form, as a standard form with as few rows and columns as it allows.

The dual of  min c·x,  A x = b,  l ≤ x ≤ u  is

    max b·y + l·z⁺ + u·z⁻,    Aᵀy + z⁺ + z⁻ = c,    z⁺ ≥ 0 ≥ z⁻,

with a z⁺ or z⁻ only where that bound is finite. A singleton column a·eᵢ, such as a slack, needs no
row there. Its reduced cost changes sign where yᵢ passes its *breakpoint* c/a, so it is *folded*
into yᵢ:

- one that can raise its row's activity without limit gives yᵢ ≤ c/a;
- one that can lower it without limit gives yᵢ ≥ c/a;
- a boxed one, as in a ranged row, splits yᵢ into a part above c/a and a part below.

The dual's columns are y, the lower parts of the split y, z⁺ and z⁻. The multipliers of its rows are
the negated values of the columns that were not folded.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpx.core.arrays import INFINITY, ONE, ZERO, Indices, Mask, Rationals, filled, is_finite
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.scaling.factors import Scaling
from lpx.solver.transforms.singletons import Singletons
from lpx.solver.transforms.transform import ObjectiveMap


@dataclass(frozen=True, eq=False)
class Dual:
    """The `Transform` into the dual, negated to a minimisation. It has no fixed column.

    The folded columns are the `raising`, the `lowering` and the `boxed` ones, which bound y by
    `y_upper` and `y_lower`, and split it. A row has at most one of the last kind.
    """

    original: StandardForm
    raising: Singletons
    lowering: Singletons
    boxed: Singletons
    y_lower: Rationals
    y_upper: Rationals

    @classmethod
    def of(cls, original: StandardForm) -> Dual:
        """Fold each singleton that leaves its yᵢ more than one value."""
        singletons, rows = Singletons.of(original), original.matrix.rows
        can_fall, can_rise = ~is_finite(singletons.least), ~is_finite(singletons.most)
        y_lower, y_upper = filled(rows, -INFINITY), filled(rows, INFINITY)
        raising = singletons[can_rise & ~can_fall]
        np.minimum.at(y_upper, raising.row, raising.breakpoint)
        lowering = singletons[can_fall & ~can_rise]
        lowering = lowering[lowering.breakpoint < y_upper[lowering.row]]
        np.maximum.at(y_lower, lowering.row, lowering.breakpoint)
        boxed = singletons[~can_fall & ~can_rise]
        is_inside = (y_lower[boxed.row] < boxed.breakpoint) & (
            boxed.breakpoint < y_upper[boxed.row]
        )
        return cls(original, raising, lowering, boxed[is_inside].one_per_row(), y_lower, y_upper)

    @cached_property
    def kept(self) -> Indices:
        """The original columns that are rows of the dual."""
        is_kept = np.ones(self.original.matrix.columns, dtype=bool)
        for folded in (self.raising, self.lowering, self.boxed):
            is_kept[folded.column] = False
        return np.flatnonzero(is_kept)

    @cached_property
    def matrix(self) -> SparseMatrix:
        by_rows, rows = self._kept_matrix.transposed, len(self.kept)
        reduced_costs = SparseMatrix.unit_columns(rows, np.concatenate(self._bounded))
        return by_rows.beside(by_rows.take_columns(self.boxed.row)).beside(reduced_costs)

    @cached_property
    def form(self) -> StandardForm:
        original, boxed, (above, below) = self.original, self.boxed, self._bounded
        gain, y_lower = self._rhs.copy(), self.y_lower.copy()
        gain[boxed.row] -= boxed.most
        y_lower[boxed.row] = boxed.breakpoint
        lower_part_bound = self.y_lower[boxed.row]
        is_bounded = is_finite(lower_part_bound)
        lower_part_bound[is_bounded] -= boxed.breakpoint[is_bounded]
        gains = [
            gain,
            self._rhs[boxed.row] - boxed.least,
            original.lower[self.kept[above]],
            original.upper[self.kept[below]],
        ]
        lower = [y_lower, lower_part_bound, filled(len(above)), filled(len(below), -INFINITY)]
        upper = [self.y_upper, filled(len(boxed)), filled(len(above), INFINITY), filled(len(below))]
        return StandardForm(
            self.matrix,
            original.cost[self.kept],
            -np.concatenate(gains),
            np.concatenate(lower),
            np.concatenate(upper),
        )

    @property
    def objective(self) -> ObjectiveMap:
        parts = (*self._resting, (self.boxed, self.boxed.most))
        return ObjectiveMap(sum((Vector(w).dot(s.breakpoint) for s, w in parts), ZERO), sign=-1)

    def scaling(self, original: Scaling) -> Scaling:
        """The scaling in which the dual is the dual of the scaled original."""
        row = original.column[self.kept]
        reduced_costs = -row[np.concatenate(self._bounded)]
        column = np.concatenate([original.row, original.row[self.boxed.row], reduced_costs])
        return Scaling(row, column, primal=original.dual, dual=original.primal)

    def postsolve(self, solution: Solution) -> Solution | Vector:
        """The original's optimum or Farkas proof; or, if the dual is infeasible, an improving ray.

        In the last case the original is unbounded if it has a feasible point at all.
        """
        if solution.status == "unbounded":
            return Solution("infeasible", dual=self._y(solution.ray))
        assert solution.dual is not None
        kept_x = solution.dual.negated()
        if solution.status == "infeasible":
            return self._ray(kept_x)
        return Solution("optimal", self._x(kept_x), self._y(solution.primal))

    @cached_property
    def _kept_matrix(self) -> SparseMatrix:
        return self.original.matrix.take_columns(self.kept)

    @cached_property
    def _bounded(self) -> tuple[Indices, Indices]:
        """The rows of the dual that have a z⁺, and those that have a z⁻."""
        lower, upper = self.original.lower[self.kept], self.original.upper[self.kept]
        return np.flatnonzero(is_finite(lower)), np.flatnonzero(is_finite(upper))

    @property
    def _resting(self) -> tuple[tuple[Singletons, Rationals], ...]:
        """The folded columns with one bound, and what they add to their rows at that bound."""
        return (self.raising, self.raising.least), (self.lowering, self.lowering.most)

    @cached_property
    def _rhs(self) -> Rationals:
        """What is left of b with those columns at their bounds."""
        rhs = self.original.rhs.copy()
        for singletons, activity in self._resting:
            np.subtract.at(rhs, singletons.row, activity)
        return rhs

    def _y(self, point: Vector | None) -> Vector:
        assert point is not None
        rows = self.original.matrix.rows
        target = np.concatenate([np.arange(rows), self.boxed.row])
        return point.sums(rows, target, np.arange(len(target)), filled(len(target), ONE)).values()

    def _x(self, kept_x: Vector) -> Vector:
        """Complete x at the least cost: a row's boxed column goes first, and then the others."""
        missing, boxed = self._kept_matrix.residual(self._rhs, kept_x), self.boxed
        activity = missing.take(boxed.row).clipped(boxed.least, boxed.most)
        blocks = [(s.column, s.values_for(Vector(at_rest))) for s, at_rest in self._resting]
        blocks += [(self.kept, kept_x), (boxed.column, boxed.values_for(activity))]
        rest = missing.with_block(boxed.row, missing.take(boxed.row).minus(activity))
        return self._made_up(Vector.from_blocks(self.original.matrix.columns, blocks), rest)

    def _ray(self, kept_ray: Vector) -> Vector:
        ray = Vector.from_blocks(self.original.matrix.columns, [(self.kept, kept_ray)])
        return self._made_up(ray, self._kept_matrix.residual(filled(len(self._rhs)), kept_ray))

    def _made_up(self, x: Vector, missing: Vector) -> Vector:
        """x, with each row's missing activity added by its cheapest column."""
        signs = missing.signs()
        for singletons, bound, sign in (
            (self.raising, self.y_upper, 1),
            (self.lowering, self.y_lower, -1),
        ):
            is_cheapest: Mask = singletons.breakpoint == bound[singletons.row]
            moved = singletons[is_cheapest & (signs[singletons.row] == sign)].one_per_row()
            moves = moved.values_for(missing.take(moved.row))
            x = x.with_block(moved.column, moves.minus(x.take(moved.column).negated()))
        return x
