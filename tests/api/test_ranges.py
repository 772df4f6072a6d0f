import itertools
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, pairwise

import flint
import pytest
from gmpy2 import mpq

import lpx
from benchmarks import ranges as benchmark
from lpx.api import checked
from lpx.api.ranges.regions import Region
from lpx.core import clock
from tests.support import nasty
from tests.support.command import SAMPLES
from tests.support.models import INF, as_model, make_model
from tests.support.ranges import end_models, near_optimal
from tests.support.reference import reference_answer
from tests.support.small_forms import small_form

BAKERY = SAMPLES / "bakery.mps"
HAIR = mpq(1, 10**40)


def assert_as_by_the_reference(model, gap, most_columns=None):
    result = lpx.ranges(model, gap=gap)
    assert (result.status, result.objective) == reference_answer(model)
    if result.status != "optimal":
        assert result.ranges is None
        return
    assert list(result.ranges) == model.column_names
    for name in model.column_names[:most_columns]:
        ends = tuple(reference_answer(each)[1] for each in end_models(model, name, result))
        assert result.ranges[name] == ends, name


def polytope(seed, columns=3, rows=4):
    """A box around the origin, cut by rows. Small integers make ties and degenerate vertices."""
    chance = random.Random(seed)

    def numbers(low, high, count=columns):
        return [chance.randint(low, high) for _ in range(count)]

    return make_model(
        [numbers(-3, 3) for _ in range(rows)],
        numbers(-2, 2),
        row_upper=numbers(0, 6, rows),
        lower=numbers(-3, 0),
        upper=numbers(1, 4),
        maximize=seed % 2 == 1,
        constant=mpq(chance.randint(-9, 9)),
    )


def vertices(model):
    """Try every choice of as many limits as there are columns."""
    n = len(model.cost)
    normals = [[int(i == j) for j in range(n)] for i in range(n)]
    normals += [[int(a) for a in row] for row in model.matrix.to_dense()]
    limits = list(zip(normals, *model.limits(), strict=True))
    planes = [(a, int(b)) for a, *both in limits for b in both if abs(b) != INF]
    for chosen in combinations(planes, n):
        square = flint.fmpq_mat([a for a, _ in chosen])
        if square.det():
            solved = square.solve(flint.fmpq_mat([[b] for _, b in chosen]))
            x = [mpq(str(value)) for value in solved.entries()]
            if all(low <= dot(a, x) <= high for a, low, high in limits):
                yield x


def dot(a, x):
    return sum(p * q for p, q in zip(a, x, strict=True))


def greatest_within(points, gap):
    """The greatest height in the convex hull of (gap, height) pairs, up to this gap."""
    inside, outside = [p for p in points if p[0] <= gap], [p for p in points if p[0] > gap]
    crossings = [v + (w - v) * (gap - g) / (h - g) for g, v in inside for h, w in outside]
    return max([v for _, v in inside] + crossings)


def corners(points, most):
    """The ends of `greatest_within` from 0 to `most`, and each gap at which its slope changes."""
    gaps = sorted({g for g, _ in points if g < most} | {most})
    knots = [(g, greatest_within(points, g)) for g in gaps]
    slopes = [None, *((w - v) / (h - g) for (g, v), (h, w) in pairwise(knots)), None]
    return [knot for knot, (a, b) in zip(knots, pairwise(slopes), strict=True) if a != b]


@pytest.mark.parametrize("gap", [0, "1/3", "10%"])
@pytest.mark.parametrize("seed", range(25))
def test_ends_are_those_of_the_reference_solver(seed, gap):
    model = as_model(small_form(seed, digits=20 * (seed % 5 == 0)))
    assert_as_by_the_reference(replace(model, maximize=seed % 2 == 1, constant=mpq(seed)), gap)


@pytest.mark.parametrize("kind", nasty.KINDS)
def test_ends_on_models_that_are_hard_on_a_solver(kind):
    for seed, gap in enumerate([0, "1/7"]):
        assert_as_by_the_reference(nasty.generate(kind, seed), gap, most_columns=2)


