"""The floating-point search for violated rows, against plain rational arithmetic."""

import random
from fractions import Fraction

import numpy as np
import pytest

from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.tall.margins import MarginFilter
from lpx.solver.transforms.row_subset import Inequalities
from lpx.solver.transforms.standard_form import to_standard_form
from tests.support.models import INF, exact, make_model

ROWS, COLUMNS = 200, 4


def near_misses(seed, spread, digits):
    """A point, and rows of sizes up to 10^±spread that it meets or misses by up to 10^-digits."""
    chance = random.Random(seed)

    def number():
        size = Fraction(10) ** chance.randint(-spread, spread)
        return size * Fraction(chance.randint(-(10**30), 10**30), chance.randint(10**29, 10**30))

    def near(activity):
        return activity * (1 + chance.randint(-1, 1) * Fraction(1, 10 ** chance.randint(0, digits)))

    x = [number() for _ in range(COLUMNS)]
    rows = [[number() for _ in x] for _ in range(ROWS)]
    activities = [sum(a * v for a, v in zip(row, x, strict=True)) for row in rows]
    lower = [chance.choice([near(a), near(a), -INF]) for a in activities]
    upper = [chance.choice([near(a), INF]) for a in activities]
    upper = [high if high > low else INF for low, high in zip(lower, upper, strict=True)]
    return rows, x, activities, lower, upper


def search_for(rows, lower, upper):
    form = to_standard_form(make_model(rows, [1] * len(rows[0]), lower, upper))
    return MarginFilter(Inequalities.of(form))


@pytest.mark.parametrize("digits", [5, 30, 200])
@pytest.mark.parametrize("spread", [0, 20, 400])
def test_exactly_the_violated_rows_are_found(spread, digits):
    rows, x, activities, lower, upper = near_misses(0, spread, digits)
    among = np.arange(ROWS) % 7 != 0
    point = Solution("optimal", Vector.of(exact(x)))
    found = search_for(rows, lower, upper).margins(point, among)
    violated = [not low <= a <= high for low, a, high in zip(lower, activities, upper, strict=True)]
    assert found.is_violated.tolist() == (among & violated).tolist()
    assert (found.size[found.is_violated] <= 0).all()


def test_rows_that_block_a_ray_come_before_those_that_its_point_violates():
    hair = Fraction(1, 10**40)
    rows = [[1, -1], [1, -1 - hair], [1, -1 + hair], [-1, 2]]
    search, among = search_for(rows, [0, -9, 0, 5], [INF] * 4), np.ones(4, dtype=bool)
    proof = Solution("unbounded", Vector(exact([1, 1])), ray=Vector(exact([1, 1])))
    assert search.margins(proof, among).is_violated.tolist() == [False, True, False, False]
    among[1] = False
    assert search.margins(proof, among).is_violated.tolist() == [False, False, False, True]


@pytest.mark.parametrize("digits", [30, 60, 200])
def test_later_points_are_judged_rightly_from_the_origin_that_an_earlier_one_left(digits):
    rows, x, _, lower, upper = near_misses(1, 3, digits)
    search, among = search_for(rows, lower, upper), np.ones(ROWS, dtype=bool)
    for shift in (0, Fraction(1, 10**25), Fraction(-1, 10**50), 1, 0):
        moved = [v * (1 + k * shift) for k, v in enumerate(x)]
        activities = [sum(a * v for a, v in zip(row, moved, strict=True)) for row in rows]
        found = search.margins(Solution("optimal", Vector(exact(moved))), among)
        limits = zip(lower, activities, upper, strict=True)
        assert found.is_violated.tolist() == [not low <= a <= high for low, a, high in limits]
