import copy
import pickle
import random
import sys
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import count

import flint
import numpy as np
import pytest
from gmpy2 import mpq, mpz

import lpx
from lpx.core.clock import LimitReached
from lpx.solver import warm_start
from lpx.solver.methods import DEFAULT_STRATEGY
from tests.support.command import SAMPLES
from tests.support.edits import Twins
from tests.support.files import numbers_of
from tests.support.models import make_model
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
    monkeypatch.setattr(warm_start, "SMALL", 0)
    problem = lpx.Problem(BAKERY)
    first, second = problem.solve(), problem.solve()
    assert (first.strategy, first.basis) == (DEFAULT_STRATEGY, None)
    assert (second.strategy, second.iterations, second.objective) == ("simplex", 0, first.objective)


def test_the_default_strategy_takes_over_when_the_pivots_run_out(monkeypatch):
    monkeypatch.setattr(warm_start, "PATIENCE", 0)
    result = lpx.Problem(BAKERY).solve()
    assert (result.strategy, result.objective) == (DEFAULT_STRATEGY, Fraction(26690, 43))


def test_a_limit_that_falls_in_crossover_leaves_the_optimum_proven(monkeypatch):
    def out_of_time(*_):
        raise LimitReached

    monkeypatch.setattr(warm_start, "SMALL", 0)
    monkeypatch.setattr("lpx.solver.crossover.next_start.to_vertex", out_of_time)
    assert answer(lpx.Problem(BAKERY).solve()) == ("optimal", Fraction(26690, 43))


def test_a_long_crossover_waits_until_a_second_solve_shows_a_loop(monkeypatch):
    monkeypatch.setattr(warm_start, "SMALL", 0)
    monkeypatch.setattr(warm_start, "PATIENCE", 0)
    flat = make_model([[1, 1, 1], [1, 2, 4]], [0, 0, 0], [1, 2], [1, 2])
    problem = lpx.Problem(flat)
    ran = [problem.solve(presolve=False).strategy for _ in range(3)]
    assert ran == [DEFAULT_STRATEGY, DEFAULT_STRATEGY, "simplex"]


def test_a_solve_that_is_cut_short_keeps_its_pivots():
    def stop(_):
        raise LimitReached

    problem, needed = lpx.Problem(BAKERY), lpx.Problem(BAKERY).solve().iterations
    statuses = [problem.solve(on_step=stop).status for _ in range(2 * needed)]
    assert (statuses[0], statuses[-1]) == ("limit", "optimal")


def test_cuts_that_are_finer_than_doubles_are_solved_by_pivots():
    """Kelley's method on the unit circle, whose tangents soon differ only beyond 53 bits."""
    problem = lpx.Problem(maximize=True)
    problem.add_column("x", 1, -2, 2)
    problem.add_column("y", 2, -2, 2)
    for k in range(70):
        result, unit = problem.solve(), 2 ** (20 + 2 * k)
        assert result.strategy == "simplex"
        at = {name: Fraction(round(value * unit), unit) for name, value in result.primal.items()}
        problem.add_row(f"cut{k}", at, upper=(1 + sum(v * v for v in at.values())) / 2)
    assert 0 <= result.objective**2 - 5 < Fraction(1, 10**25)


def test_ctrl_c_at_any_call_leaves_each_edit_whole_or_undone(workshop):
    edits = [
        lambda p: p.remove_row("wood"),
        lambda p: p.add_column("z", 5, 0, 1, {"labour": 1}),
        lambda p: p.add_row("cap", {"x": 1, "z": 1}, upper=7),
        lambda p: p.set_objective({"x": 2, "z": 9}, constant=1),
        lambda p: p.remove_column("y"),
        lambda p: p.model,
    ]
    workshop.solve()
    whole = copy.copy(workshop)
    optima = [
        whole.solve().objective,
        *((edit(whole), whole.solve())[1].objective for edit in edits),
    ]
    for calls in count():
        problem, left, done = copy.copy(workshop), iter(range(calls)), 0

        def interrupt(frame, event, argument, left=left):
            if event in ("call", "c_return") and next(left, None) is None:
                raise KeyboardInterrupt

        try:
            sys.setprofile(interrupt)
            for edit in edits:
                edit(problem)
                done += 1
            sys.setprofile(None)
            break
        except KeyboardInterrupt:
            assert problem.solve().objective in optima[done : done + 2]
    assert calls > 100


@pytest.mark.parametrize(
    "given", [{"maximize": "min"}, {"time_limit": "1"}, {"on_step": 3}, {"start": 3}], ids=str
)
def test_a_bad_argument_of_solve_is_named(workshop, given):
    with pytest.raises(ValueError, match=next(iter(given))):
        workshop.solve(**given)


def test_a_start_that_is_not_used_leaves_the_strategy_alone(workshop):
    infeasible = lpx.solve(SAMPLES / "short_staffed.lp")
    for result in (
        workshop.solve(strategy="vy", start=infeasible),
        lpx.solve(BAKERY, strategy="vy", start=infeasible),
    ):
        assert result.strategy == "vy" and "not used" in result.warnings[0]


def test_linprog_picks_pivots_for_a_small_model_or_by_name():
    lp = [-1, -1], [[1, 2], [3, 0]], [1, 1]
    for method, ran in (None, "simplex"), ("simplex", "simplex"), ("vy", "vy"):
        assert lpx.linprog(*lp, method=method).proof.strategy == ran
    with pytest.raises(ValueError, match="method"):
        lpx.linprog(*lp, method=3)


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


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))]
)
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
