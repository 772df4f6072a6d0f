"""The interface of the floating-point types that the solver computes in, and doubles behind it.

NumPy's operators read the same for arrays of doubles, for double-double vectors and for object
arrays of gmpy2 floats. A `NumberType` supplies the operations that do not, so that no caller has to
inspect an array's type.
"""

from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Indices, Rationals
from lpx.solver.linalg._products import Product
from lpx.solver.linalg.rounding import from_doubles, to_doubles

# A double or a gmpy2 float, and a vector of any number type.
Real = Any
Reals = NDArray[Any]

DOUBLE_BITS = 53
DOUBLE_DOUBLE_BITS = 2 * DOUBLE_BITS


@dataclass(frozen=True, eq=False)
class FloatMatrix:
    """A floating-point matrix in compressed columns, laid out like a `SparseMatrix`."""

    rows: int
    start: Indices
    index: Indices
    value: Reals

    def with_values(self, value: Reals) -> "FloatMatrix":
        return replace(self, value=value)


class Operator(Protocol):
    """Products with a matrix and with its transpose."""

    def times(self, x: Reals) -> Reals: ...

    def transposed_times(self, y: Reals) -> Reals: ...


class NumberType(Protocol):
    """A binary floating-point type with `bits` bits of precision."""

    @property
    def bits(self) -> int: ...

    @property
    def one(self) -> Real: ...

    def rounded(self, values: Real) -> Real:
        """A number or a vector, rounded to this type if it is of a more precise one."""

    def widened(self, values: Reals) -> Reals:
        """A vector of this type or of a less precise one, in this type."""

    def from_exact(self, values: Rationals, exponent: Indices) -> Reals:
        """values · 2^exponent, rounded to this type."""

    def to_exact(self, values: Reals, exponent: Indices) -> Rationals:
        """The exact values · 2^exponent, for finite values."""

    def operator(self, matrix: FloatMatrix) -> Operator: ...


@dataclass(frozen=True)
class Doubles:
    """IEEE double precision."""

    bits: int = DOUBLE_BITS

    @property
    def one(self) -> Real:
        return np.float64(1)

    def rounded(self, values: Real) -> Real:
        # Before NumPy 2.4, `np.float64` would make a scalar of an array with one entry.
        return np.asarray(values, dtype=np.float64)[()]

    def widened(self, values: Reals) -> Reals:
        return values

    def from_exact(self, values: Rationals, exponent: Indices) -> Reals:
        return to_doubles(values, exponent)

    def to_exact(self, values: Reals, exponent: Indices) -> Rationals:
        return from_doubles(values, exponent)

    def operator(self, matrix: FloatMatrix) -> Operator:
        return Product(matrix.rows, matrix.start, matrix.index, matrix.value)


DOUBLES = Doubles()


def infinity_norm(values: Reals) -> Real:
    """The largest absolute value, or 0 if there is none."""
    return np.abs(values).max(initial=0)
