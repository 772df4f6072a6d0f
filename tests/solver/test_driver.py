"""The default strategy on generated models, against a plain exact simplex."""

from dataclasses import replace

import pytest
from gmpy2 import mpq

import lpx
from lpx.api.result import unproven_objective
from lpx.api.solve import prove
from lpx.families import catalogue
from lpx.solver.options import Options, Policy
from lpx.solver.recovery import RECOVERIES
from lpx.solver.run import Run
from tests.support import grid_worlds
from tests.support.models import make_model
from tests.support.nasty import KINDS, generate
from tests.support.nasty.draft import Draft
from tests.support.reference import reference_answer


def assert_right(model, **options):
    result = lpx.solve(model, **options)
    assert (result.status, result.optimum) == reference_answer(model)
    return result


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_nasty_models_get_the_answer_of_an_exact_simplex(kind, presolve):
    for seed in (1, 2, 4):
        assert_right(generate(kind, seed), presolve=presolve)


@pytest.mark.parametrize(
    ("kind", "seed", "presolve"),
    [
        pytest.param(
            "wide_range", 6, False, id="a column ends on a bound that only the correction LP has"
        ),
        pytest.param("wide_range", 29, False, id="the dual needs the primal magnified first"),
        pytest.param("nearly_dependent", 31, True, id="rows are dependent but for rounding"),
    ],
)
def test_the_path_ends_without_the_simplex_method(kind, seed, presolve):
    assert assert_right(generate(kind, seed), presolve=presolve).finished_by != "pivots"


def test_a_run_that_overflows_at_raised_precision_only_stalls():
    assert_right(generate("hilbert", 486))


@pytest.mark.parametrize("kind", ["degenerate", "network", "by_a_hair", "big_m"])
def test_a_model_of_hundreds_of_rows_ends_without_the_simplex_method(kind):
    result = lpx.solve(generate(kind, 0, large=True))
    assert result.finished_by in ("step", "rounding", "zoom")


def near_tie(gap):
    rows = [[1, 1, 1], [1, 2, 3]]
    return make_model(rows, [1, 1 + gap, 1 + 3 * gap], [1, "1.5"], [1, "1.5"])


def test_a_gap_of_a_thousand_digits_costs_one_round_of_refinement():
    result = assert_right(near_tie(mpq(1, 10**1000)), presolve=False)
    assert (result.finished_by, result.steps["zoom"]) == ("zoom", 1)


def beyond_doubles():
    hair = mpq(1, 10**20)
    rows, rhs = [[1, 1, 1, 1], [1, 1 + hair, 1 - hair, 1 + 3 * hair]], [1, 1 + hair]
    return make_model(rows, [0, 2, 1, 3], rhs, rhs)


def plainly_infeasible():
    return make_model([[1, 1, 1], [1, 2, -1]], [1, 1, 1], [1, 3], [1, 3])


def solved_under(policy, model):
    """The result, the uses of the driver's recoveries, and the notes of the trace."""
    notes = []
    run = Run(listener=lambda event: notes.append(event.step.note))
    result = prove(lambda: model, Options("vy", presolve=False, policy=policy), run)
    assert (result.status, result.optimum) == reference_answer(model)
    return result, {name: n for name, n in result.recoveries.items() if name in RECOVERIES}, notes


# As for an LP too large for the basis engine to be cheap.
LARGE = Policy(cheap_engine_operations=0)


def test_a_small_matrix_that_doubles_cannot_hold_goes_to_the_basis_engine_and_says_so():
    result, _, notes = solved_under(Policy(), beyond_doubles())
    assert result.finished_by in ("step", "rounding")
    assert "restart in the coordinates of a basis" in notes


def test_a_large_matrix_that_doubles_cannot_hold_raises_the_precision_and_says_so():
    _, recoveries, notes = solved_under(LARGE, beyond_doubles())
    assert "basis engine" not in recoveries
    assert f"working precision raised to {LARGE.precisions[1]} bits" in notes


