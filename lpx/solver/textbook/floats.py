"""Vectors and matrices of gmpy2 floats, in the precision of the current gmpy2 context."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import gmpy2
import numpy as np
from gmpy2 import mpfr

from lpx.clock import checkpoint
from lpx.model import Floats, Indices, Mask, filled
from lpx.solver.path.state import Reals

# What rounding errors may grow to, in bits above the last place. It covers a few hundred columns.
NOISE_BITS = 40
# A round of refinement gains this many bits or more, on a matrix from a weighted basis.
_BITS_PER_ROUND = 32

rounded = np.frompyfunc(mpfr, 1, 1)
sqrt = np.frompyfunc(gmpy2.sqrt, 1, 1)
_frexp = np.frompyfunc(gmpy2.frexp, 1, 2)


def precision() -> int:
    return int(gmpy2.get_context().precision)


def noise() -> mpfr:
    """Below this, a number computed from numbers near 1 cannot be told from zero."""
    return gmpy2.exp2(NOISE_BITS - precision())


def zeros(size: int) -> Reals:
    return filled(size, mpfr(0))


def norm(vector: Reals) -> mpfr:
    return gmpy2.sqrt(vector @ vector)


def log2(positive: Reals) -> Floats:
    exponent, mantissa = _frexp(positive)
    logarithm: Floats = exponent.astype(float) + np.log2(mantissa.astype(float))
    return logarithm


def orthogonalize(vectors: Reals, measured: Mask, negligible: mpfr = 0) -> Reals:
    """Gram–Schmidt on the rows, by the inner product of their `measured` coordinates.

    The other coordinates are carried along. A row that measures no more than `negligible` counts as
    zero.
    """
    result = vectors.copy()
    for k, row in enumerate(result):
        checkpoint()
        square = row[measured] @ row[measured]
        if square > negligible**2:
            later = result[k + 1 :]
            later -= np.outer(later[:, measured] @ row[measured] / square, row)
    return result


def normalize(vectors: Reals, measured: Mask) -> Reals:
    """Each row over the length of its `measured` coordinates."""
    lengths = np.array([norm(row[measured]) for row in vectors], dtype=object)
    return np.asarray(vectors / lengths[:, None])


@dataclass(frozen=True, eq=False)
class Direction:
    """A direction in an iterate's own geometry: δ Δx/√μ and Δs/(δ √μ)."""

    x: Reals
    s: Reals


@dataclass(frozen=True, eq=False)
class Matrix:
    """A matrix M that holds `value[k]` at `row[k]`, `column[k]`."""

    shape: tuple[int, int]
    row: Indices
    column: Indices
    value: Reals

    def where(self, kept: Mask) -> Matrix:
        return Matrix(self.shape, self.row[kept], self.column[kept], self.value[kept])

    def to_dense(self) -> Reals:
        dense = np.full(self.shape, mpfr(0))
        dense[self.row, self.column] = self.value
        return dense

    def times(self, x: Reals) -> Reals:
        product = zeros(self.shape[0])
        np.add.at(product, self.row, self.value * x[self.column])
        return product

    def transposed_times(self, y: Reals) -> Reals:
        product = zeros(self.shape[1])
        np.add.at(product, self.column, self.value * y[self.row])
        return product

    def solve_normal(self, rhs: Reals) -> Reals:
        """The w with M Mᵀ w = rhs, on the rows of M that are not empty; elsewhere w is zero.

        Those rows must hold an identity and no large entry. Doubles then solve the system well, and
        refinement brings the other digits.
        """
        used, inverse = self._inverse
        w = zeros(self.shape[0])
        enough = max(map(abs, rhs[used]), default=0) * gmpy2.exp2(NOISE_BITS // 2 - precision())
        for done in range(0, precision() - NOISE_BITS, _BITS_PER_ROUND):
            checkpoint()
            residual = (rhs - self.times(self.transposed_times(w)) if done else rhs)[used]
            size = max(map(abs, residual), default=0)
            if size <= enough:
                break
            w[used] += size * (inverse @ (residual / size).astype(float)).astype(object)
        return w

    @cached_property
    def _inverse(self) -> tuple[Indices, Reals]:
        used, position = np.unique(self.row, return_inverse=True)
        doubles = np.zeros((len(used), self.shape[1]))
        doubles[position, self.column] = self.value
        return used, np.linalg.inv(doubles @ doubles.T)
