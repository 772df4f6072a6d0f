"""An exact vector, whose entries share their long denominators block by block."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import TypeVar

import numpy as np
from gmpy2 import lcm, mpq, mpz

from lpx.core._fractions import clear_denominators, distinct_denominators
from lpx.core._sums import Sums
from lpx.core.arrays import ONE, Indices, Mask, Rationals, filled, signs_of, support_of
from lpx.core.clock import checkpoint
from lpx.core.lowest_terms import BATCH, lowest_terms
from lpx.core.threads import in_parallel

T = TypeVar("T")
Positions = Indices | Mask | slice

# A common denominator may have twice the bits of the largest one that it replaces, plus this many.
_SPARE_BITS = 512
# A task of sparse sums covers about this many limbs, which take some milliseconds.
_LIMBS_PER_TASK = 2**21
# Enough entries to fill batches even if several blocks alternate.
_REDUCED_AT_ONCE = 16 * BATCH
_UNIT = mpz(1)


@dataclass(frozen=True, eq=False)
class Vector:
    """The exact vector `dividends / divisors`, with one positive divisor or one for each entry.

    The entries of a block of an optimum share a denominator of many digits, and reducing each of
    them to lowest terms would cost more than the solve. They hold one mpz object as their divisor.
    Operations are quick where objects are shared, and right for any divisors. A dividend is an
    integer or a rational, as a rule with a short denominator.

    `numerators / denominator` is the same vector over one common denominator, for methods that need
    that form. If there are several divisors, it makes every entry as long as all of them together.
    """

    dividends: Rationals
    divisors: mpz | Rationals = _UNIT

    @classmethod
    def of(cls, values: Rationals, denominator: mpz = _UNIT) -> Vector:
        """values / denominator, with integer numerators unless the lcm grows too large."""
        if set(map(type, values)) <= {mpz}:
            return cls(values, denominator)
        distinct, common = distinct_denominators(values), mpz(1)
        most_bits = _SPARE_BITS + 2 * max(distinct).bit_length()
        for factor in distinct:
            common = lcm(common, factor)
            if common.bit_length() > most_bits:
                return cls(values, denominator)
        integers, _ = clear_denominators(np.array([0, len(values)]), values)
        return cls(integers, denominator * common)

    @classmethod
    def from_blocks(cls, size: int, blocks: Iterable[tuple[Positions, Vector]]) -> Vector:
        """The vector that holds each block at its positions, and zero elsewhere.

        Where positions overlap, the later block counts. No number is copied.
        """
        dividends, divisors = filled(size, mpz(0)), filled(size, _UNIT)
        for positions, block in blocks:
            dividends[positions], divisors[positions] = block.dividends, block.entry_divisors
        return cls(dividends, divisors)

    @classmethod
    def joined(cls, *parts: Vector) -> Vector:
        """The concatenation."""
        dividends = np.concatenate([part.dividends for part in parts])
        return cls(dividends, np.concatenate([part.entry_divisors for part in parts]))

    def __len__(self) -> int:
        return len(self.dividends)

    def __getitem__(self, position: int) -> mpq:
        """One entry in lowest terms."""
        divisors = self.divisors
        divisor = divisors[position] if isinstance(divisors, np.ndarray) else divisors
        return self.dividends[position] / mpq(divisor)

    @property
    def has_blocks(self) -> bool:
        """Whether there is a divisor for each entry."""
        return isinstance(self.divisors, np.ndarray)

    @property
    def entry_divisors(self) -> Rationals:
        """The divisor of each entry."""
        divisors = self.divisors
        return divisors if isinstance(divisors, np.ndarray) else filled(len(self), divisors)

    @cached_property
    def denominator(self) -> mpz:
        """The lcm of the divisors."""
        if not isinstance(self.divisors, np.ndarray):
            return self.divisors
        return lcm(_UNIT, *sorted({id(d): d for d in self.divisors}.values()))

    @cached_property
    def numerators(self) -> Rationals:
        """The entries times `denominator`. Of several divisors, this is a copy, and read-only."""
        if not self.has_blocks:
            return self.dividends
        numerators = self.over(self.denominator).dividends
        numerators.flags.writeable = False
        return numerators

    def over(self, denominator: mpz) -> Vector:
        """A copy with one divisor, which must be a multiple of all the present ones."""
        numerators = self.dividends.copy()
        for positions, divisor in self._blocks():
            factor, rest = divmod(denominator, divisor)
            if rest:
                raise ValueError("a common denominator must be a multiple of each divisor")
            if factor != 1:
                numerators[positions] *= factor
        return Vector(numerators, denominator)

    def take(self, positions: Positions) -> Vector:
        divisors = self.entry_divisors[positions] if self.has_blocks else self.divisors
        return Vector(self.dividends[positions], divisors)

    def with_block(self, positions: Positions, block: Vector) -> Vector:
        """This vector with the entries at the positions replaced."""
        return Vector.from_blocks(len(self), [(slice(None), self), (positions, block)])

    def clipped(self, lower: Rationals, upper: Rationals) -> Vector:
        """The nearest vector within the bounds."""
        below, above = self.as_sums().compared(lower, upper)
        outside = (below < 0) | (above > 0)
        return self.with_block(outside, Vector(np.where(below < 0, lower, upper)[outside]))

    def negated(self) -> Vector:
        return Vector(-self.dividends, self.divisors)

    def divided(self, numbers: Rationals) -> Vector:
        """Each entry over its own short number."""
        size, each = len(self), np.arange(len(self))
        return self.subtracted_from(filled(size), each, each, filled(size, -ONE), numbers)

    def minus(self, other: Vector) -> Vector:
        """The difference. If each has one divisor, it has their lcm."""
        if self.has_blocks or other.has_blocks:
            size, each = len(self), np.arange(2 * len(self))
            signs = np.concatenate([filled(size, ONE), filled(size, -ONE)])
            both = Vector.joined(self, other)
            return both.sums(size, np.tile(each[:size], 2), each, signs).values()
        common = lcm(self.denominator, other.denominator)
        difference = self.over(common).dividends
        used = other.support()
        difference[used] -= other.take(used).over(common).dividends
        return Vector(difference, common)

    def support(self) -> Indices:
        """The positions of the nonzero entries."""
        return support_of(self.dividends)

    def signs(self) -> Indices:
        return signs_of(self.dividends)

    def compared(self, bounds: Rationals) -> Indices:
        """The sign of each entry minus its bound. A bound may be infinite."""
        return self.as_sums().compared(bounds)[0]

    def dot(self, weights: Rationals) -> mpq:
        if len(weights) != len(self):
            raise ValueError("each entry needs a weight")
        used = support_of(weights)
        return self.sums(1, np.zeros(len(used), np.int64), used, weights[used]).values()[0]

    def reduced(self) -> Rationals:
        """The entries in lowest terms."""
        values = filled(len(self))
        for positions, divisor in self._blocks():
            values[positions] = lowest_terms(self.dividends[positions], divisor)
        return values

    def nonzero_entries(self) -> Iterator[tuple[int, mpq]]:
        """Each nonzero entry's position and value in lowest terms, made a few at a time."""
        used = self.support()
        for first in range(0, len(used), _REDUCED_AT_ONCE):
            positions = used[first : first + _REDUCED_AT_ONCE]
            yield from zip(positions.tolist(), self.take(positions).reduced(), strict=True)

    def sums(self, size: int, target: Indices, source: Indices, weights: Rationals) -> SparseSums:
        """So many sums, in which weights[k] times entry source[k] is a term of sum target[k]."""
        return SparseSums(Sums(size, target, source, weights, self.dividends, self.entry_divisors))

    def subtracted_from(
        self,
        offsets: Rationals,
        target: Indices,
        source: Indices,
        weights: Rationals,
        pivots: Rationals | None = None,
    ) -> Vector:
        """Each of the offsets minus its sum, with terms as in `sums`; over its pivot, if given."""
        x = self.dividends, self.entry_divisors
        return SparseSums(Sums(len(offsets), target, source, weights, *x, offsets, pivots)).values()

    def as_sums(self) -> SparseSums:
        each = np.arange(len(self))
        return self.sums(len(self), each, each, filled(len(self), ONE))

    def _blocks(self) -> list[tuple[Indices, mpz]]:
        """The nonzero entries, grouped by the object that is their divisor."""
        used = self.support()
        if not isinstance(self.divisors, np.ndarray):
            return [(used, self.divisors)]
        identity = np.fromiter(map(id, self.divisors[used]), np.uint64, len(used))
        order = np.argsort(identity)
        groups = np.split(used[order], np.flatnonzero(np.diff(identity[order])) + 1)
        return [(group, self.divisors[group[0]]) for group in groups if len(group)]


