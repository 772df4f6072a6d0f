"""What a proposal may cost: each basis is factorised once, and none may fill in without limit."""

import math
import random
from itertools import permutations

import numpy as np
import pytest

import lpx
from lpx.core.matrix import SparseMatrix
from lpx.core.model import StandardForm
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix
from lpx.solver.linalg.lu.work import WorkLimitError
from lpx.solver.lls import view
from lpx.solver.lls.tableau import Tableau
from tests.solver.papers.textbook.starts import LLS_STRATEGIES, random_start
from tests.solver.papers.textbook.test_directions import LAYERS, sparse_view
from tests.support.models import as_model, exact


def subtour_model(size, seed):
    """The Held–Karp bound for random points: arc capacities carry a unit from city 0 to each other.

    Nearly all columns vanish at the optimum, and a weighted basis of them fills in.
    """
    rng = random.Random(seed)
    points = [(rng.randrange(1000), rng.randrange(1000)) for _ in range(size)]
    columns, cost, rhs = [], [], {}
    for i, j in permutations(range(size), 2):
        carried = {("capacity", k, i, j): -1 for k in range(1, size)}
        columns.append({("out", i): 1, ("in", j): 1} | carried)
        cost.append(round(math.dist(points[i], points[j])))
        rhs |= {("out", i): 1, ("in", j): 1}
        for row in carried:
            k = row[1]
            columns += [{row: 1}, {row: 1, ("balance", k, i): 1, ("balance", k, j): -1}]
            cost += [0, 0]
            rhs |= {("balance", k, 0): 1, ("balance", k, k): -1}
    rows = {row: i for i, row in enumerate(sorted({row for column in columns for row in column}))}
    entries = [(rows[row], j, a) for j, column in enumerate(columns) for row, a in column.items()]
    row, column, value = np.array(entries).T
    matrix = SparseMatrix.from_entries((len(rows), len(cost)), row, column, exact(value.tolist()))
    bounds = exact([0] * len(cost)), exact([math.inf] * len(cost))
    b = exact(rhs.get(row, 0) for row in rows)
    return as_model(StandardForm(matrix, b, exact(cost), *bounds))


def traced(model, strategy):
    trace = []
    return lpx.solve(model, strategy=strategy, on_step=trace.append), trace


@pytest.fixture(scope="module")
def control():
    model = subtour_model(18, seed=18)
    return model, *traced(model, "affine")


@pytest.mark.parametrize("strategy", LLS_STRATEGIES)
def test_where_the_basis_fills_in_a_run_says_so_once_and_ends_as_the_control(control, strategy):
    model, expected, expected_trace = control
    result, trace = traced(model, strategy)
    assert (result.optimum, result.finished_by) == (expected.optimum, "rounding")
    assert sum("basis fills in" in step.pop("note", "") for step in trace) == 1
    assert trace == expected_trace


def test_the_layers_after_b_may_cost_as_much_as_b_and_the_budget():
    rng = np.random.default_rng(0)
    matrix = ModularMatrix.of(SparseMatrix.from_dense(rng.integers(1, 9, (40, 80)).tolist()))

    def tableau(size_of_b, budget):
        return Tableau.of(matrix, np.split(np.arange(80), [0, size_of_b]), np.ones(80), budget)

    assert tableau(39, budget=0).lu.rank == 40
    with pytest.raises(WorkLimitError):
        tableau(1, budget=0)
    assert tableau(1, budget=tableau(1, math.inf).lu.meter.spent).lu.rank == 40


def test_a_view_factorises_the_basis_of_each_layering_once(monkeypatch):
    factorised, factorise = [], view.layered_tableau

    def noting_layers(form, iterate, layers, budget):
        factorised.append(len(layers))
        return factorise(form, iterate, layers, budget)

    monkeypatch.setattr(view, "layered_tableau", noting_layers)
    seen, sides = sparse_view(random_start(0)), [LAYERS[0], np.concatenate(LAYERS[1:])]
    for layers in (sides, LAYERS, sides, LAYERS):
        seen.largest_lift(layers, 1)
        seen.lls_direction(layers)
    for layers in ([np.arange(7), np.arange(0)], [np.arange(7)]):
        seen.lls_direction(layers)
    assert factorised == [2, 3, 2]
