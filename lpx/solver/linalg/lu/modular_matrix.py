"""An exact matrix as machine numbers: scaled doubles, and residues modulo a prime."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from gmpy2 import is_prime
from numpy.typing import NDArray

from lpx.core.arrays import Floats, Indices
from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg._rounding import residues, split
from lpx.solver.linalg.lu._column_products import add_columns, dot_columns
from lpx.solver.linalg.lu.entries import Residues
from lpx.solver.linalg.rounding import times_power_of_two

Numbers = TypeVar("Numbers", Floats, Residues)

# The kernels need primes within 2²⁰ of 2⁶¹. Those just below 2⁶¹, such as the Mersenne prime
# 2⁶¹ − 1, are left out, as the likeliest to turn up in a model's data.
_CANDIDATES = range(2**61 - 100_001, 2**61 - 2**20, -2)
# Doubles are kept within 2^±this, so that a product of three neither overflows nor vanishes.
EXPONENT_LIMIT = 330


def primes(below: int = 2**61) -> Iterator[int]:
    """The primes under `below` that the kernels can use, largest first."""
    return (p for p in _CANDIDATES if p < below and is_prime(p))


@dataclass(frozen=True, eq=False)
class ModularMatrix:
    """A matrix A three times over, with one pattern: exact, in doubles, and modulo a prime.

    `values` are the entries after rows and columns are scaled by powers of two. `residues` are
    those of A itself, unscaled.
    """

    exact: SparseMatrix
    values: Floats
    residues: Residues
    prime: int

    @classmethod
    def of(
        cls,
        matrix: SparseMatrix,
        row_exponent: Indices | None = None,
        column_exponent: Indices | None = None,
        below: int = 2**61,
    ) -> ModularMatrix:
        """The matrix modulo the first prime under `below` that divides no entry or denominator."""
        mantissa, exponent = split(matrix.value)
        if row_exponent is not None:
            exponent += row_exponent[matrix.index]
        if column_exponent is not None:
            exponent += column_exponent[matrix.column_of]
        values = times_power_of_two(mantissa, exponent.clip(-EXPONENT_LIMIT, EXPONENT_LIMIT))
        for prime in primes(below):
            try:
                reduced = residues(matrix.value, prime)
            except ZeroDivisionError:
                continue
            if reduced.all():
                return cls(matrix, values, reduced, prime)
        raise ArithmeticError("every available prime divides an entry of the matrix")

    def times(self, columns: Indices, x: Numbers) -> Numbers:
        """A[:, columns] x, in doubles or in residues as x is."""
        result = np.zeros(self.exact.rows, dtype=x.dtype)
        add_columns(result, *self._arrays(x), columns, x, self.prime)
        return result

    def transposed_times(self, columns: Indices, y: Numbers) -> Numbers:
        result = np.empty(len(columns), dtype=y.dtype)
        dot_columns(result, *self._arrays(y), columns, y, self.prime)
        return result

    def _arrays(self, like: NDArray[Any]) -> tuple[Indices, Indices, NDArray[Any]]:
        value = self.residues if like.dtype == np.uint64 else self.values
        return self.exact.start, self.exact.index, value
