"""Double-double vectors, against exact rationals."""

import operator
import random

import numpy as np
import pytest
from gmpy2 import mpq
from scipy.sparse import csc_array

from lpx.core.arrays import INFINITY, rationals
from lpx.solver.linalg.arithmetic import Arithmetic
from lpx.solver.linalg.double_double import DOUBLE_DOUBLES, from_limbs, to_limbs
from lpx.solver.linalg.number_types import DOUBLES, FloatMatrix, infinity_norm

UNIT_ROUNDOFF = mpq(2) ** -106
HAIR = mpq(2) ** -80


def vector(values):
    return DOUBLE_DOUBLES.from_exact(rationals(values), np.zeros(len(values), dtype=np.int64))


def exact(values):
    return DOUBLE_DOUBLES.to_exact(values, np.zeros(len(values), dtype=np.int64))


def random_vector(seed, size=200):
    rng = random.Random(seed)
    return vector(
        [mpq(rng.randint(-(10**40), 10**40), 7 ** rng.randint(20, 70)) for _ in range(size)]
    )


def test_rationals_of_any_size_are_scaled_and_rounded_to_106_bits():
    values = rationals([0, mpq(1, 3), mpq(-(10**500), 7), mpq(1, 10**400)])
    exponent = np.array([5, 0, -1600, 1400])
    back = DOUBLE_DOUBLES.to_exact(DOUBLE_DOUBLES.from_exact(values, exponent), -exponent)
    assert (abs(back - values) <= UNIT_ROUNDOFF * abs(values)).all()


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_keeps_its_precision_with_either_type_on_either_side(operation):
    a, b = random_vector(0), random_vector(1)
    nearly_a, doubles = a * (1 + 2.0**-40), DOUBLES.rounded(b)
    for left, right in [(a, b), (a, nearly_a), (a, -nearly_a), (a, doubles), (doubles, a)]:
        expected = operation(exact(left), exact(right))
        error = exact(operation(left, right)) - expected
        assert (abs(error) <= 16 * UNIT_ROUNDOFF * abs(expected)).all()


def test_a_single_double_acts_on_every_entry():
    a = vector([1 + HAIR, -3])
    assert exact(np.float64(2) * a - 1).tolist() == [1 + 2 * HAIR, -7]
    assert len(2 * a[:0]) == 0


def test_order_is_decided_by_the_low_parts_where_the_high_ones_agree():
    a = vector([1 + HAIR, 1 - HAIR, -1 + HAIR, 1])
    assert (a > 1).tolist() == [True, False, False, False]
    assert (a != 1).tolist() == [True, True, True, False]
    assert exact(np.abs(a)).tolist() == [1 + HAIR, 1 - HAIR, 1 - HAIR, 1]
    assert exact(np.maximum(a, 1)).tolist() == [1 + HAIR, 1, 1, 1]
    assert exact(np.clip(a, -1, 1)).tolist() == [1, 1 - HAIR, -1 + HAIR, 1]
    assert exact(np.where(a < 1, a, 0)).tolist() == [0, 1 - HAIR, -1 + HAIR, 0]


def test_infinite_bounds_stay_infinite():
    a = vector([INFINITY, -INFINITY, 10**400])
    assert DOUBLES.rounded(2 * a / 3 + 1).tolist() == [np.inf, -np.inf, np.inf]
    assert (1 / a == 0).all()


def test_an_inner_product_is_rounded_only_at_its_end():
    assert vector([1 + HAIR, 1]) @ np.array([1.0, -1.0]) == HAIR
    assert infinity_norm(vector([1, -2 - HAIR])) == 2


def test_limbs_hold_a_vector_exactly_and_may_cancel():
    a = random_vector(0)
    assert (from_limbs(to_limbs(a, 3)) == a).all()
    assert exact(from_limbs(np.array([[2.0**60, -(2.0**60), 1, float(HAIR)]]))) == [1 + HAIR]


def test_sparse_products_match_exact_ones():
    pattern = csc_array(np.random.default_rng(0).random((9, 14)) < 0.3)
    start, index = pattern.indptr.astype(np.int64), pattern.indices.astype(np.int64)
    value, x, y = random_vector(0, pattern.nnz), random_vector(1, 14), random_vector(2, 9)
    table = np.zeros((9, 14), dtype=object)
    table[index, np.repeat(np.arange(14), np.diff(start))] = exact(value)
    matrix = DOUBLE_DOUBLES.operator(FloatMatrix(9, start, index, value))
    for found, dense, factor in [
        (matrix.times(x), table, exact(x)),
        (matrix.transposed_times(y), table.T, exact(y)),
    ]:
        error = exact(found) - dense @ factor
        assert (abs(error) <= 16 * UNIT_ROUNDOFF * (abs(dense) @ abs(factor))).all()
    with pytest.raises(ValueError, match="does not fit"):
        matrix.times(y)


@pytest.mark.parametrize("function", [np.asarray, np.sqrt, np.sum, lambda a: np.add(a, a, out=a)])
def test_what_is_not_implemented_is_refused_and_not_done_in_doubles(function):
    with pytest.raises(TypeError):
        function(random_vector(0))


@pytest.mark.parametrize("operation", [operator.add, operator.matmul])
def test_vectors_of_different_lengths_are_refused(operation):
    with pytest.raises(ValueError, match="differ in length"):
        operation(random_vector(0, 3), random_vector(0, 4))


def test_double_double_is_the_highest_working_precision():
    with pytest.raises(ValueError, match="at most 106 bits"):
        Arithmetic.with_precision(107)