@dataclass(frozen=True)
class SparseSums:
    """Sums of multiples of a vector's entries, such as A x, which are formed when asked for."""

    _sums: Sums

    def values(self) -> Vector:
        parts = [Vector(*part) for part in self._in_tasks(self._sums.values)]
        return parts[0] if len(parts) == 1 else Vector.joined(*parts)

    def __getitem__(self, position: int) -> mpq:
        """One sum in lowest terms."""
        return Vector(*self._sums.values(slice(position, position + 1)))[0]

    def compared(self, *bounds: Rationals) -> list[Indices]:
        """For each array of bounds, the sign of each sum minus its bound, which may be infinite.

        A thread holds only one sum at a time.
        """
        parts = self._in_tasks(lambda part: self._sums.compared(part, bounds))
        return list(parts[0] if len(parts) == 1 else np.hstack(parts))

    def signs(self) -> Indices:
        return self.compared(filled(len(self._sums.work)))[0]

    def _in_tasks(self, task: Callable[[slice], T]) -> list[T]:
        def run(part: slice) -> T:
            checkpoint()
            return task(part)

        if self._sums.total_work < _LIMBS_PER_TASK:
            return [task(slice(None))]
        work = self._sums.work
        cuts = np.flatnonzero(np.diff(np.cumsum(work) // _LIMBS_PER_TASK)) + 1
        ends = pairwise([0, *cuts.tolist(), len(work)])
        return in_parallel([partial(run, slice(*pair)) for pair in ends])
