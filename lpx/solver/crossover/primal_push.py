"""The primal push of crossover: from a feasible point to a vertex of its smallest face.

The superbasic columns, those strictly inside their bounds, are dependent unless the point is a
vertex. Each step follows the circuit of one of them with a basis, until some column meets a bound
and stays there. The steps are taken in doubles. The vertex is then solved exactly, and repaired by
simplex pivots if need be.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask, filled, is_finite
from lpx.core.basis import BASIC, LOWER, NEAREST_ZERO, UPPER, Statuses
from lpx.core.vector import Vector
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.rational.dixon import Singular
from lpx.solver.linalg.rounding import log2_sizes
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run, Step
from lpx.solver.simplex.exact_basis import ExactBasis
from lpx.solver.simplex.floating import FloatingSimplex
from lpx.solver.simplex.floating_lp import FloatingLP
from lpx.solver.simplex.point import Point
from lpx.solver.simplex.simplex import Simplex
from lpx.solver.simplex.vertex import Vertex
from lpx.solver.transforms.computational_form import ComputationalForm

# As weights in the choice of a basis, distances count only within this many bits of the median.
_WEIGHT_BITS = 8


class FeasiblePoint(Point):
    """A point within its bounds, with its columns classed as crossover needs them."""

    @classmethod
    def in_lp(cls, lp: PreparedLP, x: Vector) -> FeasiblePoint:
        return cls.of(replace(lp.computational_form, nonbasic_on_bounds=True), x)

    @cached_property
    def free(self) -> Mask:
        return ~is_finite(self.form.lower) & ~is_finite(self.form.upper)

    @cached_property
    def inside(self) -> Mask:
        """The columns that have a bound and are not on one."""
        return ~(self.at_lower | self.at_upper | self.free)

    @cached_property
    def must_be_basic(self) -> Mask:
        """The columns inside their bounds, and the free ones that are not zero."""
        columns: Mask = self.inside | (self.free & (self.x.signs() != 0))
        return columns

    @cached_property
    def log2_slacks(self) -> tuple[Floats, Floats]:
        """The scaled distances to the lower and to the upper bound."""
        exponent = self.form.matrix.column_exponent
        return log2_sizes(self.below) - exponent, log2_sizes(self.above) - exponent

    @cached_property
    def log2_median_slack(self) -> int:
        """The median distance of the columns inside from their nearer bounds."""
        slacks = np.minimum(*self.log2_slacks)[self.inside]
        return int(np.sort(slacks)[len(slacks) // 2]) if len(slacks) else 0

    @property
    def nearer_bounds(self) -> Statuses:
        down, up = self.log2_slacks
        return np.where(self.free, NEAREST_ZERO, np.where(down <= up, LOWER, UPPER)).astype(np.int8)

    def spanning_basis(self) -> LUFactorisation:
        """A basis of the columns off their bounds. Free ones come first, as they meet no bound."""
        matrix, columns = self.form.matrix.modular, np.flatnonzero(self.inside | self.free)
        if self.free.any() and len(columns) <= matrix.exact.rows:
            # Among independent columns no order matters, and slacks first keep the factors sparse.
            (lu := LUFactorisation(matrix)).extend(columns)
            if lu.rank == len(columns):
                return lu
        lu = LUFactorisation(matrix)
        lu.extend(np.flatnonzero(self.free & self.must_be_basic))
        lu.extend(np.flatnonzero(self.free & ~self.must_be_basic))
        weights = np.minimum(*self.log2_slacks)[self.inside] - self.log2_median_slack
        lu.extend(np.flatnonzero(self.inside), weights.clip(-_WEIGHT_BITS, _WEIGHT_BITS))
        return lu

    def is_basic_in(self, columns: Indices) -> bool:
        """Whether the point is the basic solution of a basis that holds these columns."""
        return bool(self.must_be_basic[columns].sum() == self.must_be_basic.sum())


def cleanup_simplex(basis: ExactBasis, run: Run) -> Simplex:
    """The simplex method that repairs a basis on which the doubles went wrong."""
    return Simplex(basis, partial(run.record, Step("pivot", note="mends the basis of a vertex")))


Cleanup = Callable[[ExactBasis, Run], Simplex]


def push_to_vertex(
    start: FeasiblePoint, run: Run, cleanup: Cleanup = cleanup_simplex
) -> tuple[FeasiblePoint, LUFactorisation]:
    """A vertex on every bound that the start is on, and a basis of the columns off theirs."""
    lu = start.spanning_basis()
    if start.is_basic_in(lu.columns):
        return start, lu
    vertex = _exact_vertex(start, _push_in_doubles(start, lu.columns, run), run, cleanup)
    lu = LUFactorisation(start.form.matrix.modular)
    lu.extend(np.flatnonzero(vertex.must_be_basic))
    lu.extend(np.flatnonzero(vertex.free & ~vertex.must_be_basic))
    return vertex, lu


def _push_in_doubles(start: FeasiblePoint, basic: Indices, run: Run) -> ExactBasis:
    """Move each superbasic column to its nearer bound, or into the basis."""
    matrix, status = start.form.matrix, start.nearer_bounds
    status[basic] = BASIC
    lp = FloatingLP.around(start, -start.log2_median_slack, cost=np.zeros(len(status)))
    moving = start.inside | start.free
    lp = replace(lp, lower=np.where(moving, lp.lower, 0.0), upper=np.where(moving, lp.upper, 0.0))
    record = partial(run.record, Step("circuit", note="towards a vertex"))
    simplex = FloatingSimplex(matrix, status, lp, record)
    simplex.solve()
    return ExactBasis(matrix, simplex.status)


def _exact_vertex(
    start: FeasiblePoint, basis: ExactBasis, run: Run, cleanup: Cleanup
) -> FeasiblePoint:
    face = _smallest_face(start)
    with suppress(Singular):
        vertex = FeasiblePoint(start.form, Vertex.at(face, basis).x)
        has_left = start.at_lower & ~vertex.at_lower | start.at_upper & ~vertex.at_upper
        if vertex.is_feasible and not has_left.any():
            return vertex
    solution = cleanup(basis, run).solve(face)
    assert solution.primal is not None
    return FeasiblePoint.of(start.form, solution.primal)


def _smallest_face(point: FeasiblePoint) -> ComputationalForm:
    """The LP without costs in which each column that is on a bound is fixed there."""
    form = point.form
    return replace(
        form,
        cost=filled(len(form.cost)),
        lower=np.where(point.at_upper, form.upper, form.lower),
        upper=np.where(point.at_lower, form.lower, form.upper),
    )
