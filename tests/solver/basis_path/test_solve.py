"""The basis engine alone against a plain exact simplex, and in the driver on hard families."""

from dataclasses import replace

import pytest
from gmpy2 import mpq

import lpx
from lpx.certificate import check
from lpx.families.catalogue import generate
from lpx.solver.basis_path.solve import solve_in_basis
from lpx.solver.basis_path.tableau import Echelon, Tableau
from lpx.solver.lls.rules.affine import Affine
from lpx.solver.lls.rules.scaling_invariant import ScalingInvariant
from lpx.solver.lls.rules.subspace import Subspace
from lpx.solver.lls.rules.vy import VavasisYe
from lpx.solver.prepared import PreparedLP
from lpx.solver.run import Run
from lpx.solver.transforms.standard_form import to_standard_form
from tests.support import nasty
from tests.support.models import as_model
from tests.support.reference import reference_answer
from tests.support.tall_forms import tall_form

RULES = (ScalingInvariant, VavasisYe, Subspace, Affine)
LLS_STRATEGIES = ("vy", "scaling-invariant", "subspace")
every_kind = pytest.mark.parametrize("kind", [Tableau, Echelon])


def assert_proven(form, kind, rule):
    solution, model = solve_in_basis(PreparedLP(form), kind, rule, Run()), as_model(form)
    assert (solution.status, check(model, solution)) == reference_answer(model)
    return solution.status


@every_kind
@pytest.mark.parametrize("rule", RULES)
def test_boxed_free_and_fixed_columns_get_a_proof_of_every_status(kind, rule):
    statuses = {assert_proven(tall_form(seed), kind, rule) for seed in range(40)}
    assert statuses == {"optimal", "infeasible", "unbounded"}


@every_kind
@pytest.mark.parametrize("name", sorted(set(nasty.KINDS) - {"crossed_bounds", "unlucky_prime"}))
def test_nasty_models_need_neither_presolve_nor_another_method(name, kind):
    for seed, rule in enumerate(RULES):
        assert_proven(to_standard_form(nasty.generate(name, seed)), kind, rule)


@every_kind
@pytest.mark.parametrize("unit", [mpq(1, 10**30), 1, 10**30])
def test_the_estimate_comes_near_the_optimum(kind, unit):
    form, run = to_standard_form(generate("delsarte", size=40, distance=8)), Run()
    form = replace(form, cost=unit * form.cost)
    solution = solve_in_basis(PreparedLP(form), kind, Affine, run)
    assert float(run.estimate / solution.primal.dot(form.cost)) == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize("seed", [194, 303])
def test_a_long_step_takes_tau_to_zero_only_where_that_leaves_a_positive_kappa(seed):
    """Otherwise the steps double their gain without end, and the gap with them."""
    model, trace = nasty.generate("unlucky_prime", seed), []
    result = lpx.solve(model, on_step=trace.append)
    assert (result.status, result.optimum) == reference_answer(model)
    assert max(abs(step["log10_gap"] or 0) for step in trace) < 1000


def tiered(strategy, tiers, digits=60):
    trace = []
    model = generate("tiered-flow", size=200, digits=digits, tiers=tiers)
    return lpx.solve(model, strategy=strategy, on_step=trace.append), trace


@pytest.mark.parametrize(("tiers", "most_iterations"), [(6, 150), (12, 300)])
@pytest.mark.parametrize("strategy", LLS_STRATEGIES)
def test_partial_lls_steps_cross_the_tiers(strategy, tiers, most_iterations):
    (result, trace), (control, _) = tiered(strategy, tiers), tiered("affine", tiers)
    assert result.optimum == control.optimum
    assert result.iterations <= min(most_iterations, 0.9 * control.iterations)
    assert result.steps["zoom"] <= 1 and not result.steps["pivot"] and not control.steps["lls"]
    assert result.steps["lls"] >= tiers
    most_layers = max(len(step.get("layers", ())) for step in trace)
    assert most_layers == 2 if strategy == "subspace" else most_layers > 2


@pytest.mark.parametrize("strategy", LLS_STRATEGIES)
def test_iterations_do_not_grow_with_the_distance_between_tiers(strategy):
    near, far = (tiered(strategy, 4, digits)[0].iterations for digits in (60, 900))
    assert far <= 1.15 * near


def test_the_controls_iterations_grow_only_with_the_logarithm_of_that_distance():
    """Six straight pieces, each of which takes one more step for twice the digits."""
    near, far = (tiered("affine", 4, digits)[0].iterations for digits in (60, 960))
    assert near < far <= near + 6 * 5


@pytest.mark.parametrize("strategy", [*LLS_STRATEGIES, "affine"])
def test_delsartes_bound_meets_the_extended_hamming_code(strategy):
    result = lpx.solve(generate("delsarte", size=128, distance=4), strategy=strategy)
    assert result.optimum == 2**120
    assert set(result.recoveries) <= {"basis engine", "higher precision in the KKT factor"}


def test_a_minimax_polynomial_in_monomials_needs_no_auxiliary_model():
    trace = []
    result = lpx.solve(generate("minimax", size=28), on_step=trace.append)
    assert 0 < result.optimum <= mpq(16, 9) / 2**28
    assert result.recoveries["basis engine"] and {step["phase"] for step in trace} == {2}


def test_a_chain_of_rare_events_takes_a_few_pivots_and_not_an_iteration_for_each_link():
    result = lpx.solve(generate("markov", size=400))
    assert (result.optimum, result.finished_by) == (mpq(7, 10), "pivots")
    assert result.steps["pivot"] <= 10 and result.iterations < 200


def test_lifts_that_overflow_doubles_only_leave_the_subspace_rule_without_a_step():
    assert lpx.solve(generate("markov", size=600), strategy="subspace").optimum == mpq(7, 10)


def test_a_rare_event_decision_process_has_the_optimum_of_an_exact_simplex():
    model = generate("rare-mdp", size=8, digits=40)
    result = lpx.solve(model)
    assert (result.status, result.optimum) == reference_answer(model)
    assert "simplex" not in result.recoveries
