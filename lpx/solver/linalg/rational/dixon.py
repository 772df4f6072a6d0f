"""Exact solutions of sparse square systems by Dixon's p-adic lifting.

The matrix is factorised once modulo a prime p, and each lifting step yields one base-p digit of x.
Rational reconstruction finds the denominator of x from those digits. It is tried at intervals and
the lifting stops at the first proven success, so the cost follows the size of the answer and not
Hadamard's bound.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gmpy2 import mpz

from lpx.core.arrays import Indices, Rationals, clear_denominators, filled, other_indices
from lpx.core.clock import checkpoint
from lpx.core.matrix import SparseMatrix
from lpx.core.vector import Vector
from lpx.solver.linalg._rounding import residues
from lpx.solver.linalg.lu._triangular import inverses
from lpx.solver.linalg.lu.entries import Residues, grouped
from lpx.solver.linalg.lu.factorisation import Factor, LUFactorisation
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix
from lpx.solver.linalg.pseudorandom import random_residues
from lpx.solver.linalg.rational._dixon import DigitRows, Lifter, Triangle, combine, products
from lpx.solver.linalg.rational._reconstruction import Radix, reconstruct

# The prime lies between 2⁶⁰ and 2⁶¹, so a base-p digit carries at least this many bits.
_DIGIT_BITS = 60
# A reconstructed fraction is trusted if it has this many bits fewer than the modulus, which is
# unlikely to happen by chance.
_MARGIN_BITS = 40
# Rational reconstruction is first tried at this many digits, which then grow by this factor.
_FIRST_TRY = 3
_GROWTH = 1.2
# The denominator of x is read from this many random combinations of its entries. Each of them lacks
# a prime factor q of that denominator with a probability of about 1/q.
_SUMS = 5


class Singular(ArithmeticError):
    """The matrix has no inverse."""


class DixonSystem:
    """Exact solves with a square matrix and its transpose. A singular one raises `Singular`.

    Every solution returned is proven. A prime that divides the determinant is replaced by another.
    """

    def __init__(self, square: SparseMatrix) -> None:
        self._square = square
        below = 2**61
        while True:
            self._lu = LUFactorisation(ModularMatrix.of(square, below=below), threshold=0.0)
            self._lu.extend(np.arange(square.columns))
            if self._lu.rank == square.rows == square.columns:
                return
            if square.rows != square.columns or _is_truly_singular(self._lu, square):
                raise Singular("the matrix is singular")
            below = self._lu.matrix.prime

    def solve(self, rhs: Rationals) -> Vector:
        return self._direct.solve(rhs)

    def solve_transposed(self, rhs: Rationals) -> Vector:
        return self._transposed.solve(rhs)

    @cached_property
    def _direct(self) -> _Equations:
        lu = self._lu
        lower = _by_row(lu.lower, lu.pivot_of_row[lu.lower.index])
        upper = _by_row(lu.upper, lu.upper.index)
        return _Equations.of(self._square.transposed, lu.rows, lu.columns, lower, upper, lu)

    @cached_property
    def _transposed(self) -> _Equations:
        lu = self._lu
        lower = lu.lower
        upper = Factor(
            lower.start, lu.pivot_of_row[lower.index].astype("i4"), lower.value, lower.residue
        )
        return _Equations.of(self._square, lu.columns, lu.rows, lu.upper, upper, lu)


def _is_truly_singular(lu: LUFactorisation, matrix: SparseMatrix) -> bool:
    """Whether the first column that is dependent modulo the prime is so over the rationals too."""
    other = other_indices(matrix.columns, lu.columns)[:1]
    column, spanning = (
        matrix.take_columns(other).to_dense()[:, 0],
        matrix.take_columns(lu.columns),
    )
    x = DixonSystem(spanning.take_rows(lu.rows)).solve(column[lu.rows])
    return not spanning.product(x).minus(Vector.of(column)).numerators.any()


def _by_row(factor: Factor, row: np.ndarray) -> Factor:
    """The factor's residues in compressed rows, given the row of each entry."""
    count = len(factor.start) - 1
    order, start = grouped(row, count)
    column = np.repeat(np.arange(count, dtype=np.int32), np.diff(factor.start))
    return Factor(start, column[order], factor.value[:0], factor.residue[order])