@pytest.mark.parametrize("seed", range(20))
def test_curves_are_the_corners_of_the_shadow_of_all_vertices(seed):
    model, most = polytope(seed), mpq([1, 5, 100][seed % 3])
    points = list(vertices(model))
    values = [dot(model.cost, x) + model.constant for x in points]
    best = max(values) if model.maximize else min(values)
    result = lpx.ranges(model, gap=most, curve=True)
    assert result.objective == best
    for j, name in enumerate(model.column_names):
        for end, (side, sign) in zip(result.ranges[name], [("low", -1), ("high", 1)], strict=True):
            shadow = {(abs(v - best), sign * x[j]) for v, x in zip(values, points, strict=True)}
            expected = [(g, sign * height) for g, height in corners(shadow, most)]
            assert result.curves[name][side] == expected
            assert end == expected[-1][1]


def test_a_curve_with_many_pieces_loses_none():
    # The polygon above the tangents of y = x² at the integers has its corners halfway between.
    slopes = range(-12, 13)
    rows, limits = [[2 * k, -1] for k in slopes], [k * k for k in slopes]
    model = make_model(rows, [0, 1], row_upper=limits, lower=[-INF, -INF])
    curves = lpx.ranges(model, "x1", gap=132, curve=True).curves["x1"]
    assert curves["high"] == [(k * (k + 1), k + Fraction(1, 2)) for k in range(12)]
    assert curves["low"] == [(gap, -end) for gap, end in curves["high"]]


@pytest.mark.parametrize("gap", [0, "3/2"])
@pytest.mark.parametrize("seed", range(6))
def test_a_column_can_be_fixed_just_inside_its_range_and_not_just_outside(seed, gap):
    model = polytope(seed, columns=4, rows=5)
    result = lpx.ranges(model, gap=gap)
    region = near_optimal(model, result.objective, result.gap)

    def reaches(j, value):
        lower, upper = region.limits()
        lower[j], upper[j] = max(lower[j], value), min(upper[j], value)
        return reference_answer(region.with_limits(lower, upper))[0] != "infeasible"

    for j, (low, high) in enumerate(result.ranges.values()):
        low, high = mpq(low), mpq(high)
        step = HAIR * (high - low)
        assert all(reaches(j, value) for value in (low, low + step, high - step, high))
        assert not reaches(j, low - HAIR) and not reaches(j, high + HAIR)


def test_a_column_that_moves_is_found_among_many_that_are_fixed():
    # x₁ = x₂ = ... = x₂₀ = 1, but for a hair's play in the last link, and with no bound to show it.
    n = 20
    rows = [[(j == i) - (j == i - 1) for j in range(n)] for i in range(n)]
    low = [1] + [0] * (n - 1)
    model = make_model(rows, [0] * n, low, [*low[:-1], HAIR], lower=[-INF] * n)
    assert list(lpx.ranges(model).ranges.values()) == [(1, 1)] * (n - 1) + [(1, 1 + HAIR)]


def test_an_infinite_end_is_none_at_every_gap():
    model = make_model([[0, 1, -1, 0]], [1, 0, 0, 0], row_upper=[5], lower=[0, 0, -INF, -INF])
    result = lpx.ranges(model, gap=2, curve=True)
    assert list(result.ranges.values()) == [(0, 2), (0, None), (-5, None), (None, None)]
    assert result.curves["x3"] == {"low": [(0, -5), (2, -5)], "high": [(0, None), (2, None)]}


@pytest.mark.parametrize(
    ("maximize", "optimum", "ends"), [(False, -200, (0, 20)), (True, -100, (90, 100))]
)
def test_a_percentage_is_of_the_optimums_size_with_its_constant(maximize, optimum, ends):
    model = make_model([], [1], upper=[100], constant=mpq(-200))
    result = lpx.ranges(model, gap="10%", maximize=maximize)
    assert (result.objective, result.gap, result.ranges) == (optimum, -optimum / 10, {"x1": ends})


