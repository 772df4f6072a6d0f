import random

import numpy as np
import pytest

import lpx
from lpx.families.catalogue import generate
from lpx.solver import ipm_run
from lpx.solver.lls.rules.affine import Affine
from lpx.solver.lls.rules.base import Proposal
from lpx.solver.lls.rules.parameters import TUNED
from lpx.solver.lls.rules.subspace import Subspace
from lpx.solver.lls.rules.vy import split_at_gaps
from lpx.solver.lls.view import SparseView
from lpx.solver.refinement.partition import Partition
from tests.solver.papers.textbook.starts import LLS_STRATEGIES
from tests.support.nasty.structured import production
from tests.support.nasty.variants import in_other_units


def production_model(seed):
    return production(random.Random(seed), 40).model()


def traced(model, **options):
    trace = []
    return lpx.solve(model, on_step=trace.append, **options), trace


@pytest.mark.parametrize("strategy", LLS_STRATEGIES)
def test_an_ordinary_model_ends_with_a_full_lls_step(strategy):
    result, trace = traced(production_model(0), strategy=strategy)
    assert (result.status, result.finished_by) == ("optimal", "step")
    assert (trace[-1]["step"], trace[-1]["length"]) == ("lls", 1)
    assert len(trace[-1]["layers"]) >= 2


@pytest.mark.parametrize("seed", range(4))
def test_the_control_rounds_where_the_subspace_rule_takes_its_full_step(seed):
    control, trace = traced(production_model(seed), strategy="affine")
    _, with_lls = traced(production_model(seed), strategy="subspace")
    assert (control.finished_by, control.steps["lls"]) == ("rounding", 0)
    assert trace[:-1] == with_lls[:-1]
    assert (trace[-1]["step"], with_lls[-1]["step"]) == ("affine", "lls")


def test_after_a_failed_try_the_control_waits_as_long_as_a_rule(monkeypatch):
    asked_at = []

    def propose_affine_direction(rule, view):
        """A proposal that is never taken, since it is no better than the usual step."""
        if not Affine(TUNED).asks_to_round(view):
            return None
        return Proposal(view.follower.affine(), [])

    def noting_mu(form, follower):
        asked_at[-1].append(follower.progress.mu)
        return SparseView(form, follower)

    monkeypatch.setattr(Subspace, "propose", propose_affine_direction)
    monkeypatch.setattr(Partition, "is_consistent", lambda partition, form: False)
    monkeypatch.setattr(ipm_run, "SparseView", noting_mu)
    for strategy in ("affine", "subspace"):
        asked_at.append([])
        lpx.solve(production_model(0), strategy=strategy)
    assert len(asked_at[0]) > 2
    assert asked_at[0] == asked_at[1]


@pytest.mark.parametrize("strategy", LLS_STRATEGIES)
def test_tiers_ten_times_as_far_apart_are_crossed_with_lls_steps_in_few_more_iterations(strategy):
    models = (generate("tiered-flow", size=30, digits=digits) for digits in (60, 600))
    near, far = (lpx.solve(model, strategy=strategy) for model in models)
    assert far.iterations <= 1.15 * near.iterations
    assert near.steps["pivot"] == far.steps["pivot"] == 0
    # Only the last step is full, so the others are partial ones on the way.
    assert min(near.steps["lls"], far.steps["lls"]) > 1


def test_scaling_and_order_change_neither_the_last_layers_nor_much_the_iterations():
    plain = [traced(production_model(seed)) for seed in range(4)]
    changed = [traced(in_other_units(production_model(seed), seed)) for seed in range(4)]
    for (result, trace), (other, other_trace) in zip(plain, changed, strict=True):
        assert result.optimum == other.optimum
        assert result.finished_by == other.finished_by == "step"
        assert trace[-1]["layers"] == other_trace[-1]["layers"]
    assert sum(r.iterations for r, _ in changed) <= 1.15 * sum(r.iterations for r, _ in plain)


def test_vy_cuts_only_at_gaps_above_g():
    layers = split_at_gaps(np.array([9.0, 0.0, 2.0, 4.0, 8.5]), log2_g=2.0)
    assert [layer.tolist() for layer in layers] == [[1, 2, 3], [4, 0]]
