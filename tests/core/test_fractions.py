import math
import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from lpx.core._fractions import clear_denominators, distinct_denominators
from lpx.core.vector import Vector


def random_rationals(rng):
    """Of every type, with shared objects, and with denominators that differ in one inner limb."""
    bottoms = [1, 2, 6, 2**64, 2**65, *(1 << 128 | k << 64 | 1 for k in range(9))]
    bottoms += range(1, rng.choice([2, 3000]))
    pool = [
        rng.choice([mpq(top, bottom), mpq(top, bottom), Fraction(top, bottom), mpz(top), top])
        for bottom in bottoms
        for top in (0, 1, rng.randint(-(2**70), 2**70))
    ]
    return np.array(rng.choices(pool, k=3000), dtype=object)


@pytest.mark.parametrize("seed", range(6))
def test_each_segment_is_scaled_by_its_least_common_denominator(seed):
    rng = random.Random(seed)
    values = random_rationals(rng)
    start = np.array([0, *sorted(rng.choices(range(len(values)), k=400)), len(values)])
    integers, multipliers = clear_denominators(start, values)
    assert set(map(type, integers)) == set(map(type, multipliers)) == {mpz}
    for (first, end), multiplier in zip(pairwise(start), multipliers, strict=True):
        assert multiplier == math.lcm(*(value.denominator for value in values[first:end]))
        assert list(integers[first:end]) == [value * multiplier for value in values[first:end]]
    assert sorted(distinct_denominators(values)) == sorted({1, *(v.denominator for v in values)})


@pytest.mark.parametrize("start", [[], [1, 2], [0, 1], [0, 3, 2], [0, -1, 2]])
def test_segments_that_do_not_tile_the_values_are_refused(start):
    with pytest.raises(ValueError, match="segments"):
        clear_denominators(np.array(start), np.array([mpq(1), mpq(2)], dtype=object))


def test_entries_that_share_an_object_share_their_numerator():
    vector = Vector.of(np.array([mpq(1, 2)] * 50 + [mpq(2, 3)] * 50, dtype=object))
    assert vector.denominator == 6 and len(set(map(id, vector.numerators))) <= 2
