"""From a complementary end point to an exact proof: an optimum, Farkas multipliers or a ray.

The x of the nonbasic columns and the s of the basic ones are rounded to short decimals. They fix
all the rest, which is solved for exactly and then checked.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from lpx.core.arrays import ONE, Indices, Mask, Rationals, filled, rationals
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.basis_path.coordinates import Coordinates
from lpx.solver.basis_path.self_dual import EndPoint, Iterate
from lpx.solver.basis_path.tableau import Rows
from lpx.solver.basis_path.wide import Wide, common_unit
from lpx.solver.refinement.face import DIGITS, READABLE_COLUMNS, ExactPoint, Face, exact_point

# An x or s that stays must keep this share of its size, which rounding it cannot undo.
_LEAST_SHARE = 1e-3


@dataclass(frozen=True)
class Ray:
    """An improving ray. It proves the LP unbounded only if that is feasible."""

    direction: Vector


class Refuted(ArithmeticError):
    """Exact arithmetic contradicts the rounded rows, as when the prime divides a nonzero entry."""


@dataclass(frozen=True, eq=False)
class Finish:
    """Exact solves in the present basis of `rows`, for the form that they were made from."""

    form: StandardForm
    rows: Rows

    def from_dependence(self) -> Solution | Ray | None:
        """The proof that dependent rows or dependent free columns give, if any do."""
        for i in self.rows.inconsistent_rows():
            y = self._homogeneous(self._none, self._none, _unit(len(self.form.rhs), i)).y
            return self._farkas(_turned_towards(self.form.rhs, y))
        for j in self.rows.unbounded_columns():
            line = self._homogeneous(_unit(len(self._none), j), self._none).x
            return self._ray(_turned_towards(-self.form.cost, line))
        return None

    def from_end_point(self, iterate: Iterate, end: EndPoint, in_n: Mask) -> Solution | Ray | None:
        """The proof near an end point with x_N = 0 and s_B = 0, unless the rest has wrong signs."""
        # The sign of a negligible entry may be wrong, and one digit may be too few.
        with suppress(Refuted):
            if end.tau_vanishes and (found := self._from_one_line(iterate.lp)):
                return found
        if len(in_n) <= READABLE_COLUMNS:
            with suppress(Refuted):
                return self._rounded(iterate, end, in_n, digits=1)
        return self._rounded(iterate, end, in_n, DIGITS)

    def _from_one_line(self, lp: Coordinates) -> Solution | Ray | None:
        """The proof that one row or column of a tableau gives, which is the shortest kind."""
        pattern, sign, size = lp.pattern, lp.entries.sign, len(self._none)
        if not pattern.is_reduced:
            return None
        has_negative = np.bincount(pattern.row, sign < 0, len(pattern.basic)) > 0
        for j in self._columns[pattern.basic[(lp.rhs.sign < 0) & ~has_negative]]:
            return self._farkas(self._homogeneous(self._none, _unit(size, j)).y)
        has_positive = np.bincount(pattern.column, sign > 0, pattern.columns) > 0
        for j in self._columns[(lp.cost.sign < 0) & ~has_positive]:
            return self._ray(self._homogeneous(_unit(size, j), self._none).x)
        return None

    def _rounded(
        self, iterate: Iterate, end: EndPoint, in_n: Mask, digits: int
    ) -> Solution | Ray | None:
        least, x, s = _LEAST_SHARE * iterate.xi, end.x.doubles(), end.s.doubles()
        is_primal, is_dual = (x > least[:-1])[~in_n].all(), (s > least[:-1])[in_n].all()
        if end.tau_vanishes:
            # The two products sum to −κ, so one of them has the size of ξ.
            is_dual &= iterate.beta @ s < -least[-1]
            is_primal &= iterate.gamma @ x < -least[-1]
        if not (is_primal or is_dual if end.tau_vanishes else is_primal and is_dual):
            return None
        pattern = iterate.lp.pattern
        free_x, free_s = (
            pattern.nonbasic[~in_n[pattern.nonbasic]],
            pattern.basic[in_n[pattern.basic]],
        )
        values_x, values_s = end.x.shifted(iterate.log2_unit_x), end.s.shifted(iterate.log2_unit_s)
        # A ray or a Farkas proof may have any length, and one over a vanishing τ would be huge.
        unit_x = unit_s = iterate.point.log2_xi[-1]
        if end.tau_vanishes:
            unit_x, unit_s = common_unit(values_x[free_x]), common_unit(values_s[free_s])
        given_x = self._decimals(values_x.shifted(-unit_x), free_x, digits)
        given_s = self._decimals(values_s.shifted(-unit_s), free_s, digits)
        if not end.tau_vanishes:
            point = self._solved(self.form, given_x, given_s)
            return Solution("optimal", point.x, point.y)
        if is_dual:
            return self._farkas(self._homogeneous(self._none, given_s).y)
        return self._ray(self._homogeneous(given_x, self._none).x)

    @cached_property
    def _columns(self) -> Indices:
        """The form's column for each one of the coordinates."""
        return np.flatnonzero(~self.rows.is_free)

    @cached_property
    def _none(self) -> Rationals:
        return filled(len(self.form.cost))

    def _decimals(self, values: Wide, at: Indices, digits: int) -> Rationals:
        """A vector of the form with these positive values, each rounded to so many digits."""
        at = at[values.sign[at] > 0]
        log10 = values.log2[at] * np.log10(2)
        powers = np.floor(log10).astype(np.int64) - digits + 1
        integers = np.rint(10 ** (log10 - powers)).astype(np.int64).tolist()
        grid = {power: mpq(10) ** power for power in set(powers.tolist())}
        result = self._none.copy()
        result[self._columns[at]] = rationals(
            integer * grid[power] for integer, power in zip(integers, powers.tolist(), strict=True)
        )
        return result

    def _solved(
        self, form: StandardForm, x: Rationals, s: Rationals, y: Rationals | None = None
    ) -> ExactPoint:
        """The feasible x and y with the given nonbasic x, basic s, and y of dependent rows."""
        rows = np.flatnonzero(self.rows.basic >= 0)
        face = Face(rows, self.rows.basic[rows], x, filled(len(form.rhs)) if y is None else y)
        point = exact_point(replace(form, cost=form.cost - s), face)
        _confirm(point.is_optimal and not point.x.dividends[s.astype(bool)].any())
        return point

    def _homogeneous(self, x: Rationals, s: Rationals, y: Rationals | None = None) -> ExactPoint:
        form = replace(self.form, rhs=filled(len(self.form.rhs)), cost=self._none)
        return self._solved(form, x, s, y)

    def _farkas(self, y: Vector) -> Solution:
        _confirm(y.dot(self.form.rhs) > 0)
        return Solution("infeasible", dual=y)

    def _ray(self, direction: Vector) -> Ray:
        _confirm(direction.dot(self.form.cost) < 0)
        return Ray(direction)


def _unit(size: int, at: int) -> Rationals:
    vector = filled(size)
    vector[at] = ONE
    return vector


def _turned_towards(weights: Rationals, vector: Vector) -> Vector:
    """The vector or its negative, whichever has the greater product with the weights."""
    return vector if vector.dot(weights) > 0 else vector.negated()


def _confirm(fact: bool) -> None:
    if not fact:
        raise Refuted
