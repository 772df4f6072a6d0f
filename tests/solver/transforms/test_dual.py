"""The dual, solved by a plain exact simplex and carried back."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from gmpy2 import mpq

from lpx.certificate import check
from lpx.core.arrays import rationals
from lpx.core.model import StandardForm
from lpx.core.solution import Solution
from lpx.solver.scaling.factors import Scaling
from lpx.solver.transforms.dual import Dual
from lpx.solver.transforms.standard_form import to_standard_form
from tests.support.models import INF, as_model, make_form, make_model
from tests.support.reference import reference_answer, solve_reference
from tests.support.small_forms import small_form
from tests.support.tall_forms import tall_form


def carried_back(form):
    """Check what the dual proves of the form, and return the statuses of both."""
    dual, model = Dual.of(form), as_model(form)
    status, optimum = reference_answer(model)
    solution = solve_reference(as_model(dual.form))
    found = dual.postsolve(solution)
    assert (dual.form.lower < dual.form.upper).all()
    if isinstance(found, Solution):
        assert (found.status, check(model, found)) == (status, optimum)
    elif status == "unbounded":
        check(model, Solution("unbounded", solve_reference(model).primal, ray=found))
    if status == "optimal":
        assert dual.objective(solution.primal.dot(dual.form.cost)) == optimum
    return status, solution.status


@pytest.mark.parametrize("make", [small_form, tall_form])
def test_every_pair_of_statuses_carries_back(make):
    assert set(Counter(carried_back(make(seed)) for seed in range(300))) == {
        ("optimal", "optimal"),
        ("infeasible", "unbounded"),
        ("unbounded", "infeasible"),
        ("infeasible", "infeasible"),
    }


def test_inequalities_and_equations_on_free_columns_give_the_bare_transpose():
    rows, free = [[1, 2], [3, 4], [5, 7]], {"lower": [-INF] * 2, "upper": [INF] * 2}
    model = make_model(rows, [1, 1], [1, -INF, 3], [INF, 2, 3], **free)
    form = Dual.of(to_standard_form(model)).form
    assert form.matrix.to_dense().T.tolist() == rows
    assert (list(form.lower), list(form.upper)) == ([0, -INF, -INF], [INF, 0, INF])
    assert list(form.cost) == [-1, -2, -3]


def test_a_ranged_row_and_each_finite_bound_take_one_more_column():
    model = make_model([[1, 2], [3, 4]], [1, 1], [1, 2], [5, INF], lower=[0, 0], upper=[1, INF])
    matrix = Dual.of(to_standard_form(model)).form.matrix
    assert (matrix.rows, matrix.columns) == (2, 2 + 1 + 3)


def test_the_two_deviations_of_a_fit_in_the_1_norm_become_a_box():
    rows = [[1, 1, -1, 0, 0], [2, 0, 0, 1, -1]]
    form = make_form(rows, [1, 5], [0, 1, 1, 3, 2], lower=[-INF, 0, 0, 0, 0])
    dual = Dual.of(form).form
    assert (dual.matrix.rows, list(dual.lower), list(dual.upper)) == (1, [-1, -2], [1, 3])
    assert carried_back(form) == ("optimal", "optimal")


def test_singletons_that_are_a_ray_by_themselves_make_the_dual_infeasible():
    form = make_form([[1, 1, -1], [1, 0, 0]], [1, 1], [0, 1, -2])
    assert carried_back(form) == ("unbounded", "infeasible")
    assert carried_back(replace(form, cost=abs(form.cost))) == ("optimal", "optimal")


def scaled(form, scaling):
    def times(values, exponents):
        pairs = zip(values, exponents.tolist(), strict=True)
        return rationals(v if abs(v) == INF else v * mpq(2) ** e for v, e in pairs)

    matrix, row, column = form.matrix, scaling.row, scaling.column
    return StandardForm(
        replace(matrix, value=times(matrix.value, row[matrix.index] + column[matrix.column_of])),
        times(form.rhs, row + scaling.primal),
        times(form.cost, column + scaling.dual),
        *(times(bounds, scaling.primal - column) for bounds in (form.lower, form.upper)),
    )


def numbers_of(form):
    return [list(part) for part in (form.matrix.value, form.rhs, form.cost, form.lower, form.upper)]


@pytest.mark.parametrize("seed", range(10))
def test_the_dual_in_its_scaling_is_the_dual_of_the_scaled_form(seed):
    form, chance = tall_form(seed), np.random.default_rng(seed)
    row, column = (chance.integers(-9, 9, n) for n in (form.matrix.rows, form.matrix.columns))
    scaling, dual = Scaling(row, column, primal=3, dual=-5), Dual.of(form)
    expected = Dual.of(scaled(form, scaling)).form
    assert numbers_of(scaled(dual.form, dual.scaling(scaling))) == numbers_of(expected)
