"""The right-hand side of a block, in the form that lifting takes: short multiples of few integers.

Most entries are short fractions, and a few carry the long denominators of earlier blocks. Over one
denominator all would be long, and each would have to be converted to base p.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from gmpy2 import divexact, lcm, mpz

from lpx.core.arrays import Indices, Rationals, clear_denominators, filled
from lpx.core.vector import Vector
from lpx.solver.linalg.pseudorandom import random_residues

# A numerator with up to this many bits more than its row's entries is short: one more coefficient.
_SHORT_RHS_BITS = 256
# Its denominator may be replaced by a multiple that is this much longer, and shared with others.
_SHARED_BITS = 32


@dataclass(frozen=True, eq=False)
class IntegerRhs:
    """A right-hand side whose entry i is coefficients[i] · numbers[source[i]] / denominator.

    Coefficients are short, and short entries share a few numbers. A number is a product of two
    positive integers, of which the second is the same for all entries that had the same divisor.
    `size_bits` estimates log₂ of the solution times the denominator.
    """

    coefficients: Rationals
    source: Indices
    numbers: list[tuple[mpz, mpz]]
    denominator: mpz
    size_bits: int

    @classmethod
    def of(cls, rhs: Vector, multipliers: Rationals, row_bits: Indices) -> IntegerRhs:
        """A nonzero rhs times the multipliers, which give each row integers of up to `row_bits`."""
        used = rhs.support()
        values, divisors = rhs.dividends[used] * multipliers[used], rhs.entry_divisors[used]
        tops, bottoms = clear_denominators(np.arange(len(used) + 1), values)
        shared = _shared_multiples(set(bottoms))
        multiples = np.fromiter(map(shared.get, bottoms), object, len(used))
        tops *= multiples // bottoms
        bits = bit_lengths(tops) - row_bits[used]
        # An entry's number is its long numerator, if it has one, over its multiple and its divisor.
        long_tops = np.where(bits > _SHORT_RHS_BITS, np.abs(tops), filled(len(used), mpz(1)))
        numbers: dict[tuple[mpz, mpz, mpz], int] = {}
        coefficients, source = filled(len(rhs), mpz(0)), np.zeros(len(rhs), np.int64)
        coefficients[used] = tops // long_tops
        keys = zip(long_tops, multiples, divisors, strict=True)
        source[used] = [numbers.setdefault(key, len(numbers)) for key in keys]
        multiple, divisor = lcm(*shared.values()), lcm(*set(divisors))
        cofactor = {own: divexact(divisor, own) for own in set(divisors)}
        pairs = [(top * (multiple // short), cofactor[long]) for top, short, long in numbers]
        number_bits = np.array([own.bit_length() + other.bit_length() for own, other in pairs])
        bits = bit_lengths(coefficients[used]) + number_bits[source[used]] - row_bits[used]
        return cls(coefficients, source, pairs, multiple * divisor, int(bits.max(initial=0)))

    def take(self, entries: Indices) -> IntegerRhs:
        return replace(self, coefficients=self.coefficients[entries], source=self.source[entries])

    def shortened(self) -> IntegerRhs:
        """The same with short random numbers, whose solution as a rule lacks no denominator."""
        words = random_residues(len(self.numbers), 1).tolist()
        numbers = [(mpz(word) + 1, mpz(1)) for word in words]
        return IntegerRhs(self.coefficients, self.source, numbers, mpz(1), _SHORT_RHS_BITS)


def _shared_multiples(denominators: set[mpz]) -> dict[mpz, mpz]:
    """A multiple of each denominator, which is not much longer and serves many of them."""
    groups: list[list[mpz]] = []
    common = mpz(1)
    for denominator in sorted(denominators):
        common = lcm(common, denominator)
        if not groups or common > groups[-1][0] << _SHARED_BITS:
            groups.append([])
            common = denominator
        groups[-1].append(denominator)
    multiples = [lcm(*group) for group in groups]
    return {d: multiple for group, multiple in zip(groups, multiples, strict=True) for d in group}


def bit_lengths(integers: Rationals) -> Indices:
    return np.fromiter(map(mpz.bit_length, integers), np.int64, len(integers))
