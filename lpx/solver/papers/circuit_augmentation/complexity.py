"""Straight line complexity (Dadush, Kober and Koh, §1), in exact arithmetic, for small models.

The slack of each finite bound is a coordinate xᵢ ≥ 0. The max central path xᵢᵐ(g) is the largest xᵢ
among the feasible points within g of the optimum: concave and piecewise linear. Its complexity
SLC_½ is the least number of straight pieces in a curve between xᵢᵐ/2 and xᵢᵐ, for g ≥ 0.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import ZERO, Rationals
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.papers.circuit_augmentation.sides import Sides
from lpx.solver.prepared import PreparedLP
from lpx.solver.simplex.parametric import Knot, breakpoints, slope_between
from lpx.solver.simplex.simplex import Simplex
from lpx.solver.transforms.computational_form import ComputationalForm


@dataclass(frozen=True)
class Curve:
    """A concave function: straight between its knots, the first at g = 0, then of `last_slope`."""

    knots: tuple[Knot, ...]
    last_slope: mpq

    def __call__(self, gap: mpq) -> mpq:
        return min(height + slope * (gap - start) for (start, height), slope in self.pieces())

    def pieces(self) -> list[tuple[Knot, mpq]]:
        """Each knot, and the slope that follows it."""
        slopes = [slope_between(left, right) for left, right in pairwise(self.knots)]
        return list(zip(self.knots, [*slopes, self.last_slope], strict=True))

    def straight_lines(self) -> int:
        """The fewest pieces in a curve between half this one and this one.

        A piece starts on this curve, touches the half, and ends where it meets this curve again.
        By concavity no other choice reaches further.
        """
        count, start = 1, self.knots[0]
        while True:
            ahead = [(gap, height / 2) for gap, height in self.knots if gap > start[0]]
            slope = max([self.last_slope / 2, *(slope_between(start, knot) for knot in ahead)])
            if slope <= self.last_slope:
                return count
            gap = min(
                (height - own * at - start[1] + slope * start[0]) / (slope - own)
                for (at, height), own in self.pieces()
                if own < slope
            )
            count, start = count + 1, (gap, self(gap))


@dataclass(frozen=True)
class Complexity:
    """`total` is Σᵢ SLC_½(xᵢᵐ), and `largest` its largest term.

    Theorems 2 and 3 count only up to the gap of the first point, so `total` bounds their measure
    for every start. It covers `coordinates` curves with `pieces` exact pieces in all. The paper's
    region is bounded; the coordinates that are `unbounded` on the optimal face have no curve.
    """

    total: int
    largest: int
    coordinates: int
    pieces: int
    unbounded: int


def straight_line_complexity(form: StandardForm) -> Complexity | None:
    """None if the form has no optimum. Each piece of the path takes about two exact solves."""
    path = max_central_path(form)
    if path is None:
        return None
    curves = [curve for curve in path if curve is not None]
    counts = [curve.straight_lines() for curve in curves]
    pieces = sum(len(curve.knots) for curve in curves)
    unbounded = len(path) - len(curves)
    return Complexity(sum(counts), max(counts, default=0), len(curves), pieces, unbounded)


def max_central_path(form: StandardForm) -> list[Curve | None] | None:
    """A curve for each of the form's `Sides`, or None for an infinite one."""
    program, simplex = PreparedLP(form).computational_form, Simplex()
    solution, basis = simplex.solve(program), simplex.basis
    assert basis is not None
    if solution.status != "optimal" or solution.primal is None:
        return None
    sides, optimum = Sides.of(form), solution.primal.dot(form.cost)
    # The optimal face: columns with a reduced cost stay where they are.
    has_reduced_cost = basis.duals(program.cost)[1].numerators.astype(bool)
    values = program.nonbasic_values(basis.status)
    lower, upper = (np.where(has_reduced_cost, values, b) for b in (program.lower, program.upper))
    face = replace(program, lower=lower, upper=upper)
    return [
        _Tracer(program, Simplex(basis), sides, i, optimum).trace(face) for i in range(len(sides))
    ]


@dataclass
class _Tracer:
    """Finds one curve's first knot and last slope, and gives `breakpoints` the tangents."""

    program: ComputationalForm
    simplex: Simplex
    sides: Sides
    side: int
    optimum: mpq

    def trace(self, face: ComputationalForm) -> Curve | None:
        cost = face.matrix.padded(-self.sides.unit(self.side))
        # A solver of its own, so that later solves start from the optimum's basis.
        solution = Simplex(self.simplex.basis).solve(replace(face, cost=cost))
        if solution.status == "unbounded":
            return None
        first, last_slope = self._knot(solution), ZERO
        while (ray := (solution := self._touch(last_slope)).ray) is not None:
            last_slope = ray.dot(self.sides.unit(self.side)) / self._objective(ray)
        knots = breakpoints(first, self._knot(solution), lambda s: self._knot(self._touch(s)))
        if len(knots) > 1 and slope_between(*knots[-2:]) == last_slope:
            knots.pop()
        return Curve(tuple(knots), last_slope)

    def _touch(self, slope: mpq) -> Solution:
        """Maximise xᵢ − slope · c·x."""
        program = self.program
        unit: Rationals = program.matrix.padded(self.sides.unit(self.side))
        cost = program.cost * slope.numerator - unit * slope.denominator
        return self.simplex.solve(replace(program, cost=cost))

    def _knot(self, solution: Solution) -> Knot:
        assert solution.primal is not None
        height = self.sides.of_point(solution.primal).take(slice(self.side, self.side + 1))
        return self._objective(solution.primal) - self.optimum, height.reduced()[0]

    def _objective(self, x: Vector) -> mpq:
        return x.dot(self.program.cost[: len(x)])
