import copy
import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest
from gmpy2 import mpq, mpz

import lpx
from lpx.solver.methods import DEFAULT_STRATEGY
from lpx.solver.simplex import warm
from tests.support.command import SAMPLES
from tests.support.edits import Twins
from tests.support.files import numbers_of
from tests.support.reference import reference_answer
from tests.support.vertices import check_basis, check_conflict

BAKERY = SAMPLES / "bakery.mps"


def answer(result):
    return result.status, result.objective


@pytest.fixture
def workshop():
    problem = lpx.Problem(maximize=True)
    problem.add_row("wood", upper=10)
    problem.add_column("x", cost=3, entries={"wood": 2})
    problem.add_column("y", cost=1, upper=9, entries={"wood": "1/2"})
    problem.add_row("labour", {"x": 1, "y": "1/3"}, upper=40)
    return problem


@pytest.mark.parametrize("digits", [0, 12, 400])
@pytest.mark.parametrize("seed", range(6))
def test_random_edits_always_get_a_cold_solves_answer(seed, digits):
    rng, seen = random.Random(seed), Counter()
    for _ in range(4):
        twins = Twins(rng, digits)
        for _ in range(15):
            for _ in range(rng.randint(1, 3)):
                twins.edit()
            result = twins.problem.solve(vertex=(vertex := rng.random() < 0.3))
            assert answer(result) == reference_answer(twins.model())
            seen[result.status] += 1
            if vertex and result.status != "unbounded" and result.conflict is None:
                (check_basis if result.status == "optimal" else check_conflict)(result)
        assert answer(result) == answer(lpx.solve(twins.model()))
    assert len(seen) > 1


def test_a_problem_passes_through_every_status_by_pivots_alone(workshop):
    seen = [workshop.solve()]
    workshop.set_row_bounds("labour", 100, None)
    seen.append(workshop.solve())
    workshop.remove_row("wood")
    seen.append(workshop.solve())
    workshop.set_column_bounds("x", 0, 99)
    seen.append(workshop.solve())
    expected = [("optimal", Fraction(69, 4)), ("infeasible", None), ("unbounded", None)]
    assert list(map(answer, seen)) == [*expected, ("optimal", 306)]
    assert all(result.strategy == "simplex" and not result.warnings for result in seen)
    assert all("presolve" not in result.stage_seconds for result in seen)


def test_a_result_outlives_later_changes(workshop):
    first = workshop.solve(sensitivity=True)
    workshop.set_coefficient("wood", "x", 7)
    workshop.rename_column("x", "z")
    workshop.remove_column("y")
    workshop.set_objective({"z": 1}, constant=5)
    assert workshop.solve().objective == 5 + Fraction(10, 7)
    assert dict(first.primal) == {"x": Fraction(11, 4), "y": 9}
    assert (first.activity["wood"], first.reduced_cost["y"]) == (10, Fraction(1, 4))


def test_an_unchanged_problem_takes_no_pivot(workshop):
    assert workshop.solve().iterations > 0
    assert workshop.solve().iterations == 0


def test_a_large_problem_starts_with_the_default_strategy_and_goes_on_by_pivots(monkeypatch):
    monkeypatch.setattr(warm, "SMALL", 0)
    problem = lpx.Problem(BAKERY)
    first, second = problem.solve(), problem.solve()
    assert (first.strategy, first.basis) == (DEFAULT_STRATEGY, None)
    assert (second.strategy, second.iterations, second.objective) == ("simplex", 0, first.objective)


def test_the_default_strategy_takes_over_when_the_pivots_run_out(monkeypatch):
    monkeypatch.setattr(warm, "PATIENCE", 0)
    result = lpx.Problem(BAKERY).solve()
    assert (result.strategy, result.objective) == (DEFAULT_STRATEGY, Fraction(26690, 43))


def test_a_named_strategy_is_the_one_that_runs(workshop):
    workshop.solve()
    assert workshop.solve(strategy="circuit").strategy == "circuit"


def test_an_interrupted_solve_leaves_a_problem_that_solves():
    def interrupt(_):
        raise KeyboardInterrupt

    problem = lpx.Problem(BAKERY)
    with pytest.raises(KeyboardInterrupt):
        problem.solve(on_step=interrupt)
    assert problem.solve(time_limit=0).status == "limit"
    assert problem.solve().objective == Fraction(26690, 43)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))])
