"""Any precision, in object arrays of gmpy2 floats. Each entry's operation is a Python call."""

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpfr, mpq

from lpx.core.arrays import Indices, Rationals, rationals
from lpx.solver.linalg.arithmetic import Arithmetic
from lpx.solver.linalg.number_types import DOUBLES, FloatMatrix, Operator, Real, Reals

# Up to this working precision, no ratio of a dual to its slack leaves the range of a double.
_MIXED_BITS = 384


def big_float_arithmetic(bits: int) -> Arithmetic:
    """So many bits as the working precision, and doubles as the low one if their range will do."""
    working = BigFloats(bits)
    return Arithmetic(working, DOUBLES if bits <= _MIXED_BITS else working)


@dataclass(frozen=True)
class BigFloats:
    """gmpy2 floats. Operations on them keep `bits` bits only inside `Arithmetic.active`."""

    bits: int

    @property
    def one(self) -> Real:
        return mpfr(1, self.bits)

    def rounded(self, values: Real) -> Real:
        return values

    def widened(self, values: Reals) -> Reals:
        return np.asarray(values * self.one)

    def from_exact(self, values: Rationals, exponent: Indices) -> Reals:
        pairs, two = zip(values.tolist(), exponent.tolist(), strict=True), mpfr(2)
        return np.array([mpfr(value, self.bits) * two**power for value, power in pairs], object)

    def to_exact(self, values: Reals, exponent: Indices) -> Rationals:
        pairs = zip(values.tolist(), exponent.tolist(), strict=True)
        return rationals(mpq(value) * mpq(2) ** power for value, power in pairs)

    def operator(self, matrix: FloatMatrix) -> Operator:
        return _BigFloatOperator(matrix)


class _BigFloatOperator:
    """The `Operator` of a sparse matrix of gmpy2 floats."""

    def __init__(self, matrix: FloatMatrix) -> None:
        self._rows, self._columns = matrix.rows, len(matrix.start) - 1
        self._row, self._value = matrix.index, matrix.value
        self._column = np.repeat(np.arange(self._columns), np.diff(matrix.start))

    def times(self, x: Reals) -> Reals:
        return self._sums(self._rows, self._row, x[self._column])

    def transposed_times(self, y: Reals) -> Reals:
        return self._sums(self._columns, self._column, y[self._row])

    def _sums(self, size: int, at: Indices, factors: Reals) -> Reals:
        total = np.full(size, mpfr(0))
        np.add.at(total, at, self._value * factors)
        return total
