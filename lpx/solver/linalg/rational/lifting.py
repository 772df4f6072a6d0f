"""Dixon's p-adic lifting of one irreducible block, for a few of its unknowns.

Each step yields one base-p digit of x. Rational reconstruction of a random combination of those
digits finds the denominator d. It is tried at intervals, so the cost follows the size of the answer
and not Hadamard's bound. If d is long, a second lifting, of d x, gives the numerators more cheaply
than multiplying by d would. Every d divides the determinant, so later solves with the block or its
transpose start at that second lifting, and find only a short missing factor.

Only the digits of the spikes are kept and converted: the other unknowns follow from them by
substitution. Nothing here is proven. The caller checks the equations.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np
from gmpy2 import divexact, gcd, mpz
from numpy.typing import NDArray

from lpx.core.arrays import Indices, clear_denominators
from lpx.core.clock import checkpoint
from lpx.core.progress import report_digits
from lpx.core.threads import in_parallel
from lpx.core.vector import Vector
from lpx.solver.linalg._rounding import residues
from lpx.solver.linalg.lu._triangular import inverses
from lpx.solver.linalg.lu.entries import Residues, grouped
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.pseudorandom import random_residues
from lpx.solver.linalg.rational._dixon import Lifter, Triangle, products
from lpx.solver.linalg.rational._radix import Radix
from lpx.solver.linalg.rational._reconstruction import reconstruct
from lpx.solver.linalg.rational._structure import tear
from lpx.solver.linalg.rational.integer_rhs import IntegerRhs, bit_lengths

# The prime lies just below 2⁶¹, so a base-p digit carries nearly 61 bits.
_DIGIT_BITS = 60.99
# A reconstructed fraction is trusted if it has this many bits fewer than the modulus, which is
# unlikely to happen by chance.
_MARGIN_BITS = 40
# Reconstruction is first tried at this many digits beyond the expected size of x. That excess then
# grows by this factor and as many digits again.
_FIRST_EXCESS = 4
_GROWTH = 1.2
# The spikes are first converted with this many digits to spare, for a factor that was missed.
_SPARE_DIGITS = 2
# An answer within this excess is short: it is not worth a second lifting, or a wait for another's.
_SHORT_EXCESS = 40
# Multiplying a spike by a denominator of w digits, modulo pᵏ, takes as long as about this many
# times k √w products of the lifting.
_MULTIPLICATION_WORK = 4
# The clock is read after so many products of the lifting, or digits of a radix conversion.
_PRODUCTS_AT_ONCE = 2**24
_DIGITS_AT_ONCE = 2**16

# The numerators of the spikes, and their denominator.
Candidate = tuple[list[mpz], mpz]
_Compressed = tuple[Indices, NDArray[np.int32], Residues]


@dataclass
class KnownDenominator:
    """The longest denominator yet found for a block. Whoever seeks the first one holds the lock."""

    value: mpz = field(default_factory=lambda: mpz(1))
    lock: threading.Lock = field(default_factory=threading.Lock)


class LiftedEquations:
    """The equations of a block, or of its transpose, prepared for lifting.

    After the `spikes`, equation `solving[k]` gives unknown `solved[k]`.
    """

    def __init__(self, lu: LUFactorisation, known: KnownDenominator, transposed: bool) -> None:
        block, self.prime, self._known = lu.matrix.exact, lu.matrix.prime, known
        self.size = block.rows
        equations, uses = (block, block.transposed) if transposed else (block.transposed, block)
        self.spikes, self.solving, self.solved = tear(
            equations.start, equations.index, uses.start, uses.index
        )
        self._order, unknowns = (lu.columns, lu.rows) if transposed else (lu.rows, lu.columns)
        equations, position = equations.take_columns(self._order), np.argsort(unknowns)
        integers, self._multipliers = clear_denominators(equations.start, equations.value)
        self._rows = equations.start, position[equations.index], integers
        self._row_bits = np.maximum.reduceat(bit_lengths(integers), equations.start[:-1])
        self._spike_positions = position[self.spikes]
        self._triangles = _triangles(lu, residues(self._multipliers, self.prime), transposed)

    def candidates(self, rhs: Vector) -> Iterator[Candidate]:
        """Likely values of the spikes, from more and more digits. The first is as a rule right.

        The right one comes in lowest terms but for the denominator of the right-hand side, so it
        does not depend on which solves went before.
        """
        integers = IntegerRhs.of(rhs.take(self._order), self._multipliers, self._row_bits)
        expansion = self._first_expansion(integers)
        while True:
            guess = expansion.guess()
            self._known.value = max(self._known.value, guess.denominator)
            if not expansion.keeps_digits:
                expansion = _Expansion(self, integers, guess.denominator, guess.numerator_bits)
                continue
            if found := expansion.spikes(guess):
                yield found[0], found[1] * integers.denominator
            expansion.lift()

    def lifter(self, rhs: IntegerRhs, factor: mpz) -> Lifter:
        """The lifting of x for the right-hand side times the factor."""
        times_factor = cache(factor.__mul__)
        numbers = [(own, times_factor(shared)) for own, shared in rhs.numbers]
        bits = max(own.bit_length() + shared.bit_length() for own, shared in numbers)
        digits = Radix(self.prime, _digits(bits)).digits(numbers)
        parts = rhs.coefficients, residues(rhs.coefficients, self.prime), rhs.source, digits
        weights = random_residues(len(self.spikes), 0) >> np.uint64(36)
        spikes = self._spike_positions
        return Lifter(self._triangles, self._rows, parts, spikes, weights, self.prime)

    def _first_expansion(self, rhs: IntegerRhs) -> _Expansion:
        """An expansion that starts from the known denominator, unless a short answer is nearer.

        The first denominator is sought with a short right-hand side.
        """
        known, short_bits = self._known, _SHORT_EXCESS * _DIGIT_BITS
        if not 0 < known.value.bit_length() - 1 <= rhs.size_bits + short_bits:
            probe = rhs if rhs.size_bits <= short_bits else rhs.shortened()
            expansion = _Expansion(self, probe, mpz(1))
            if guess := expansion.guess_within(_SHORT_EXCESS):
                return expansion if probe is rhs else _Expansion(self, rhs, guess.denominator)
            with known.lock:
                if known.value == 1:
                    known.value = expansion.guess().denominator
                    if probe is rhs:
                        return expansion
        return _Expansion(self, rhs, known.value)


def _triangles(
    lu: LUFactorisation, multipliers: Residues, transposed: bool
) -> tuple[Triangle, Triangle]:
    """The two solves with (L + D) D⁻¹ (D + U), or its transpose, after its rows are multiplied."""
    size, prime, inverse = lu.rank, lu.matrix.prime, lu.inverse_residue
    lower = lu.lower.start, lu.pivot_of_row[lu.lower.index].astype(np.int32), lu.lower.residue
    upper = lu.upper.start, lu.upper.index, lu.upper.residue

    def by_row(start: Indices, row: NDArray[np.int32], residue: Residues) -> _Compressed:
        order, row_start = grouped(row, size)
        column = np.repeat(np.arange(size, dtype=np.int32), np.diff(start))
        return row_start, column[order], residue[order]

    forward, backward = (upper, lower) if transposed else (by_row(*lower), by_row(*upper))
    unscaled = products(inverse, inverses(multipliers, prime), prime)
    return (
        Triangle(*forward, unscaled, inverse, prime, True),
        Triangle(*backward, np.ones(size, np.uint64), inverse, prime, False),
    )


@dataclass(frozen=True)
class _Guess:
    """The likely denominator of the spikes, and a likely bound on the bits of their numerators."""

    denominator: mpz
    numerator_bits: int


class _Expansion:
    """The base-p digits of `factor` · x, lifted as they are needed.

    The spikes' digits are given up once a second lifting promises to be cheaper than using them.
    In that second lifting the size of the result is known, as `size_bits`.
    """

    def __init__(
        self, equations: LiftedEquations, rhs: IntegerRhs, factor: mpz, size_bits: int = 0
    ) -> None:
        self._lifter, self._prime = equations.lifter(rhs, factor), equations.prime
        self._factor, self._spike_count = factor, len(equations.spikes)
        self._is_second = size_bits > 0
        self._size_bits = size_bits or rhs.size_bits + factor.bit_length()
        self._combined: Residues = np.empty(0, np.uint64)
        self._chunks: list[Residues] = []
        self._excess, self._spare_digits, self.keeps_digits = 0, _SPARE_DIGITS, True
        self.lift()

    def lift(self) -> None:
        """Lift some more digits, and try to reconstruct the combination of the spikes."""
        self._excess = int(self._excess * _GROWTH) + _FIRST_EXCESS
        if self._is_second_lifting_cheaper():
            self._chunks, self.keeps_digits = [], False
        count = _digits(self._size_bits) + self._excess
        while left := count - len(self._combined):
            checkpoint()
            steps = min(left, _PRODUCTS_AT_ONCE // self._lifter.work + 1)
            combined = np.empty(steps, np.uint64)
            self._chunks.append(np.empty((self._spike_count * self.keeps_digits, steps), np.uint64))
            self._lifter.lift(combined, self._chunks[-1])
            self._combined = np.concatenate([self._combined, combined])
            report_digits(int(len(self._combined) * math.log10(self._prime)))
        radix = Radix(self._prime, count)
        (value,) = radix.integers(self._combined[None], mpz(1))
        bits = (radix.modulus.bit_length() + self._size_bits) // 2
        self._guess = None
        if fraction := _trusted_fraction(value, radix.modulus, bits):
            numerator_bits = max(fraction[0].bit_length(), self._size_bits) + _MARGIN_BITS
            self._guess = _Guess(self._factor * fraction[1], numerator_bits)

    def guess_within(self, excess: float) -> _Guess | None:
        while self._guess is None and self._excess < excess:
            self.lift()
        return self._guess

    def guess(self) -> _Guess:
        while self._guess is None:
            self.lift()
        return self._guess

    def spikes(self, guess: _Guess) -> Candidate | None:
        """The spikes in lowest terms, or None if they show that the guess was wrong.

        A combination lacks a prime factor q of their denominator with a probability of 1/q.
        """
        count = min(_digits(guess.numerator_bits) + self._spare_digits, len(self._combined))
        self._spare_digits *= 2
        radix = Radix(self._prime, count)
        denominator, modulus = guess.denominator, radix.modulus
        size = _DIGITS_AT_ONCE // count + 1
        convert = partial(self._converted, radix, divexact(denominator, self._factor), size)
        parts = in_parallel([partial(convert, k) for k in range(0, self._spike_count, size)])
        numerators = [numerator for part in parts for numerator in part]
        trusted_bits = modulus.bit_length() - _MARGIN_BITS
        bits = min((trusted_bits + guess.numerator_bits) // 2, trusted_bits)
        while unsettled := next((n for n in numerators if n.bit_length() > bits), 0):
            fraction = _trusted_fraction(unsettled, modulus, bits)
            if fraction is None or (denominator * fraction[1]) // self._factor > modulus:
                return None
            half = modulus >> 1
            numerators = [(n * fraction[1] + half) % modulus - half for n in numerators]
            denominator *= fraction[1]
        common = gcd(denominator, *numerators)
        return [divexact(n, common) for n in numerators], divexact(denominator, common)

    def _converted(self, radix: Radix, factor: mpz, size: int, first: int) -> list[mpz]:
        checkpoint()
        digits = np.concatenate([chunk[first : first + size] for chunk in self._chunks], axis=1)
        return radix.integers(digits, factor)

    def _is_second_lifting_cheaper(self) -> bool:
        work = _MULTIPLICATION_WORK * self._spike_count * math.sqrt(self._excess / 2)
        return not self._is_second and self._excess > _SHORT_EXCESS and work > self._lifter.work


def _trusted_fraction(value: mpz, modulus: mpz, numerator_bits: int) -> tuple[mpz, mpz] | None:
    numerator, denominator = reconstruct(value, modulus, numerator_bits)
    bits = numerator.bit_length() + denominator.bit_length() + _MARGIN_BITS
    return (numerator, denominator) if bits <= modulus.bit_length() else None


def _digits(bits: int) -> int:
    """How many base-p digits hold a number of so many bits."""
    return int(bits / _DIGIT_BITS) + 1
