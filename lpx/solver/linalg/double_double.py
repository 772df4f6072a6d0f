"""Double-double arithmetic: 106 bits, as the unevaluated sum of two doubles.

Only vectors have this precision. A number that is computed from them, such as an inner product or
a maximum, is rounded to a double.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import DTypeLike, NDArray

from lpx.core.arrays import Floats, Indices, Rationals
from lpx.solver.linalg._double_double import add, divide, dot, multiply, row_sums, sparse_product
from lpx.solver.linalg.number_types import DOUBLE_DOUBLE_BITS, FloatMatrix, Operator, Real
from lpx.solver.linalg.rounding import from_doubles, to_doubles

Pairs = NDArray[np.complex128]


class DoubleDoubleVector(NDArrayOperatorsMixin):
    """A vector that mixes with doubles under NumPy's operators, and the functions listed below.

    `pairs` holds each number's high and low part as the real and imaginary part of a complex one.
    NumPy orders those by the real part first, so it can move, negate and compare them as they are.
    Any other function of NumPy raises `TypeError`, so that no digits are lost unnoticed.
    """

    __slots__ = ("pairs",)

    def __init__(self, pairs: Pairs) -> None:
        self.pairs = pairs

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, where: NDArray[Any] | slice) -> DoubleDoubleVector:
        return DoubleDoubleVector(self.pairs[where])

    def __setitem__(self, where: NDArray[Any] | slice, values: object) -> None:
        self.pairs[where] = _pairs(values)

    def max(self, initial: float) -> Real:
        return self.pairs.real.max(initial=initial)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        """The nearest doubles, but only if doubles are asked for."""
        if dtype is None or np.dtype(dtype) != float:
            raise TypeError("a double-double vector converts to doubles only, and not implicitly")
        return self.pairs.real.copy()

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or ufunc not in _UFUNCS:
            return NotImplemented
        result = _UFUNCS[ufunc](*map(_pairs, inputs))
        return DoubleDoubleVector(result) if result.dtype == complex else result

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        if options or function not in _FUNCTIONS:
            return NotImplemented
        return DoubleDoubleVector(_FUNCTIONS[function](*inputs))


def _pairs(values: object) -> Pairs:
    """A double-double vector, a vector of doubles or one double, as contiguous pairs."""
    if isinstance(values, DoubleDoubleVector):
        values = values.pairs
    return np.ascontiguousarray(values, dtype=complex)


def to_limbs(values: Any, limbs: int) -> Floats:
    """A vector of doubles or double-doubles as floating-point expansions, with a row for each."""
    expansions = np.zeros((len(values), limbs))
    expansions[:, :2] = _pairs(values).view(float).reshape(-1, 2)
    return expansions


def from_limbs(expansions: Floats) -> Any:
    """The sum of each row, in double-double. Leading limbs may cancel."""
    return DoubleDoubleVector(row_sums(expansions))


_COMPARISONS = np.less, np.less_equal, np.equal, np.not_equal, np.greater_equal, np.greater
_UFUNCS: dict[np.ufunc, Callable[..., Any]] = {
    np.add: add,
    np.subtract: lambda a, b: add(a, -b),
    np.multiply: multiply,
    np.divide: divide,
    np.matmul: lambda a, b: np.float64(dot(a, b)),
    np.absolute: lambda a: np.where(a.real < 0, -a, a),
    **{ufunc: ufunc for ufunc in (np.negative, np.minimum, np.maximum, *_COMPARISONS)},
}
_FUNCTIONS: dict[Callable[..., Any], Callable[..., Pairs]] = {
    np.where: lambda mask, a, b: np.where(mask, _pairs(a), _pairs(b)),
    np.clip: lambda a, least, most: np.minimum(np.maximum(_pairs(a), _pairs(least)), _pairs(most)),
    np.concatenate: lambda parts: np.concatenate([_pairs(part) for part in parts]),
}


@dataclass(frozen=True)
class DoubleDoubles:
    """The `NumberType` of `DoubleDoubleVector`, whose methods also take vectors of doubles.

    Vectors are typed `Any` here, since they stand in for NumPy's arrays but are none.
    """

    bits: int = DOUBLE_DOUBLE_BITS

    @property
    def one(self) -> Real:
        return np.float64(1)

    def rounded(self, values: Real) -> Real:
        return values

    def widened(self, values: Any) -> Any:
        return DoubleDoubleVector(_pairs(values))

    def from_exact(self, values: Rationals, exponent: Indices) -> Any:
        high, low = to_doubles(values, exponent), np.zeros(len(values))
        at = np.flatnonzero(np.isfinite(high) & (high != 0))
        low[at] = to_doubles(values[at] - from_doubles(high[at], -exponent[at]), exponent[at])
        return self.widened(high) + low

    def to_exact(self, values: Any, exponent: Indices) -> Rationals:
        pairs = _pairs(values)
        exact: Rationals = from_doubles(pairs.real, exponent) + from_doubles(pairs.imag, exponent)
        return exact

    def operator(self, matrix: FloatMatrix) -> Operator:
        return _DoubleDoubleOperator(matrix)


DOUBLE_DOUBLES = DoubleDoubles()


class _DoubleDoubleOperator:
    """The `Operator` of a sparse matrix in double-double."""

    def __init__(self, matrix: FloatMatrix) -> None:
        self._rows, self._columns = matrix.rows, len(matrix.start) - 1
        self._row, self._value = matrix.index, _pairs(matrix.value)
        self._column = np.repeat(np.arange(self._columns), np.diff(matrix.start))

    def times(self, x: Any) -> Any:
        return self._sums(self._rows, self._row, self._column, x, self._columns)

    def transposed_times(self, y: Any) -> Any:
        return self._sums(self._columns, self._column, self._row, y, self._rows)

    def _sums(self, size: int, to: Indices, at: Indices, x: Any, length: int) -> DoubleDoubleVector:
        if len(x) != length:
            raise ValueError("the vector does not fit the matrix")
        return DoubleDoubleVector(sparse_product(size, to, self._value, at, _pairs(x)))
