"""Every reduction keeps the answer, alone and with others, and does the job it is named for."""

import random
from collections import Counter

import numpy as np
import pytest
from gmpy2 import mpq, mpz

from lpx.certificate import check
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.solver.presolve.empty_rows import remove_empty_rows
from lpx.solver.presolve.fixed_columns import remove_fixed_columns
from lpx.solver.presolve.implied_free import remove_implied_free_columns
from lpx.solver.presolve.presolve import MOST_ROUNDS, REDUCTIONS, apply_reductions, presolve
from lpx.solver.presolve.workspace import Workspace
from lpx.solver.transforms.standard_form import to_standard_form
from tests.support.models import INF, as_model, make_form
from tests.support.nasty import KINDS, generate
from tests.support.nasty.draft import Draft
from tests.support.nasty.edges import reducible
from tests.support.nasty.variants import rescale
from tests.support.reference import reference_answer, solve_reference

ALL = [*(reduction for reduction, _ in REDUCTIONS), remove_empty_rows]
LARGE = mpz(7) ** 40


def over_large_denominators(vector):
    """The same vector in three blocks: one divisor divides the next, and one is coprime to them."""
    if vector is None:
        return None
    divisors = np.resize(np.array([LARGE, 6 * LARGE, LARGE + 4], dtype=object), len(vector))
    return Vector(vector.reduced() * divisors, divisors)


def postsolved(form, reduced):
    """Solve what is left with the reference solver, and check the proof that comes back."""
    if reduced.solution is not None:
        return reduced.solution.status, check(as_model(form), reduced.solution)
    inner = solve_reference(as_model(reduced.form))
    parts = map(over_large_denominators, (inner.primal, inner.dual, inner.ray))
    solution = reduced.postsolve(Solution(inner.status, *parts))
    optimum = check(as_model(form), solution)
    if optimum is not None:
        assert optimum == reduced.objective(check(as_model(reduced.form), inner))
    return solution.status, optimum


def in_turn(reductions):
    def reduce(work):
        remove_fixed_columns(work)
        for reduction in reductions:
            reduction(work)

    return reduce


def reducible_form(seed):
    rng = random.Random(seed)
    return to_standard_form(reducible(rng, rng.randint(2, 6)).model())


def shape(form):
    return form.matrix.rows, form.matrix.columns, form.matrix.nonzeros


@pytest.mark.parametrize("reduction", ALL, ids=lambda reduction: reduction.__name__)
def test_a_reduction_alone_postsolves_every_kind_of_proof(reduction):
    acted_on = Counter()
    for seed in range(60):
        form = reducible_form(seed)
        reduced = apply_reductions(form, in_turn([reduction]))
        status, _ = postsolved(form, reduced)
        untouched = apply_reductions(form, remove_fixed_columns).form
        acted_on[status] += shape(reduced.form) != shape(untouched)
    assert min(acted_on[status] for status in ("optimal", "infeasible", "unbounded")) > 0


def test_reductions_compose_in_any_order():
    for seed in range(100, 300):
        rng, form = random.Random(seed), reducible_form(seed)
        reduced = apply_reductions(form, in_turn(rng.choices(ALL, k=rng.randint(2, 6))))
        assert postsolved(form, reduced) == reference_answer(as_model(form))


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"crossed_bounds"}))
def test_presolve_keeps_the_answer_and_leaves_nothing_fixed_or_empty(kind):
    for seed in range(3):
        form = to_standard_form(generate(kind, seed))
        reduced = presolve(form)
        assert postsolved(form, reduced) == reference_answer(as_model(form))
        if reduced.solution is None:
            matrix = reduced.form.matrix
            assert (reduced.form.lower < reduced.form.upper).all()
            assert np.diff(matrix.start).all()
            assert len(set(matrix.index)) == matrix.rows


def test_scaling_the_rows_and_columns_does_not_change_what_is_left():
    for seed in range(3):
        form = to_standard_form(generate("metabolic", seed, large=True))
        other = rescale(random.Random(seed), Draft.of(as_model(form)), digits=20).model()
        assert shape(presolve(form).form) == shape(presolve(to_standard_form(other)).form)
        assert presolve(form).form.matrix.rows < form.matrix.rows


def test_presolve_leaves_its_input_alone():
    for seed in range(10):
        form, fresh = reducible_form(seed), reducible_form(seed)
        presolve(form)
        assert np.array_equal(form.matrix.to_dense(), fresh.matrix.to_dense())
        for part in ("rhs", "cost", "lower", "upper"):
            assert np.array_equal(getattr(form, part), getattr(fresh, part))


