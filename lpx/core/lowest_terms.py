"""Fractions that share a long denominator, reduced with one long gcd for many of them.

gcd(nᵢ, D) divides G = gcd(n₁ ⋯ nₖ mod D, D), so it is gcd(nᵢ, G). As a rule G is short, and a
product modulo D costs a fraction of a gcd.
"""

from collections.abc import Iterator

import numpy as np
from gmpy2 import divexact, gcd, is_divisible, mpq, mpz

from lpx.core._objects import coprime_fractions
from lpx.core.arrays import Rationals

# So many fractions share a gcd, which then costs less than their products.
BATCH = 32
# Below this length, the gcd is quicker than the interpreter's work to avoid it.
_LONG_BITS = 2000


def lowest_terms(dividends: Rationals, divisor: mpz) -> Rationals:
    """The nonzero rationals `dividends`, each over the positive divisor."""
    if divisor.bit_length() < _LONG_BITS:
        return np.asarray(dividends / mpq(divisor))
    tops = [mpz(value.numerator) for value in dividends]
    numerators, denominators = np.empty((2, len(tops)), object)
    for k, common in enumerate(_gcds(tops, divisor)):
        numerators[k] = divexact(tops[k], common)
        denominators[k] = divexact(divisor, common) * dividends[k].denominator
    return coprime_fractions(numerators, denominators)


def _gcds(tops: list[mpz], divisor: mpz) -> Iterator[mpz]:
    """gcd(n, D) for each numerator n.

    An entry of short value cancels nearly all of D, and would make G long. It is known by being a
    multiple of `core`, which the earlier such entries have in common, and its own gcd is quick.
    """
    core = divisor
    for first in range(0, len(tops), BATCH):
        batch, product = tops[first : first + BATCH], mpz(1)
        is_short = [is_divisible(top, core) for top in batch]
        for top, is_left_out in zip(batch, is_short, strict=True):
            product = product if is_left_out else product * top % divisor
        shared = gcd(product, divisor)
        for top, is_left_out in zip(batch, is_short, strict=True):
            common = gcd(top, divisor if is_left_out else shared)
            if 2 * common.bit_length() > divisor.bit_length():
                core = gcd(core, common)
            yield common