def test_a_percentage_of_an_optimum_of_zero_gets_a_warning():
    result = lpx.ranges(make_model([], [1]), gap="5%")
    assert result.ranges == {"x1": (0, 0)} and "give the gap as a number" in result.warnings[0]


@pytest.mark.parametrize("gap", [0.1, "0.1", " 1/10 ", "1e-1", Decimal("0.1"), Fraction(1, 10)])
def test_a_gap_is_read_exactly(gap):
    assert lpx.ranges(make_model([], [1]), gap=gap).ranges == {"x1": (0, Fraction(1, 10))}


def test_columns_come_in_the_order_given_and_once():
    assert list(lpx.ranges(BAKERY, iter(["cake", "bread", "cake"])).ranges) == ["cake", "bread"]
    assert lpx.ranges(BAKERY, "cake").primal == {"cake": Fraction(390, 43)}
    assert lpx.ranges(BAKERY, []).ranges == {}


def test_a_problem_is_taken_as_it_is_now():
    problem = lpx.Problem(BAKERY)
    problem.set_column_bounds("cake", 0, 7)
    assert lpx.ranges(problem, "cake", gap=1000).ranges == {"cake": (0, 7)}


def test_an_integer_model_gets_its_relaxations_ranges():
    result = lpx.ranges(make_model([[2]], [1], row_lower=[1], integer=(0,)))
    assert result.relaxed and result.ranges == {"x1": (0.5, 0.5)}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"gap": -1}, "gap: it must be zero or more"),
        ({"gap": "-5%"}, "gap: it must be zero or more"),
        ({"gap": "5%%"}, "gap: expected a number"),
        ({"gap": float("nan")}, "gap: "),
        ({"gap": float("inf")}, "gap: "),
        ({"gap": None}, "gap: "),
        ({"columns": ["caek"]}, "no column 'caek'; did you mean 'cake'"),
        ({"columns": ["oven"]}, "that is a row"),
        ({"columns": [0]}, "columns: expected a name, found int"),
        ({"columns": 0}, "columns: expected a name, found int"),
        ({"time_limit": -1}, "time_limit"),
        ({"model": 0}, "model: expected"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        lpx.ranges(**{"model": BAKERY} | arguments)


def test_a_limit_keeps_the_ranges_that_are_proven(monkeypatch):
    whole, minimise = lpx.ranges(BAKERY, gap=5), Region.minimise
    calls = itertools.count()

    def minimise_but_for_the_last(region, cost):
        if next(calls) == whole.solves - 2:
            raise clock.LimitReached(clock.OUT_OF_TIME)
        return minimise(region, cost)

    monkeypatch.setattr(Region, "minimise", minimise_but_for_the_last)
    cut = lpx.ranges(BAKERY, gap=5)
    assert (cut.status, cut.limit, cut.objective) == ("limit", clock.OUT_OF_TIME, whole.objective)
    assert cut.ranges == {name: whole.ranges[name] for name in ("bread", "buns")}


def test_no_end_is_reported_that_the_checker_refuses(monkeypatch):
    check = checked.check

    def refuse_all_but_the_optimum(model, proof):
        if not model.maximize:
            raise lpx.ProofError("refused")
        return check(model, proof)

    monkeypatch.setattr(checked, "check", refuse_all_but_the_optimum)
    with pytest.raises(lpx.ProofError, match="refused"):
        lpx.ranges(BAKERY, gap=5)


def test_the_benchmark_measures_the_columns_that_it_is_asked_for():
    measured = benchmark.measure("bakery", lpx.read(BAKERY), "5%", count=2)
    assert measured.columns == 2 and measured.solves > 1
    assert len(measured.row()) == len(benchmark.HEADER)


def test_a_limit_keeps_a_finished_range_that_comes_after_an_unfinished_one(monkeypatch):
    def stop(*_):
        raise clock.LimitReached(clock.OUT_OF_TIME)

    monkeypatch.setattr(Region, "minimise", stop)
    cut = lpx.ranges(make_model([], [1, 1], lower=[0, 3], upper=[INF, 3]), gap=1)
    assert (cut.status, cut.ranges) == ("limit", {"x2": (3, 3)})
