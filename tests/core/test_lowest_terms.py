import random

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from lpx.core.lowest_terms import BATCH, lowest_terms


@pytest.mark.parametrize("count", [0, 1, BATCH, 3 * BATCH + 5])
def test_fractions_over_a_long_divisor_are_reduced_as_one_by_one(count):
    rng, long = random.Random(count), mpz(7) ** 900
    divisor = 2**9 * 3**4 * long * (long + 2)
    factors = rng.choices([1, -1, 6, 2**20, 49, long, -divisor], [9, 9, 9, 9, 9, 1, 1], k=count)
    dividends = [mpq(f * (rng.getrandbits(5000) + 1), rng.choice([1, 10, 11])) for f in factors]
    found = lowest_terms(np.array(dividends, dtype=object), divisor)
    assert [str(value) for value in found] == [str(value / divisor) for value in dividends]
