from fractions import Fraction
from itertools import groupby

import pytest

import lpx
from lpx.families.catalogue import generate


@pytest.mark.parametrize(
    ("family", "parameters", "optimum"),
    [
        ("klee-minty", {"size": 6, "digits": 2}, 10**20),
        ("abgj", {"size": 3, "digits": 8}, 0),
        ("example-2.18", {"digits": 30}, 2),
        ("zigzag", {"size": 2, "digits": 5}, 2 * (10**5 + 10**10)),
    ],
)
def test_the_optimum_is_the_known_one(family, parameters, optimum):
    assert lpx.solve(generate(family, **parameters)).optimum == optimum


def test_the_hilbert_system_is_solved_by_ones():
    assert set(lpx.solve(generate("hilbert", size=8)).primal.values()) == {1}


def test_the_digits_of_a_tiered_flow_leave_its_matrix_alone():
    near, far = (generate("tiered-flow", size=12, digits=digits, seed=3) for digits in (1, 50))
    assert (near.matrix.to_dense() == far.matrix.to_dense()).all()
    assert {len(str(cost)) for cost in far.cost} == {1, 51, 101}
    assert lpx.kappa(far, exact=True).kappa_lower == 1


@pytest.mark.parametrize("size", range(3, 9))
def test_the_smallest_tiered_flows_have_an_optimum(size):
    model = generate("tiered-flow", size=size, digits=2, seed=size)
    assert model.matrix.columns == size and lpx.solve(model).status == "optimal"


def test_more_tiers_spread_the_costs_of_the_same_flow():
    few, many = (generate("tiered-flow", size=12, digits=10, tiers=tiers) for tiers in (1, 5))
    assert (few.matrix.to_dense() == many.matrix.to_dense()).all()
    assert {len(str(cost)) for cost in many.cost} == {1, 11, 21, 31, 41}


@pytest.mark.parametrize(
    ("length", "distance", "words"),
    [(7, 3, 16), (15, 3, 2048), (23, 7, 4096), (24, 8, 4096), (16, 8, 32), (5, 1, 32), (3, 8, 1)],
    ids=["hamming-7", "hamming-15", "golay", "extended-golay", "plotkin", "all-words", "one-word"],
)
def test_delsarte_s_bound_is_tight_on_the_best_codes(length, distance, words):
    assert lpx.solve(generate("delsarte", size=length, distance=distance)).optimum == words


@pytest.mark.parametrize("degree", [1, 2, 5])
def test_the_minimax_error_equioscillates_just_below_chebyshev_s(degree):
    result = lpx.solve(generate("minimax", size=degree))
    assert 0.99 < result.optimum / Fraction(16, 9 * 2**degree) <= 1
    steps = 32 * (degree + 1)
    errors = [
        sum(result.primal[f"a{k}"] * x**k for k in range(degree + 1)) - 1 / (Fraction(5, 4) - x)
        for x in (Fraction(2 * step, steps) - 1 for step in range(steps + 1))
    ]
    extremes = (error for error in errors if abs(error) == result.optimum)
    assert len(list(groupby(extremes))) >= degree + 2


@pytest.mark.parametrize("size", [1, 2, 12])
def test_the_chain_reaches_its_goal_as_often_as_it_sets_out_for_it(size):
    assert lpx.solve(generate("markov", size=size)).optimum == Fraction(7, 10)


def test_a_process_with_one_state_takes_the_action_with_the_best_odds():
    model = generate("rare-mdp", size=1, digits=20, seed=4)
    leaving = model.matrix.to_dense()[:, 0]
    assert all(0 < probability <= Fraction(1, 10**20) for probability in leaving)
    assert lpx.solve(model).optimum == max(model.row_lower / leaving)


@pytest.mark.parametrize("digits", [0, 6])
def test_a_rare_process_may_reach_the_goal_or_the_trap(digits):
    assert 0 < lpx.solve(generate("rare-mdp", size=8, digits=digits)).optimum < 1
