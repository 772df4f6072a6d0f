"""The finite bounds of an LP, its *sides*, as the paper's coordinates.

The paper has A x = b and x ≥ 0. Here the slack of each finite bound is one such coordinate: a boxed
column has two, and a free one none. Circuits are the same in both views. Fixed columns have no
coordinate and never move.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpz

from lpx.core.arrays import INFINITY, Indices, Mask, Rationals, filled, is_finite
from lpx.core.model import StandardForm
from lpx.core.vector import Vector


@dataclass(frozen=True, eq=False)
class Sides:
    """Coordinate i is sign[i] · (x[column[i]] − bound[i])."""

    column: Indices
    sign: Indices
    bound: Vector
    fixed: Mask

    @classmethod
    def of(cls, form: StandardForm) -> Sides:
        fixed = np.asarray(form.lower == form.upper, dtype=bool)
        low, high = (np.flatnonzero(is_finite(b) & ~fixed) for b in (form.lower, form.upper))
        sign = np.repeat([1, -1], [len(low), len(high)])
        bound = np.concatenate([form.lower[low], form.upper[high]])
        return cls(np.concatenate([low, high]), sign, Vector.of(bound), fixed)

    def __len__(self) -> int:
        return len(self.column)

    def of_point(self, x: Vector) -> Vector:
        return self._signed(x.take(self.column).minus(self.bound))

    def of_direction(self, z: Vector) -> Vector:
        return self._signed(z.take(self.column))

    def of_reduced_costs(self, s: Vector) -> Vector:
        """The dual slacks: positive reduced costs go to lower bounds, negative ones to upper."""
        signed = self.of_direction(s)
        return Vector(np.maximum(signed.dividends, mpz(0)), signed.divisors)

    def unit(self, side: int) -> Rationals:
        """The paper's eᵢ by column: the cost vector that gives coordinate i, up to a constant."""
        costs = filled(len(self.fixed))
        costs[self.column[side]] += int(self.sign[side])
        return costs

    def weights(self, v: Rationals, w: Rationals) -> tuple[Rationals, Rationals]:
        """From weights on the rise and the fall of each coordinate, to those of each column."""
        is_lower = self.sign > 0
        return self._summed(np.where(is_lower, v, w)), self._summed(np.where(is_lower, w, v))

    def _signed(self, fresh: Vector) -> Vector:
        """Negate the entries of the upper bounds, in place."""
        fresh.dividends[self.sign < 0] *= -1
        return fresh

    def _summed(self, weights: Rationals) -> Rationals:
        total, used = filled(len(self.fixed)), weights.astype(bool)
        finite = is_finite(weights)
        np.add.at(total, self.column[used & finite], weights[used & finite])
        total[self.column[~finite]] = INFINITY
        total[self.fixed] = INFINITY
        return total
