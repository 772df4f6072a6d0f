import random

import pytest

import lpx
from lpx.api.solve import prove
from lpx.core.solution import Solution
from lpx.solver.crossover.iis import to_iis
from lpx.solver.options import Options, Policy
from lpx.solver.run import Run
from tests.support.models import INF, make_form, make_model, vector
from tests.support.nasty import generate
from tests.support.vertices import check_conflict, check_conflict_by_rank


def tangled_model(seed):
    """Many tight rows of every kind on few columns, so that most models hold several conflicts."""
    chance = random.Random(seed)
    columns, count = chance.randint(2, 5), chance.randint(5, 10)
    rows = [
        [chance.choice([0, chance.randint(-3, 3)]) for _ in range(columns)] for _ in range(count)
    ]

    def limits(low):
        return chance.choice([(low, INF), (-INF, -low), (low, low), (low, low + 1), (-INF, INF)])

    row_lower, row_upper = zip(*(limits(chance.randint(-2, 0) + any(r)) for r in rows), strict=True)
    lower, upper = zip(*(limits(chance.randint(-2, 1)) for _ in range(columns)), strict=True)
    return make_model(rows, [1] * columns, row_lower, row_upper, lower, upper)


@pytest.mark.parametrize("presolve", [True, False])
def test_dropping_any_one_member_makes_a_conflict_feasible(presolve):
    results = [lpx.solve(tangled_model(seed), vertex=True, presolve=presolve) for seed in range(20)]
    infeasible = [result for result in results if result.status == "infeasible"]
    assert len(infeasible) >= 10
    for result in infeasible:
        check_conflict(result)


def test_a_conflict_by_a_hair_is_irreducible_too():
    results = [lpx.solve(generate("by_a_hair", s), vertex=True) for s in range(3)]
    infeasible = [result for result in results if result.status == "infeasible"]
    assert infeasible
    for result in infeasible:
        check_conflict(result)


def test_a_conflict_in_a_large_model_is_a_circuit_of_normals():
    chance, size = random.Random(0), 40
    rows = [
        [chance.randint(-9, 9) * (chance.random() < 0.2) for _ in range(size)] for _ in range(150)
    ]
    model = make_model(rows, [0] * size, row_lower=[int(any(row)) for row in rows])
    # The basis engine's proof would be irreducible already.
    options = Options("vy", vertex=True, presolve=False, policy=Policy(cheap_engine_operations=0))
    result = prove(lambda: model, options, Run())
    assert result.status == "infeasible" and result.steps["circuit"] > 10
    check_conflict_by_rank(result)


def test_a_proof_that_mixes_two_conflicts_shrinks_to_one():
    form = make_form([[1, 1, 0], [0, 0, 1]], [-1, -2], [0, 0, 0])
    run = Run()
    found = to_iis(form, Solution("infeasible", dual=vector(["-1/3", -7])), run)
    assert (list(found.dual.reduced()), found.iis.rows, found.iis.columns) in (
        ([-1, 0], {0: "upper"}, {0: "lower", 1: "lower"}),
        ([0, -1], {1: "upper"}, {2: "lower"}),
    )
    assert run.steps == {"circuit": 1}


def test_members_are_named_with_the_side_that_conflicts():
    rows = [[1, 1], [1, -1], [1, 0]]
    model = make_model(rows, [0, 0], [5, -9, 0], [9, 9, 2], upper=[7, 2])
    result = lpx.solve(model, vertex=True)
    assert result.iis == {"columns": {"x2": "upper"}, "rows": {"R1": "lower", "R3": "upper"}}


def test_an_empty_row_can_be_a_conflict_on_its_own():
    result = lpx.solve(make_model([[1], [0]], [1], row_lower=[1, 1]), vertex=True)
    assert result.iis == {"columns": {}, "rows": {"R2": "lower"}}
