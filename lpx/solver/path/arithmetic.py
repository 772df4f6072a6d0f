"""What the path follower needs from its number type: a precision, and products.

Everything else that it does is NumPy arithmetic, which reads the same for arrays of doubles and
for object arrays of gmpy2 floats. The latter take their precision from gmpy2's current context.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import gmpy2
import numpy as np

from lpx.model import Indices
from lpx.solver.linalg._products import Product
from lpx.solver.path.state import Problem, Reals

# A double or a gmpy2 float.
Real = Any

DOUBLE_BITS = 53


class Operator(Protocol):
    def times(self, x: Reals) -> Reals: ...

    def transposed_times(self, y: Reals) -> Reals: ...


@dataclass(frozen=True)
class Arithmetic:
    one: Real
    bits: int

    @classmethod
    def of(cls, problem: Problem) -> "Arithmetic":
        if problem.cost.dtype == object:
            return cls(gmpy2.mpfr(1), gmpy2.get_context().precision)
        return cls(np.float64(1), DOUBLE_BITS)

    @property
    def epsilon(self) -> Real:
        return (self.one / 2) ** (self.bits - 1)

    def full(self, size: int, value: Real) -> Reals:
        return np.full(size, self.one * value)

    def operator(self, rows: int, start: Indices, index: Indices, value: Reals) -> Operator:
        """Products with a matrix in compressed columns."""
        return (_ObjectProduct if value.dtype == object else Product)(rows, start, index, value)


class _ObjectProduct:
    def __init__(self, rows: int, start: Indices, index: Indices, value: Reals) -> None:
        self._rows, self._columns = rows, len(start) - 1
        self._row, self._value = index, value
        self._column = np.repeat(np.arange(self._columns), np.diff(start))

    def times(self, x: Reals) -> Reals:
        return self._sums(self._rows, self._row, x[self._column])

    def transposed_times(self, y: Reals) -> Reals:
        return self._sums(self._columns, self._column, y[self._row])

    def _sums(self, size: int, at: Indices, factors: Reals) -> Reals:
        total = np.full(size, gmpy2.mpfr(0))
        np.add.at(total, at, self._value * factors)
        return total


def largest(values: Reals) -> Real:
    """The largest absolute value, or 0 if there is none."""
    return np.abs(values).max(initial=0)