def reduce_by(name, form):
    reduction = next(reduction for reduction in ALL if name in reduction.__name__)
    reduced = apply_reductions(form, in_turn([reduction]))
    assert postsolved(form, reduced) == reference_answer(as_model(form))
    return reduced


def test_the_halves_of_a_split_free_variable_are_joined():
    form = make_form([[1, -2, 1], [3, -6, 1]], [1, -5], [2, -4, 1])
    left = reduce_by("parallel_columns", form).form
    assert (list(left.lower), list(left.upper)) == ([-INF, 0], [INF, INF])


def test_the_tightest_of_several_inequalities_in_one_variable_becomes_its_bound():
    rows = [[1, 1, 0, 0], [2, 0, 1, 0], [3, 0, 0, 1]]
    form = make_form(rows, ["1." + "0" * 39 + "1", 2, 4], [-1, 0, 0, 0])
    left = reduce_by("doubleton", form).form
    assert (left.matrix.rows, list(left.upper)) == (0, [1])


@pytest.mark.parametrize(("rhs", "rows_left"), [(2, 0), (2 - mpq(1, 10**40), 1)])
def test_a_row_that_is_a_hair_short_of_forcing_stays(rhs, rows_left):
    form = make_form([[1, 1, -1]], [rhs], [1, 2, 3], upper=[1, 1, 1])
    assert reduce_by("forcing", form).form.matrix.rows == rows_left


@pytest.mark.parametrize(("rhs", "rows_left"), [(2, 0), (2 - mpq(1, 10**40), 1)])
def test_an_inequality_that_is_a_hair_short_of_redundant_stays(rhs, rows_left):
    form = make_form([[1, 1, 1]], [rhs], [-1, -2, 0], upper=[1, 1, INF])
    assert reduce_by("implied_free", form).form.matrix.rows == rows_left


@pytest.mark.parametrize(("cost", "columns_left"), [(2, 2), (2 - mpq(1, 10**40), 3)])
def test_a_column_that_is_a_hair_cheaper_than_its_slacks_stays(cost, columns_left):
    form = make_form([[1, 1, 0], [1, 0, 1]], [3, 4], [cost, 1, 1])
    assert reduce_by("dominated", form).form.matrix.columns == columns_left


@pytest.mark.parametrize("name", ["parallel_rows", "parallel_columns"])
def test_lines_that_are_a_hair_from_parallel_stay(name):
    form = make_form([[1, 1], [1, 1 + mpq(1, 10**40)]], [2, 2], [1, 1])
    assert shape(reduce_by(name, form).form) == shape(form)


@pytest.mark.parametrize(("rhs", "status"), [(1, "unbounded"), (-1, "infeasible")])
def test_an_improving_ray_proves_unboundedness_only_with_a_feasible_point(rhs, status):
    form = make_form([[0, 1, 1, 2], [0, 1, 2, 1]], [rhs, rhs], [-1, 5, 5, 5])
    assert postsolved(form, reduce_by("dominated", form)) == (status, None)


def test_a_ray_that_costs_nothing_frees_the_slacks_along_it():
    form = make_form(
        [[1, 1, -1, 0], [2, -1, 0, -1]], [5, 3], [0, -1, 0, 0], upper=[INF, 1, INF, INF]
    )
    assert list(reduce_by("dominated", form).form.lower) == [0, -INF, -INF]


def test_a_chain_of_doubletons_much_longer_than_the_rounds_vanishes():
    draft = Draft()
    for link in range(50 * MOST_ROUNDS):
        draft.add_equation({draft.add_column(1, 0, 5 + link % 7): 1, link + 1: -1}, 0)
    draft.add_column(-5000)
    form = to_standard_form(draft.model())
    reduced = presolve(form)
    assert shape(reduced.form) == (0, 0, 0)
    assert postsolved(form, reduced) == ("optimal", 5 * (50 * MOST_ROUNDS - 5000))


def test_the_rounding_error_of_a_sum_that_should_vanish_is_no_pivot():
    # The first row makes the second column's entry in the second row 1e-16.
    rows = [[1, 1, 0, 0, 0], [1, 1 + mpq(1, 10**16), 1, 0, 0], [0, 1, 1, 2, 3], [0, 2, 3, 1, 1]]
    form = make_form(rows, [1, 2, 3, 4], [0, 0, 1, 1, 1], lower=[-INF, -INF, 0, 0, 0])
    work = Workspace(form)
    for _ in range(2):
        remove_implied_free_columns(work)
    assert work.column_kept[:2].tolist() == [False, True]
    assert max(abs(work.entries.exact)) < 10
