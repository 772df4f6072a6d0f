"""The choice between an LP and its dual, and solves that go through the dual."""

import random

import numpy as np
import pytest

import lpx
from lpx.core.arrays import INFINITY, ONE, filled
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.solver.linalg.kkt import plan, structure
from lpx.solver.tall.side import cheaper_dual
from tests.support.models import INF, make_model


def with_slacks(rows, columns):
    """A form with a slack in each row, and columns that have a 1 in the listed rows."""
    index = np.array([i for column in columns for i in column])
    start = np.cumsum([0, *map(len, columns)])
    matrix = SparseMatrix(rows, start, index, filled(len(index), ONE))
    matrix = matrix.beside(SparseMatrix.unit_columns(rows, np.arange(rows), -ONE))
    n = matrix.columns
    return StandardForm(matrix, filled(rows, ONE), filled(n), filled(n), filled(n, INFINITY))


def scattered(rows, columns, length):
    chance = random.Random(0)
    return [chance.sample(range(rows), length) for _ in range(columns)]


@pytest.mark.parametrize(
    ("rows", "columns", "is_dual"),
    [
        pytest.param(60, scattered(60, 3, 60), False, id="small"),
        pytest.param(300, scattered(300, 10, 300), True, id="tall and dense"),
        pytest.param(900, scattered(900, 200, 15), True, id="tall and sparse"),
        pytest.param(200, scattered(200, 400, 10), False, id="wide"),
        pytest.param(200, scattered(200, 190, 200), False, id="nearly square and dense"),
    ],
)
def test_the_shape_decides_where_the_work_is_alike(rows, columns, is_dual):
    assert (cheaper_dual(with_slacks(rows, columns)) is not None) == is_dual


def test_a_tall_form_stays_if_its_linking_rows_would_fill_the_duals_factor():
    chance, count, links = random.Random(0), 3000, 300
    columns = [
        [links + 2 * j, links + 2 * j + 1, *chance.sample(range(links), 3)] for j in range(count)
    ]
    assert cheaper_dual(with_slacks(links + 2 * count, columns)) is None


def test_a_square_form_turns_if_its_linking_columns_would_fill_its_factor():
    chance, count, links = random.Random(0), 3000, 600
    columns = [[j, j + 1] for j in range(count - links - 1)] + [[] for _ in range(links)]
    for i in range(count):
        for j in chance.sample(range(1, links + 1), 5):
            columns[-j].append(i)
    assert cheaper_dual(with_slacks(count, columns)) is not None


def test_the_ordering_that_the_choice_needs_serves_the_solve_and_goes_with_the_matrix():
    matrix = with_slacks(50, scattered(50, 40, 4)).matrix
    pattern, before = (matrix.rows, matrix.start, matrix.index), set(plan._planners)
    work = plan.factor_work(*pattern)
    first, second = structure.Structure(*pattern).layout, structure.Structure(*pattern).layout
    assert first is second and work > 0
    del matrix, pattern
    assert set(plan._planners) <= before


def tangents(cost, row_upper=INF, y_lower=-INF):
    """y − 2t·x ≥ −t² for 150 values of t: the points above a polygon around the parabola y = x²."""
    rows = [[-2 * t, 1, 1 + t % 2] for t in range(-50, 100)]
    lower = [-t * t for t in range(-50, 100)]
    return make_model(rows, cost, lower, [row_upper] * 150, [-INF, y_lower, 0], [INF, INF, 1])


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("strategy", ["scaling-invariant", "affine"])
def test_the_optimum_comes_back_and_the_trace_says_that_the_dual_is_solved(strategy, presolve):
    trace, model = [], tangents([-6, 1, 5])
    result = lpx.solve(model, strategy=strategy, presolve=presolve, on_step=trace.append)
    assert (result.status, result.optimum) == ("optimal", -9)
    notes = [record.get("note") for record in trace]
    assert (notes[0], notes.count("solving the dual")) == ("solving the dual", 1)


def test_a_vertex_is_one_of_the_model_and_not_of_its_dual():
    result = lpx.solve(tangents([-6, 1, 5]), vertex=True)
    assert (result.optimum, len(result.proof.basis.rows)) == (-9, 150)


def contradictory():
    """x + t·(u − v) is at least 1 and at most 0. Raising u and v together lowers the cost."""
    rows = [[sign, sign * t, -sign * t] for t in range(60) for sign in (1, -1)]
    return make_model(rows, [0, 1, -2], [1, 0] * 60, lower=[-INF, 0, 0])


@pytest.mark.parametrize(
    ("model", "status"),
    [
        pytest.param(tangents([0, -1, 0]), "unbounded", id="the dual is infeasible"),
        pytest.param(
            tangents([1, 1, 1], row_upper=0, y_lower=1), "infeasible", id="the dual is unbounded"
        ),
        pytest.param(contradictory(), "infeasible", id="both are infeasible"),
    ],
)
def test_a_tall_model_without_an_optimum_gets_its_proof(model, status):
    trace = []
    assert lpx.solve(model, presolve=False, on_step=trace.append).status == status
    assert trace[0]["note"].startswith("solving the dual")