@pytest.mark.parametrize(
    ("policy", "recoveries", "finisher"),
    [
        (Policy(), {"refinement of the exact point": 1}, "zoom"),
        (replace(LARGE, precisions=(53,), most_rounds=0), {"basis engine": 1}, "rounding"),
        (
            replace(LARGE, precisions=LARGE.precisions[:2], most_rounds=0, most_engine_runs=0),
            {"higher working precision": 1, "simplex": 1},
            "pivots",
        ),
        (Policy(precisions=()), {}, "pivots"),
    ],
)
def test_the_policy_decides_how_far_each_recovery_goes_and_each_use_is_counted(
    policy, recoveries, finisher
):
    result, used, _ = solved_under(policy, near_tie(mpq(1, 10**1000)))
    assert (used, result.finished_by) == (recoveries, finisher)


def test_refinement_crosses_the_tiers_where_the_basis_engine_is_dear():
    model = catalogue.generate("tiered-flow", size=40, digits=40)
    result, recoveries, _ = solved_under(LARGE, model)
    assert (list(recoveries), result.steps["zoom"] > 3) == (["refinement of the exact point"], True)
    _, recoveries, _ = solved_under(replace(LARGE, most_rounds=2), model)
    assert recoveries == {"refinement of the exact point": 2, "basis engine": 1}


@pytest.mark.parametrize(("policy", "recovery"), [(Policy(), "basis engine"), (LARGE, "phase 1")])
def test_a_plainly_infeasible_model_needs_one_recovery(policy, recovery):
    result, recoveries, _ = solved_under(policy, plainly_infeasible())
    assert (result.status, recoveries) == ("infeasible", {recovery: 1})


def test_a_converged_run_goes_on_at_the_higher_precision_from_where_it_was():
    gaps = []
    run = Run(listener=lambda event: gaps.append((event.step.note, event.step.log10_gap)))
    policy = replace(LARGE, most_rounds=0)
    options, model = Options("vy", presolve=False, policy=policy), near_tie(mpq(1, 10**19))
    result = prove(lambda: model, options, run)
    assert (result.optimum, result.recoveries["higher working precision"]) == (
        reference_answer(model)[1],
        1,
    )
    assert dict(gaps)["working precision raised to 106 bits"] < -7


@pytest.mark.parametrize("sign", [1, -1])
def test_totals_that_differ_in_a_late_digit_are_refuted_after_one_run(sign):
    draft, size = Draft(), 6
    flow = [[draft.add_column((i - j) ** 2 + i * j) for j in range(size)] for i in range(size)]
    for k in range(size):
        draft.add_equation(dict.fromkeys(flow[k], 1), k + 1 + mpq(sign, 10**17))
        draft.add_equation({row[k]: 1 for row in flow}, size - k)
    result, recoveries, _ = solved_under(Policy(), draft.model())
    assert (result.status, recoveries) == ("infeasible", {"contradictory equations": 1})


def test_the_basis_of_a_chain_of_states_is_conditioned_well_enough_for_an_lls_step():
    result = lpx.solve(grid_worlds.discounted(26).model())
    assert (result.finished_by, result.recoveries) == ("step", {})


def test_a_converged_path_that_kept_bending_is_finished_by_pivots():
    result = lpx.solve(grid_worlds.reachability(18).model())
    assert (result.status, result.finished_by) == ("optimal", "pivots")
    assert result.recoveries == {"crossover": 1}


@pytest.mark.parametrize("strategy", ["vy", "tardos", "circuit"])
def test_the_estimate_is_in_the_models_own_terms_after_presolve(strategy):
    rows, bounds = [[1, 2, 3, 1], [3, 1, 1, 1]], {"lower": [0, 0, 0, 5], "upper": [9, 9, 9, 5]}
    model = make_model(rows, [2, 3, 4, 100], row_upper=[15, 16], **bounds)
    model, run = replace(model, maximize=True, constant=mpq(1000)), Run()
    result = prove(lambda: model, Options(strategy), run)
    assert unproven_objective(model, run) == pytest.approx(result.objective_float, abs=0.1)
