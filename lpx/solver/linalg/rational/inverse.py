"""Exact solves with a small square matrix, through its inverse from FLINT.

Setting up Dixon's p-adic lifting takes milliseconds whatever the size, and exact pivoting on a
small model solves with thousands of bases. Their inverses are much cheaper, and need no prime.
"""

import numpy as np
from flint import fmpz_mat
from gmpy2 import gcd, mpz

from lpx.core.arrays import Rationals, clear_denominators
from lpx.core.matrix import SparseMatrix
from lpx.core.vector import Vector
from lpx.solver.linalg.groups import group_maxima
from lpx.solver.linalg.rational.dixon import DixonSystem, Singular

# Up to this many rows, and this many bits in all its entries, the inverse is the cheaper method.
MOST_ROWS = 32
MOST_BITS = 2_000_000


def exact_system(square: SparseMatrix) -> "InverseSystem | DixonSystem":
    """The cheaper solver for this matrix. Raises `Singular` if it has no inverse."""
    if 0 < square.rows == square.columns <= MOST_ROWS:
        integers, multipliers = clear_denominators(square.start, square.value)
        bits = np.array([value.bit_length() for value in integers], dtype=float)
        most_bits = group_maxima(bits, square.column_of, square.columns, empty=0)
        if most_bits.sum() * square.rows**2 <= MOST_BITS:
            return InverseSystem(square, integers, multipliers)
    return DixonSystem(square)


class InverseSystem:
    """Exact solves with a square matrix and its transpose, by an explicit inverse.

    `integers` are the matrix's entries after each column is multiplied by its multiplier.
    """

    def __init__(self, square: SparseMatrix, integers: Rationals, multipliers: Rationals) -> None:
        table = fmpz_mat(square.rows, square.columns)
        entries = zip(square.index.tolist(), square.column_of.tolist(), integers, strict=True)
        for row, column, value in entries:
            table[row, column] = int(value)
        try:
            self._numerators, denominator = table.inv().numer_denom()
        except ZeroDivisionError:
            raise Singular from None
        self._denominator, self._multipliers = mpz(int(denominator)), multipliers

    def solve(self, rhs: Rationals) -> Vector:
        x = self._product(self._numerators, rhs)
        return _in_lowest_terms(x.numerators * self._multipliers, x.denominator)

    def solve_transposed(self, rhs: Rationals) -> Vector:
        y = self._product(self._numerators.transpose(), rhs * self._multipliers)
        return _in_lowest_terms(y.numerators, y.denominator)

    def _product(self, numerators: fmpz_mat, rhs: Rationals) -> Vector:
        integers, (common,) = clear_denominators(np.array([0, len(rhs)]), rhs)
        product = numerators * fmpz_mat(len(rhs), 1, [int(value) for value in integers])
        entries = np.array([mpz(int(value)) for value in product.entries()], dtype=object)
        return Vector(entries, self._denominator * common)


def _in_lowest_terms(integers: Rationals, denominator: mpz) -> Vector:
    divisor = gcd(denominator, *integers)
    return Vector(integers // divisor, denominator // divisor)
