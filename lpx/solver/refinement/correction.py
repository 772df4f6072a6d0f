"""The correction LP of LP iterative refinement, after Gleixner, Steffy and Wolter.

The LP is shifted so that an exact, nearly optimal (x, y) is its origin, and is magnified until what
is wrong there has unit size. The trace calls such a round a `zoom`. The magnification comes from
the exact violation, so a violation of 1e-1000 costs one round. Whatever it makes huge is clipped:
far bounds come closer and large costs shrink, which keeps the near part of the LP as it is.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import Indices, Rationals, filled
from lpx.core.model import StandardForm
from lpx.core.vector import Vector
from lpx.solver.ipm.problem import Problem
from lpx.solver.ipm.state import Point
from lpx.solver.linalg.arithmetic import DOUBLE_PRECISION, Arithmetic
from lpx.solver.linalg.number_types import DOUBLE_BITS, NumberType, Reals
from lpx.solver.linalg.rational.vectors import shifted_bounds
from lpx.solver.refinement.face import ExactPoint
from lpx.solver.scaling.factors import Scaling

# Magnified bounds and costs are clipped to this size, per 53 bits of precision. The solution may
# lie so many times the violation away, which is within what doubles resolve.
_CLIP = 2.0**20
# When the dual is magnified, the primal magnification is cut by this many bits, so that x has room
# to move back by as much as the last round moved it.
_ROOM_BITS = 3
# A new origin is rounded this many bits below the unit of the magnified LP.
_ORIGIN_BITS = 70
# A magnified LP starts with each slack · dual at this, well above its unit violations.
_START_MU = 100.0
# A run has found its face if the violations left are this many bits below the unit.
_GAIN_BITS = 12


@dataclass(frozen=True, eq=False)
class CorrectionLP:
    """`form` with its origin at (x, y), in the scaling `base`, and magnified by so many bits."""

    form: StandardForm
    base: Scaling
    x: Rationals
    y: Rationals
    primal_bits: int = 0
    dual_bits: int = 0
    is_shifted: bool = False

    @classmethod
    def whole(cls, form: StandardForm, scaling: Scaling) -> CorrectionLP:
        """The scaled LP itself, which is the correction LP of the origin."""
        return cls(form, scaling, filled(form.matrix.columns), filled(form.matrix.rows))

    @property
    def scaling(self) -> Scaling:
        """The base scaling and the magnification together."""
        base = self.base
        return replace(base, primal=base.primal + self.primal_bits, dual=base.dual + self.dual_bits)

    @property
    def x_unit(self) -> Indices:
        """log₂ of the change in each of the form's x that is 1 in this LP."""
        return self.base.column - self.scaling.primal

    @property
    def y_unit(self) -> Indices:
        return self.base.row - self.scaling.dual

    @property
    def description(self) -> str:
        primal, dual = (round(bits * np.log10(2)) for bits in (self.primal_bits, self.dual_bits))
        return f"x magnified by 10^{primal}, y by 10^{dual}"

    def problem(self, arithmetic: Arithmetic = DOUBLE_PRECISION) -> Problem:
        """This LP in floating point."""
        form = self._shifted_form() if self.is_shifted else self.form
        problem = Problem.of(form, self.scaling, arithmetic)
        clip = _CLIP ** (arithmetic.bits / DOUBLE_BITS)
        if self.dual_bits > 0:
            problem = replace(problem, cost=np.clip(problem.cost, -clip, clip))
        if self.primal_bits > 0:
            # A column that is far from all its bounds gets two, or the barrier would push it away.
            lower, upper = problem.lower, problem.upper
            is_far = (lower < -clip) & (upper > clip)
            lower = np.where(is_far | (lower > -np.inf), np.maximum(lower, -clip), lower)
            upper = np.where(is_far | (upper < np.inf), np.minimum(upper, clip), upper)
            problem = replace(problem, lower=lower, upper=upper)
        return problem

    def start(self, problem: Problem) -> Point | None:
        """A centred interior point at the origin if this LP is magnified, and so nearly solved."""
        if self.primal_bits <= 0 and self.dual_bits <= 0:
            return None
        with problem.arithmetic.active():
            rounded = problem.arithmetic.low.rounded
            lower_slack = _starting_slack(-rounded(problem.lower), rounded(problem.cost))
            upper_slack = _starting_slack(rounded(problem.upper), -rounded(problem.cost))
            duals = _START_MU / lower_slack, _START_MU / upper_slack
            return Point(0 * problem.cost, 0 * problem.rhs, lower_slack, upper_slack, *duals)

    def exact_x(self, x: Reals, columns: Indices, numbers: NumberType) -> Rationals:
        """The form's exact values in some columns, for an x of this LP."""
        exact: Rationals = self.x[columns] + numbers.to_exact(x[columns], self.x_unit[columns])
        return exact

    def exact_y(self, y: Reals, rows: Indices, numbers: NumberType) -> Rationals:
        exact: Rationals = self.y[rows] + numbers.to_exact(y[rows], self.y_unit[rows])
        return exact

    def is_nearly_solved_by(self, point: ExactPoint) -> bool:
        """Whether the point's violations are far below the unit size of this LP."""
        return max(self._log2_violations(point)) < -_GAIN_BITS

    def around_point(self, point: ExactPoint, primal_first: bool) -> CorrectionLP:
        """The next correction LP, in which the point's primal or dual violation has unit size.

        Correcting a tiny reduced cost can move x far, and correcting a tiny infeasibility can move
        y far. So the two take turns: the dual is magnified until it is right, then the primal once.
        An unseen primal violation can keep the dual from coming right, and must then go first.
        """
        primal, dual = self._log2_violations(point)
        if dual == -np.inf or (primal_first and primal > -np.inf):
            return self._magnified(point.x, point.y, -round(primal), is_primal=True)
        return self._magnified(point.x, point.y, -round(dual), is_primal=False)

    def around(self, x: Vector, y: Vector, primal_bits: int, dual_bits: int) -> CorrectionLP:
        """The correction LP with its origin at (x, y), magnified by so many bits in all."""
        moved = replace(self, primal_bits=primal_bits, dual_bits=dual_bits, is_shifted=True)
        x_origin, y_origin = _rounded_origin(x, moved.x_unit), _rounded_origin(y, moved.y_unit)
        return replace(moved, x=x_origin, y=y_origin)

    def _magnified(self, x: Vector, y: Vector, bits: int, is_primal: bool) -> CorrectionLP:
        if is_primal:
            return self.around(x, y, self.primal_bits + bits, 0)
        return self.around(x, y, max(self.primal_bits - _ROOM_BITS, 0), self.dual_bits + bits)

    def _log2_violations(self, point: ExactPoint) -> tuple[float, float]:
        """The point's largest primal and dual violation, in this LP's scaling."""
        scaling = self.scaling
        equations = (point.log2_residuals + scaling.row + scaling.primal).max(initial=-np.inf)
        bounds = (point.log2_bound_violations - self.x_unit).max(initial=-np.inf)
        dual = (point.log2_dual_violations + scaling.column + scaling.dual).max(initial=-np.inf)
        return float(max(equations, bounds)), float(dual)

    def _shifted_form(self) -> StandardForm:
        form = self.form
        lower, upper = (
            shifted_bounds(b, Vector(self.x)).numerators for b in (form.lower, form.upper)
        )
        rhs = form.rhs - form.matrix.times(self.x)
        cost = form.cost - form.matrix.transposed_times(self.y)
        return StandardForm(form.matrix, rhs, cost, lower, upper)


def _starting_slack(distance: Reals, reduced_cost: Reals) -> Reals:
    """The slack of a bound: small if its reduced cost is large, else its distance, if not tiny."""
    least = _START_MU**0.5
    slack: Reals = np.where(
        reduced_cost > np.maximum(distance, least),
        _START_MU / np.maximum(reduced_cost, least),
        np.maximum(distance, least),
    )
    return slack


def _rounded_origin(vector: Vector, unit: Indices) -> Rationals:
    """The entries rounded down to multiples of a power of two far below 2^unit."""
    origin, divisors = filled(len(vector)), vector.entry_divisors
    for k in vector.support().tolist():
        grid, dividend = mpq(2) ** int(unit[k] - _ORIGIN_BITS), vector.dividends[k]
        # One division of integers, since a quotient of rationals would take a gcd of long numbers.
        above = dividend.numerator * grid.denominator
        origin[k] = above // (dividend.denominator * grid.numerator * divisors[k]) * grid
    return origin
