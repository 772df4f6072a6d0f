"""The compiled tests on exact arrays against Python's operators."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from gmpy2 import mpfr, mpq, mpz

from lpx.core.arrays import compare, is_finite, signs_of, support_of
from tests.support.models import INF

VALUES = [-INF, mpq(-(2**70), 3), -2, mpz(0), mpq(0), Fraction(1, 3), mpq(1, 3), mpz(2**70), INF]


def test_signs_and_comparisons_are_those_of_python():
    left, right = np.array(list(product(VALUES, VALUES)), dtype=object).T
    assert list(compare(left, right)) == [(a > b) - (a < b) for a, b in product(VALUES, VALUES)]
    values = np.array(VALUES, dtype=object)
    assert list(signs_of(values)) == [-1, -1, -1, 0, 0, 1, 1, 1, 1]
    assert list(support_of(values)) == [0, 1, 2, 5, 6, 7, 8]
    assert list(is_finite(values)) == [False, *[True] * 7, False]
    assert all(kept is given for kept, given in zip(values, VALUES, strict=True))


def test_arrays_of_different_lengths_are_not_compared():
    values = np.array(VALUES, dtype=object)
    with pytest.raises(ValueError, match="length"):
        compare(values, values[1:])


def test_numpy_numbers_are_read_without_a_change_to_their_array():
    values = np.array([np.int64(-3), True, np.float64(INF)], dtype=object)
    assert list(signs_of(values.view(np.ma.MaskedArray))) == [-1, 1, 1]
    assert list(map(type, values)) == [np.int64, bool, np.float64]


@pytest.mark.parametrize("value", [0.5, float("nan"), mpfr(1), "1", None])
def test_what_is_no_exact_rational_is_refused(value):
    with pytest.raises(TypeError, match="expected an exact rational"):
        signs_of(np.array([mpq(1), value], dtype=object))