def test_a_copy_keeps_the_basis_and_goes_its_own_way(workshop, duplicate):
    before = workshop.solve().objective
    twin = duplicate(workshop)
    assert twin.solve().iterations == 0
    twin.set_column_bounds("y", 0, 0)
    assert (twin.solve().objective, workshop.solve().objective) == (15, before)


@pytest.mark.parametrize(
    "number",
    [
        *("0.3", "3/10", 0.3, np.float32(0.3), Fraction(3, 10), Decimal("0.3")),
        *(mpq(3, 10), flint.fmpq(3, 10)),
    ],
    ids=repr,
)
def test_each_kind_of_number_is_read_exactly(number):
    problem = lpx.Problem()
    problem.add_column("x", cost=number, lower=None)
    problem.add_row("r", {"x": number}, lower=number)
    assert problem.solve().objective == Fraction(3, 10)
    assert lpx.linprog([-1], [[1]], [number]).fun == -Fraction(3, 10)


def test_integers_and_sympys_rationals_are_read():
    sympy = pytest.importorskip("sympy")
    problem = lpx.Problem()
    for k, number in enumerate([mpz(2), flint.fmpz(2), np.int8(2), sympy.Integer(2)]):
        problem.add_column(f"x{k}", cost=sympy.Rational(1, 3), lower=number, upper=sympy.oo)
    assert problem.solve().objective == Fraction(8, 3)


def test_binary_floats_have_their_exact_value():
    problem = lpx.Problem(floats="binary")
    problem.add_column("x", cost=1, lower=0.1)
    assert problem.solve().objective == Fraction(0.1) != Fraction(1, 10)
    for matrix in [[-0.1]], np.array([[-0.1]]):
        assert lpx.linprog([1], matrix, [-1], floats="binary").fun == 1 / Fraction(0.1)


@pytest.mark.parametrize(
    ("method", "arguments", "words"),
    [
        ("add_column", ["x"], "already a column named 'x'"),
        ("add_column", [3], "name"),
        ("add_column", ["z", "three"], "cost of column 'z'"),
        ("add_column", ["z", float("inf")], "cost of column 'z'"),
        ("add_column", ["z", 1, float("nan")], "lower bound of column 'z'"),
        ("add_column", ["z", 1, 0, -float("inf")], "upper bound of column 'z'"),
        ("add_column", ["z", 1, 0, 1, {"wood": 1, "glue": 1}], "no row named 'glue'"),
        ("add_row", ["glue", {"x": 1, "y": "1/0"}], "entries of row 'glue', at 'y'"),
        ("add_row", ["glue", [1, 2]], "expected a mapping"),
        ("set_row_bounds", ["wood", 1, 2j], "upper bound of row 'wood'"),
        ("set_column_bounds", ["wood", 0, 1], "no column named 'wood'"),
        ("set_objective", [{"x": 1, "z": 1}, False], "no column named 'z'"),
        ("set_objective", [{"x": 1}, "yes"], "maximize"),
        ("set_objective", [{"x": 1}, False, None], "constant"),
        ("set_coefficient", ["wood", "x", None], "row 'wood' and column 'x'"),
        ("rename_row", ["wood", "labour"], "already a row named 'labour'"),
        ("remove_row", ["x"], "no row named 'x'"),
    ],
)
def test_a_bad_argument_is_named_and_changes_nothing(workshop, method, arguments, words):
    def state():
        model = workshop.model
        return numbers_of(model), model.column_names, model.row_names, model.maximize

    before = state()
    with pytest.raises(ValueError, match=words):
        getattr(workshop, method)(*arguments)
    assert state() == before


@pytest.mark.parametrize(
    ("given", "word"), [({"model": 3}, "model"), ({"floats": "hex"}, "floats")]
)
def test_a_bad_argument_of_the_constructor_is_named(given, word):
    with pytest.raises(ValueError, match=word):
        lpx.Problem(**given)


@pytest.mark.parametrize("name", ["changed.lp", "changed.mps"])
def test_a_written_problem_has_the_same_answer(workshop, name, tmp_path):
    with pytest.warns(UserWarning, match=name):
        workshop.write(tmp_path / name)
    assert lpx.solve(tmp_path / name).objective == workshop.solve().objective


def test_a_model_is_left_as_it_was():
    model = lpx.read(BAKERY)
    before, problem = numbers_of(model), lpx.Problem(model)
    problem.set_coefficient("oven", "bread", 99)
    problem.set_column_bounds("cake", 1, 2)
    problem.solve()
    assert numbers_of(model) == before
