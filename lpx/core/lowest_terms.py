"""Fractions that share a long denominator, reduced with one long gcd for many of them.

gcd(nᵢ, D) divides G = gcd(n₁ ⋯ nₖ mod D, D), so it is gcd(nᵢ, G). As a rule G is short, and a
product modulo D costs a fraction of a gcd.
"""

import numpy as np
from gmpy2 import divexact, gcd, mpq, mpz

from lpx.core._objects import coprime_fractions
from lpx.core.arrays import Rationals

# So many fractions share a gcd. A larger batch saves little, and is more often spoilt by an entry
# that cancels much of D.
BATCH = 32
# Below this length, the gcd is quicker than the interpreter's work to avoid it.
_LONG_BITS = 2000


def lowest_terms(dividends: Rationals, divisor: mpz) -> Rationals:
    """The nonzero rationals `dividends`, each over the positive divisor."""
    if divisor.bit_length() < _LONG_BITS:
        return np.asarray(dividends / mpq(divisor))
    starts = range(0, len(dividends) + 1, BATCH)
    return np.concatenate([_batch(dividends[k : k + BATCH], divisor) for k in starts])


def _batch(dividends: Rationals, divisor: mpz) -> Rationals:
    tops, product = [mpz(value.numerator) for value in dividends], mpz(1)
    for top in tops:
        # An entry that cancels all of D, such as a bound, would make G all of D.
        product = product * (top % divisor or 1) % divisor
    shared = gcd(product, divisor)
    numerators, denominators = np.empty((2, len(tops)), object)
    for k, top in enumerate(tops):
        common = gcd(top, shared) if top % divisor else divisor
        numerators[k] = divexact(top, common)
        denominators[k] = divexact(divisor, common) * dividends[k].denominator
    return coprime_fractions(numerators, denominators)
