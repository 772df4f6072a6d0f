"""An exact vector: numerators over one common denominator."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from gmpy2 import lcm, mpq, mpz

from lpx.core._fractions import clear_denominators, distinct_denominators
from lpx.core.arrays import ZERO, Indices, Mask, Rationals, filled, is_finite

# A common denominator may have twice the bits of the largest one that it replaces, plus this many.
_SPARE_BITS = 512


@dataclass(frozen=True, eq=False)
class Vector:
    """The exact vector `numerators / denominator`, with a positive denominator.

    An optimum's entries share one denominator of many digits, and reducing each of them to lowest
    terms would cost more than the solve. `numerators` holds integers where a common denominator of
    reasonable size exists, and otherwise rationals.
    """

    numerators: Rationals
    denominator: mpz = mpz(1)  # noqa: RUF009 (an mpz is immutable)

    @classmethod
    def of(cls, values: Rationals, denominator: mpz = mpz(1)) -> Vector:  # noqa: B008
        """values / denominator, with integer numerators unless the lcm grows too large."""
        if set(map(type, values)) <= {mpz}:
            return cls(values, denominator)
        distinct, common = distinct_denominators(values), mpz(1)
        most_bits = _SPARE_BITS + 2 * max(distinct).bit_length()
        for factor in distinct:
            common = lcm(common, factor)
            if common.bit_length() > most_bits:
                return cls(values, denominator)
        integers, _ = clear_denominators(np.array([0, len(values)]), values)
        return cls(integers, denominator * common)

    def __len__(self) -> int:
        return len(self.numerators)

    def take(self, positions: Indices | Mask | slice) -> Vector:
        return Vector(self.numerators[positions], self.denominator)

    def minus(self, other: Vector) -> Vector:
        common = lcm(self.denominator, other.denominator)
        difference = self.over(common).numerators
        used = np.flatnonzero(other.numerators.astype(bool))
        difference[used] -= other.take(used).over(common).numerators
        return Vector(difference, common)

    def over(self, denominator: mpz) -> Vector:
        """A copy with the given denominator, a multiple of this one."""
        numerators = self.numerators.copy()
        if denominator != self.denominator:
            numerators[numerators.astype(bool)] *= denominator // self.denominator
        return Vector(numerators, denominator)

    def signs(self) -> Indices:
        signs = self.numerators.astype(bool).astype(np.int64)
        used = np.flatnonzero(signs)
        signs[used[self.numerators[used] < 0]] = -1
        return signs

    def compared(self, bounds: Rationals) -> Indices:
        """The sign of each entry minus its bound. A bound may be infinite."""
        finite = is_finite(bounds)
        signs = np.empty(len(self), dtype=np.int64)
        signs[~finite] = -np.sign(bounds[~finite].astype(float))
        signs[finite] = self.take(finite).minus(Vector.of(bounds[finite])).signs()
        return signs

    def dot(self, weights: Rationals) -> mpq:
        used = np.flatnonzero(weights.astype(bool) & self.numerators.astype(bool))
        factors = Vector.of(weights[used])
        total = np.dot(factors.numerators, self.numerators[used]) if len(used) else ZERO
        return mpq(total) / (self.denominator * factors.denominator)

    def reduced(self) -> Rationals:
        """The entries in lowest terms."""
        values, used = filled(len(self)), self.numerators.astype(bool)
        values[used] = self.numerators[used] / mpq(self.denominator)
        return values