@dataclass(frozen=True, eq=False)
class _Equations:
    """A system prepared for p-adic lifting: in pivot order, and scaled to integer equations.

    `triangles` are the LU factors modulo p. With A = Σ Aₜ pᵗ, `digits` holds A₀ and then the other
    Aₜ, and `depth` is the largest t.
    """

    order: Indices
    position_of_unknown: Indices
    multipliers: Rationals
    triangles: tuple[Triangle, Triangle]
    digits: tuple[DigitRows, DigitRows]
    depth: int
    prime: int

    @classmethod
    def of(
        cls,
        equations: SparseMatrix,
        order: Indices,
        unknowns: Indices,
        lower: Factor,
        upper: Factor,
        lu: LUFactorisation,
    ) -> _Equations:
        """Prepare the system whose matrix is the transpose of `equations`.

        With its rows in `order` and its columns as in `unknowns`, that matrix must equal
        (L + D) D⁻¹ (D + U) modulo p, where `lower` and `upper` hold L and U by rows.
        """
        prime, size = lu.matrix.prime, len(order)
        equations = equations.take_columns(order)
        integers, multipliers = clear_denominators(equations.start, equations.value)
        position = np.argsort(unknowns)
        entry, level, digit = _signed_digits(integers, prime)
        row, offset = equations.column_of[entry], position[equations.index[entry]] - level * size

        def rows(chosen: Indices) -> DigitRows:
            by_row, start = grouped(row[chosen], size)
            return DigitRows(start, offset[chosen[by_row]], digit[chosen[by_row]])

        def scaled(factor: Factor, by: Residues) -> Residues:
            return products(factor.residue, np.repeat(by, np.diff(factor.start)), prime)

        multiplier, inverse = residues(multipliers, prime), lu.inverse_residue
        both = products(inverse, inverses(multiplier, prime), prime)
        forward = Triangle(lower.start, lower.index, scaled(lower, multiplier), both)
        backward = Triangle(upper.start, upper.index, scaled(upper, inverse), np.ones(size, "u8"))
        digits = rows(np.flatnonzero(level == 0)), rows(np.flatnonzero(level))
        depth = int(level.max(initial=0))
        return cls(order, position, multipliers, (forward, backward), digits, depth, prime)

    def solve(self, rhs: Rationals) -> Vector:
        size = len(self.order)
        used = np.flatnonzero(rhs[self.order].astype(bool))
        if not len(used):
            return Vector(filled(size))
        scaled = rhs[self.order[used]] * self.multipliers[used]
        integers, (common,) = clear_denominators(np.array([0, len(used)]), scaled)
        entry, level, digit = _signed_digits(integers, self.prime)
        rhs_digits = np.zeros((size, level.max() + 1), dtype=np.int64)
        rhs_digits[used[entry], level] = digit
        expansion, steps = _Expansion(self, rhs_digits, mpz(1)), _FIRST_TRY
        while (solution := expansion.solution(steps)) is None:
            steps = int(steps * _GROWTH) + 2
        return Vector(solution.numerators[self.position_of_unknown], solution.denominator * common)


def _signed_digits(integers: Rationals, prime: int) -> tuple[Indices, Indices, Indices]:
    """The nonzero base-p digits of integers: which integer, which power of p, and the digit."""
    is_single = np.abs(integers) < mpz(prime)
    single = np.flatnonzero(is_single)
    entries, levels, digits = [single], [np.zeros_like(single)], [integers[single].astype(np.int64)]
    entry = np.flatnonzero(~is_single)
    sign, rest = np.where(integers[entry] < 0, -1, 1), np.abs(integers[entry])
    while len(entry):
        checkpoint()
        entries.append(entry)
        levels.append(np.full(len(entry), len(levels) - 1))
        digits.append(sign * (rest % prime).astype(np.int64))
        rest = rest // prime
        left = rest.astype(bool)
        entry, sign, rest = entry[left], sign[left], rest[left]
    kept = np.flatnonzero(np.concatenate(digits))
    return np.concatenate(entries)[kept], np.concatenate(levels)[kept], np.concatenate(digits)[kept]


class _Expansion:
    """The base-p digits of the solution of A x = d b, computed as they are asked for."""

    def __init__(self, equations: _Equations, rhs: Indices, factor: mpz) -> None:
        self._equations, self._rhs = equations, rhs
        self._radix = Radix(equations.prime)
        _, level, digit = _signed_digits(filled(1, factor), equations.prime)
        factor_digits = np.zeros(level.max() + 1, dtype=np.uint64)
        factor_digits[level] = digit
        self._lifter = Lifter(
            *equations.triangles, *equations.digits, rhs, factor_digits, equations.prime
        )
        self._rows = np.zeros((equations.depth, len(rhs)), dtype=np.uint64)

    def first(self, count: int) -> Residues:
        """The lowest `count` digits of the solution, one row per power of p."""
        depth, (known, size) = self._equations.depth, self._rows.shape
        if depth + count > known:
            rows = np.empty((depth + count, size), dtype=np.uint64)
            rows[:known], self._rows = self._rows, rows
            self._lifter.fill(rows, known)
        return self._rows[depth : depth + count]

    def solution(self, steps: int) -> Vector | None:
        """The solution, or None if `steps` digits are too few to reconstruct its denominator d.

        A second p-adic lifting gives the numerators N = d x, more cheaply than multiplying each
        entry by d would. They satisfy A N ≡ d b modulo pᵏ, which is an equality once both sides are
        below pᵏ/2. That proves the solution.
        """
        guess = self._denominator(steps)
        if guess is None:
            return None
        denominator, numerator_bits = guess
        equations = self._equations
        row_sum_bits = (equations.depth + 1) * (_DIGIT_BITS + 1) + len(self._rhs).bit_length()
        rhs_bits = self._rhs.shape[1] * (_DIGIT_BITS + 1)
        needed = max(numerator_bits + row_sum_bits, denominator.bit_length() + rhs_bits) + 2
        multiple = self if denominator == 1 else _Expansion(equations, self._rhs, denominator)
        numerators = self._radix.signed_integers(multiple.first(needed // _DIGIT_BITS + 1))
        if max(max(numerators), -min(numerators)).bit_length() > numerator_bits:
            return None
        return Vector(np.fromiter(numerators, object, len(numerators)), denominator)

    def _denominator(self, steps: int) -> tuple[mpz, int] | None:
        """The likely denominator of x, and a likely bound on the bits of the numerators.

        Both come from rational reconstruction of random combinations of the entries of x.
        """
        digits, modulus, bits = self.first(steps), self._radix.power(steps), steps * _DIGIT_BITS
        denominator, numerator_bits = mpz(1), bits // 2
        for seed in range(_SUMS):
            weights = random_residues(digits.shape[1], steps * _SUMS + seed) >> np.uint64(40)
            total = self._radix.integer(combine(digits, weights, self._equations.prime))
            numerator, new_factor = reconstruct(total * denominator, modulus, numerator_bits)
            if numerator.bit_length() + new_factor.bit_length() + _MARGIN_BITS > bits:
                return None
            denominator *= new_factor
            numerator_bits = numerator.bit_length() + _MARGIN_BITS
        return denominator, numerator_bits
