"""The simplex method on a model as it stands. On tame data, doubles alone must reach the proof."""

import random
from collections import Counter

import numpy as np
import pytest

import lpx
from lpx.certificate import check
from lpx.core.basis import BASIC, LOWER, NEAREST_ZERO, UPPER, Basis
from lpx.solver.simplex.model_simplex import ModelSimplex, logical_basis
from lpx.solver.transforms.standard_form import crossed_bounds
from tests.support import nasty
from tests.support.edits import Twins
from tests.support.models import INF, make_model
from tests.support.reference import reference_answer
from tests.support.vertices import check_basis


def proposed(model, start=None):
    """The checked answer, and the number of pivots."""
    pivots, simplex = [], ModelSimplex(model.matrix, start or logical_basis(model))
    solution = simplex.propose(model, False, lambda: pivots.append(1))
    return (solution.status, check(model, solution)), len(pivots)


@pytest.mark.parametrize("seed", range(20))
def test_any_statuses_lead_to_the_reference_answer(seed):
    """They may be singular, too few or too many, or name a bound that is missing."""
    rng = random.Random(seed)
    for _ in range(10):
        model = Twins(rng).model()
        sizes = model.matrix.columns, model.matrix.rows
        choices = BASIC, LOWER, UPPER, NEAREST_ZERO
        start = Basis(*(np.array(rng.choices(choices, k=size), np.int8) for size in sizes))
        if crossed_bounds(model) is None:
            assert proposed(model, start)[0] == proposed(model)[0] == reference_answer(model)


@pytest.mark.parametrize("kind", ["network", "set_partitioning", "degenerate"])
def test_degenerate_models_with_large_kernels_need_no_exact_pivot(kind):
    model = nasty.generate(kind, 1, large=True)
    cold = lpx.solve(model)
    assert proposed(model)[0] == (cold.status, cold.objective)


def test_one_long_step_solves_a_fractional_knapsack():
    size = 50
    values = random.Random(0).sample(range(1, 1000), size)
    model = make_model([[2] * size], values, [-INF], [size + 1], upper=[1] * size, maximize=True)
    assert proposed(model) == (reference_answer(model), 1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", nasty.KINDS)
def test_the_strategy_proves_nasty_models_too(kind, seed):
    model = nasty.generate(kind, seed)
    result = lpx.solve(model, strategy="simplex", vertex=seed == 0)
    assert (result.status, result.objective) == reference_answer(model)
    assert set(+Counter(result.steps)) <= {"pivot", "circuit"}
    if result.basis is not None:
        check_basis(result)


@pytest.mark.parametrize("strategy", ["simplex", "scaling-invariant"])
@pytest.mark.parametrize("maximize", [False, True])
def test_an_equation_and_a_fixed_column_are_on_the_side_that_their_price_asks_for(
    strategy, maximize
):
    model = make_model([[1, 0]], [1, 1], [1], [1], [0, 2], [INF, 2], maximize=maximize)
    basis = lpx.solve(model, strategy=strategy, vertex=True).proof.basis
    assert basis.columns[1] == basis.rows[0] == (UPPER if maximize else LOWER)
