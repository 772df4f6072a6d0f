"""Vectors and their sparse sums against plain fractions, for any assignment of divisors."""

import pickle
import random

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from lpx.core.arrays import filled, rationals
from lpx.core.clock import LimitReached, time_limit
from lpx.core.threads import thread_limit
from lpx.core.vector import Vector
from tests.support.models import INF, exact, matrix_of

SIZE = 40
LONG = mpz(3) ** 300
DIVISORS = {
    "one": lambda rng: LONG,
    "coprime blocks": lambda rng: chosen(rng, [mpz(1), LONG, LONG + 1, mpz(7) ** 90]),
    "a chain": lambda rng: chosen(rng, [LONG * 10**k for k in range(9)]),
    "equal but not shared": lambda rng: objects(LONG + 0 for _ in range(SIZE)),
    "all different": lambda rng: objects(mpz(rng.randint(1, 2**130)) for _ in range(SIZE)),
}


def objects(values):
    return np.array(list(values), dtype=object)


def chosen(rng, divisors):
    return objects(rng.choices(divisors, k=SIZE))


def some_number(rng):
    top = rng.choice((0, 0, 1, -1, -7, 2**64, rng.randint(-(2**500), 2**500)))
    return rng.choice((mpz(top), top, mpq(top, rng.choice((3, 10, 2**64 - 1, 10**30)))))


def some_numbers(rng, count=SIZE):
    return objects(some_number(rng) for _ in range(count))


def plain(vector):
    return rationals(vector.dividends) / vector.divisors


@pytest.fixture(params=range(3))
def rng(request):
    return random.Random(request.param)


@pytest.fixture(params=DIVISORS)
def x(request, rng):
    return Vector(some_numbers(rng), DIVISORS[request.param](rng))


def test_all_views_of_a_vector_agree(x):
    values = plain(x)
    assert list(x.reduced()) == [x[k] for k in range(SIZE)] == list(values)
    assert list(x.numerators / mpq(x.denominator)) == list(values)
    assert list(plain(x.over(6 * x.denominator))) == list(values)
    assert list(plain(x.negated().take(slice(3, 9)))) == list(-values[3:9])
    assert list(x.signs()) == list(np.sign(values))
    assert list(plain(pickle.loads(pickle.dumps(x)))) == list(values)


@pytest.mark.parametrize("kind", DIVISORS)
def test_a_difference_and_a_dot_product_are_exact(x, rng, kind):
    other, weights = Vector(some_numbers(rng), DIVISORS[kind](rng)), some_numbers(rng)
    assert list(plain(x.minus(other))) == list(plain(x) - plain(other))
    assert x.dot(weights) == np.dot(plain(x), weights)
    assert not len(x.minus(x).support())


def test_products_and_their_comparisons_are_exact(x, rng):
    dense = rationals(some_numbers(rng, 9 * SIZE)).reshape(9, SIZE)
    dense[0], dense[1, 2:] = mpq(0), mpq(0)
    matrix, values = matrix_of(dense, SIZE), dense @ plain(x)
    assert list(plain(matrix.product(x))) == list(values)
    assert list(plain(matrix.transposed.transposed_product(x))) == list(values)
    assert matrix.row_sums(x)[5] == values[5]
    tiny = mpq(1, 2**9000)
    bounds = [values, values + tiny, values - tiny, filled(9, INF), filled(9, -INF)]
    signs = matrix.row_sums(x).compared(*bounds)
    assert [set(row) for row in signs] == [{0}, {-1}, {1}, {-1}, {1}]
    limits = some_numbers(rng)
    assert list(x.compared(limits)) == list(np.sign(plain(x) - limits))


def test_blocks_keep_their_own_divisors_through_a_product():
    first, second = Vector(exact([1, 2]), LONG), Vector(exact([5]), LONG + 1)
    x = Vector.from_blocks(4, [(np.array([3, 0]), first), (np.array([1]), second)])
    assert list(x.reduced()) == [2 / mpq(LONG), 5 / mpq(LONG + 1), 0, 1 / mpq(LONG)]
    product = matrix_of([[1, 0, 1, 1], [0, 3, 1, 0], [1, 1, 0, 0]], 4).product(x)
    assert product.divisors[0] is first.divisors and product.divisors[1] is second.divisors
    assert product.divisors[2] == LONG * (LONG + 1)


def test_the_common_form_of_several_blocks_cannot_be_changed_by_mistake():
    x = Vector(exact([1, 1]), objects([mpz(2), mpz(3)]))
    with pytest.raises(ValueError, match="read-only"):
        x.numerators[0] = 0
    with pytest.raises(ValueError, match="multiple"):
        x.over(mpz(4))


def test_sums_refuse_what_is_no_vector_or_lies_outside_it():
    one, at = exact([1]), np.array([0])
    with pytest.raises(ValueError, match="positive"):
        Vector(one, mpz(0)).compared(one)
    with pytest.raises(ValueError, match="needs a bound"):
        Vector(one).compared(exact([1, 2]))
    for target, source in ((at + 1, at), (at, at - 1)):
        with pytest.raises(IndexError):
            Vector(one).sums(1, target, source, one)


def test_long_sums_are_split_into_tasks_that_heed_the_time_limit():
    x = Vector(filled(300, mpz(1) << 2**20), LONG)
    weights = rationals(range(300))
    sums = x.sums(300, np.arange(300), np.arange(300), weights)
    with thread_limit(3):
        assert list(sums.values().dividends) == list(weights * x.dividends)
        assert list(sums.compared(filled(300))[0]) == [0] + [1] * 299
    with time_limit(0), pytest.raises(LimitReached):
        sums.values()
