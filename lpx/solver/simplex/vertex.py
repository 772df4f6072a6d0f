"""A basic solution in exact arithmetic, the proof that it may hold, and the simplex pivot from it.

While a bound is violated the objective is that of phase 1, the sum of the scaled violations. After
that it is the LP's own. So an optimal basis proves infeasibility or optimality, as the case may be.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import ZERO, Indices, Rationals, filled
from lpx.core.basis import LOWER, UPPER
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.linalg.rational.vectors import shifted_bounds
from lpx.solver.linalg.rounding import from_doubles, log2_sizes
from lpx.solver.simplex.exact_basis import ExactBasis
from lpx.solver.simplex.point import Point
from lpx.solver.transforms.computational_form import ComputationalForm


@dataclass(frozen=True, eq=False)
class Vertex(Point):
    """The basic solution of a basis. Its dual part is computed on first use."""

    basis: ExactBasis

    @classmethod
    def at(cls, form: ComputationalForm, basis: ExactBasis) -> Vertex:
        """Raises `Singular` if the basis is singular."""
        values = form.nonbasic_values(basis.status)
        basic = basis.system.solve(form.rhs - form.matrix.exact.times(values))
        numerators = values * basic.denominator
        numerators[basis.basic] = basic.numerators
        return cls(form, Vector(numerators, basic.denominator), basis)

    @cached_property
    def violations(self) -> Vector:
        """By how much each column lies above (+) or below (-) its bounds."""
        signs = self.violation_signs
        nearest = np.where(signs > 0, self.above.numerators, self.below.numerators)
        return Vector(-np.where(signs != 0, nearest, ZERO), self.x.denominator)

    @cached_property
    def cost(self) -> Rationals:
        """The gradient of the objective in force."""
        if self.is_feasible:
            return self.form.cost
        return from_doubles(self.violation_signs.astype(float), -self.form.matrix.column_exponent)

    @cached_property
    def merit(self) -> tuple[mpq, mpq]:
        """The objectives of phases 1 and 2. No exact pivot increases this pair, in tuple order."""
        if self.is_feasible:
            return ZERO, self.x.dot(self.cost)
        return self.violations.dot(self.cost), ZERO

    @property
    def y(self) -> Vector:
        return self._duals[0]

    @property
    def reduced_costs(self) -> Vector:
        """Those of the objective in force."""
        return self._duals[1]

    @cached_property
    def improving(self) -> Indices:
        """The candidates to enter the basis."""
        return self.improving_for(self.reduced_costs)

    def improving_for(self, reduced_costs: Vector) -> Indices:
        """The columns that have room to move against the sign of their reduced cost."""
        used = np.flatnonzero(reduced_costs.numerators.astype(bool))
        is_rising = reduced_costs.numerators[used] < 0
        room = np.where(is_rising, self.above.numerators[used], self.below.numerators[used])
        return used.compress(room.astype(bool))

    def proof(self) -> Solution | None:
        """The optimum, or the proof of infeasibility, if this basis holds one."""
        if len(self.improving):
            return None
        if self.is_feasible:
            return Solution("optimal", primal=self.x, dual=self.y)
        return Solution("infeasible", dual=self.y)

    def dantzig_choice(self) -> int:
        """The improving column with the largest scaled reduced cost."""
        sizes = log2_sizes(self.reduced_costs.numerators[self.improving])
        exponent = self.form.matrix.column_exponent[self.improving]
        return int(self.improving[np.argmax(sizes + exponent)])

    def pivot(self, entering: int) -> Vertex | Solution:
        """Move an improving column until a bound is met; if none is, prove the LP unbounded.

        Ties in the ratio test go to the first column, as Bland's rule asks.
        """
        edge = self.basis.circuit(entering, rising=self.reduced_costs.numerators[entering] < 0)
        stops = []
        for j in np.flatnonzero(edge.numerators.astype(bool)).tolist():
            rate, violation = edge.numerators[j], self.violation_signs[j]
            sign = 1 if rate > 0 else -1
            side = UPPER if (violation or sign) > 0 else LOWER
            room = (self.above if side == UPPER else self.below).numerators[j]
            if violation != sign and not isinstance(room, float):
                stops.append((mpq(room) / rate, j, side))
        if not stops:
            return Solution("unbounded", primal=self.x, ray=edge)
        _, leaving, side = min(stops)
        return Vertex.at(self.form, self.basis.exchanged(entering, leaving, side))

    def dual_pivot(self) -> Vertex | Solution:
        """Put the most violated column on its bound; if none can enter, prove the LP infeasible.

        The ratio test is that of the dual simplex method, which keeps a basis dual feasible.
        """
        violated = np.flatnonzero(self.violation_signs)
        sizes = log2_sizes(self.violations.numerators[violated])
        leaving = int(violated[np.argmax(sizes - self.form.matrix.column_exponent[violated])])
        gradient = filled(len(self.x))
        gradient[leaving] = mpq(int(self.violation_signs[leaving]))
        y, rates = self.basis.duals(gradient)
        if not len(candidates := self.improving_for(rates)):
            return Solution("infeasible", dual=y)
        reduced = self.basis.duals(self.form.cost)[1].numerators
        entering = min(
            candidates.tolist(), key=lambda j: abs(mpq(reduced[j]) / rates.numerators[j])
        )
        side = UPPER if gradient[leaving] > 0 else LOWER
        return Vertex.at(self.form, self.basis.exchanged(entering, leaving, side))

    @cached_property
    def _duals(self) -> tuple[Vector, Vector]:
        return self.basis.duals(self.cost)

    def _shifted(self, bounds: Rationals) -> Vector:
        """Over the denominator of x, so that the ratio test can compare the two sides."""
        return shifted_bounds(bounds, self.x)
