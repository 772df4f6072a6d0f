"""Dixon's p-adic lifting of one irreducible block, for a few of its unknowns.

A first lifting finds the denominator d. If d is long, a second lifting, of d x, gives the
numerators more cheaply than multiplying by d would. Every d divides the determinant, so later
solves with the block or its transpose start at that second lifting, and find only a short missing
factor. A thread that needs d while another seeks it joins in the search, with a second prime.

Only the digits of the spikes are kept and converted: the other unknowns follow from them by
substitution. Nothing here is proven. The caller checks the equations.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from lpx.core._sparse import grouped
from lpx.core.arrays import Indices, clear_denominators
from lpx.core.clock import LimitReached, checkpoint, stopped_when
from lpx.core.matrix import SparseMatrix
from lpx.core.vector import Vector
from lpx.solver.linalg._rounding import residues
from lpx.solver.linalg.lu._triangular import inverses
from lpx.solver.linalg.lu.entries import Residues
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix
from lpx.solver.linalg.pseudorandom import random_residues
from lpx.solver.linalg.rational._dixon import Lifter, Triangle, products
from lpx.solver.linalg.rational._radix import Radix
from lpx.solver.linalg.rational._structure import tear
from lpx.solver.linalg.rational.integer_rhs import IntegerRhs, bit_lengths
from lpx.solver.linalg.rational.p_adic import (
    DIGIT_BITS,
    SHORT_EXCESS,
    Candidate,
    Combination,
    Expansion,
    digits_for,
)

_Compressed = tuple[Indices, NDArray[np.int32], Residues]


def factorisations(block: SparseMatrix, below: int = 2**61) -> Iterator[LUFactorisation]:
    """The LU factors modulo one prime after another. An unlucky prime lowers their rank."""
    while True:
        lu = LUFactorisation(ModularMatrix.of(block, below=below), threshold=0.0)
        lu.extend(np.arange(block.columns))
        yield lu
        below = lu.matrix.prime


@dataclass(frozen=True, eq=False)
class Search:
    """A lifting in search of a denominator, and a way to begin the same one with another prime."""

    expansion: Expansion
    second_lifter: Callable[[], Lifter]


@dataclass
class KnownDenominator:
    """The longest denominator yet found for a block, and the running search for the first."""

    value: mpz = field(default_factory=lambda: mpz(1))
    _search: Search | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def seek(self, own: Search) -> bool:
        """Find the first denominator, unless there is one. True if it came from the own search."""
        with self._lock:
            if self.value != 1:
                return False
            search = self._search = self._search or own
        if search is not own:
            self._aid(search)
            return False
        try:
            self.value = own.expansion.guess().denominator
        finally:
            self._search = None
        return True

    def _aid(self, search: Search) -> None:
        """Supply another thread's search with digits, until it is over."""
        with suppress(LimitReached), stopped_when(lambda: self._search is not search):
            search.expansion.aid = combination = Combination(search.second_lifter())
            while True:
                combination.lift()
        checkpoint()


class LiftedEquations:
    """The equations of a block, or of its transpose, prepared for lifting.

    After the `spikes`, equation `solving[k]` gives unknown `solved[k]`.
    """

    def __init__(self, lu: LUFactorisation, known: KnownDenominator, transposed: bool) -> None:
        self._block, self._prime = lu.matrix.exact, lu.matrix.prime
        self._known, self._transposed, block = known, transposed, self._block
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
        self._triangles = _triangles(lu, residues(self._multipliers, self._prime), transposed)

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
                factor, size_bits = guess.denominator, guess.numerator_bits
                lifter = self._lifter(integers, factor)
                expansion = Expansion(lifter, factor, size_bits, is_second=True)
                continue
            if found := expansion.spikes(guess):
                yield found[0], found[1] * integers.denominator
            expansion.lift()

    def _first_expansion(self, rhs: IntegerRhs) -> Expansion:
        """An expansion that starts from the known denominator, unless a short answer is nearer.

        The first denominator is sought with a short right-hand side.
        """
        known, short_bits = self._known, SHORT_EXCESS * DIGIT_BITS
        if not 0 < known.value.bit_length() - 1 <= rhs.size_bits + short_bits:
            probe = rhs if rhs.size_bits <= short_bits else rhs.shortened()
            expansion = self._expansion(probe, mpz(1))
            if guess := expansion.guess_within(SHORT_EXCESS):
                return expansion if probe is rhs else self._expansion(rhs, guess.denominator)
            if known.seek(Search(expansion, partial(self._second_lifter, probe))) and probe is rhs:
                return expansion
        return self._expansion(rhs, known.value)

    def _expansion(self, rhs: IntegerRhs, factor: mpz) -> Expansion:
        size_bits = rhs.size_bits + factor.bit_length()
        return Expansion(self._lifter(rhs, factor), factor, size_bits)

    def _lifter(self, rhs: IntegerRhs, factor: mpz) -> Lifter:
        """The lifting of x for the right-hand side times the factor."""
        times_factor = cache(factor.__mul__)
        numbers = [(own, times_factor(shared)) for own, shared in rhs.numbers]
        bits = max(own.bit_length() + shared.bit_length() for own, shared in numbers)
        digits = Radix(self._prime, digits_for(bits)).digits(numbers)
        parts = rhs.coefficients, residues(rhs.coefficients, self._prime), rhs.source, digits
        weights = random_residues(len(self.spikes), 0) >> np.uint64(36)
        spikes = self._spike_positions
        return Lifter(self._triangles, self._rows, parts, spikes, weights, self._prime)

    def _second_lifter(self, rhs: IntegerRhs) -> Lifter:
        """The lifting of the same x with a smaller prime, whose pivots may be in another order."""
        lu = next(lu for lu in factorisations(self._block, self._prime) if lu.rank == self.size)
        second = LiftedEquations(lu, self._known, self._transposed)
        return second._lifter(rhs.take(np.argsort(self._order)[second._order]), mpz(1))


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
