"""Vectors of doubles with a wide exponent, held as signs and logarithms.

A logarithm of size L leaves a relative error of L·2⁻⁵³, which no Newton step notices.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask

# Numbers are raised to at least 2^-this when they become doubles. That is nothing beside 1, and it
# keeps their products clear of subnormal numbers, which are slow.
_NEGLIGIBLE_BITS = 120.0


@dataclass(frozen=True, eq=False)
class Wide:
    """The vector sign · 2^log2. A zero has the sign 0 and the logarithm -inf."""

    sign: Floats
    log2: Floats

    @classmethod
    def of(cls, values: Floats, log2_unit: float = 0) -> Wide:
        with np.errstate(divide="ignore"):
            return cls(np.sign(values), np.log2(np.abs(values)) + log2_unit)

    @classmethod
    def zeros(cls, size: int) -> Wide:
        return cls(np.zeros(size), np.full(size, -np.inf))

    def __getitem__(self, at: Indices | Mask) -> Wide:
        return Wide(self.sign[at], self.log2[at])

    def __setitem__(self, at: Indices | Mask, values: Wide) -> None:
        self.sign[at], self.log2[at] = values.sign, values.log2

    def __neg__(self) -> Wide:
        return Wide(-self.sign, self.log2)

    def __mul__(self, other: Wide) -> Wide:
        return Wide(self.sign * other.sign, self.log2 + other.log2)

    def __add__(self, other: Wide) -> Wide:
        unit = np.nan_to_num(np.maximum(self.log2, other.log2), neginf=0)
        return Wide.of(self.shifted(-unit).doubles() + other.shifted(-unit).doubles()).shifted(unit)

    def __sub__(self, other: Wide) -> Wide:
        return self + -other

    def shifted(self, bits: Floats | float) -> Wide:
        """The vector times 2^bits."""
        return Wide(self.sign, self.log2 + bits)

    def sums(self, group: Indices, groups: int) -> Wide:
        """The sum of each group of entries, accurate relative to the largest entry of all."""
        unit = common_unit(self)
        return Wide.of(
            np.bincount(group, self.shifted(-unit).doubles(), groups).astype(float), unit
        )

    @property
    def log2_largest(self) -> float:
        return float(self.log2.max(initial=-np.inf))

    def doubles(self) -> Floats:
        """The entries to within an absolute error that is negligible beside 1. Zeros stay zero."""
        return self.sign * np.exp2(np.maximum(self.log2, -_NEGLIGIBLE_BITS))


def common_unit(*vectors: Wide) -> float:
    """log₂ of the largest entry, or 0 if all are zero."""
    largest = max(vector.log2_largest for vector in vectors)
    return largest if largest > -np.inf else 0.0
