from dataclasses import replace

import numpy as np
import pytest

from lpx.solver.lls.rules.base import Lift, Ratios
from lpx.solver.lls.rules.parameters import TUNED
from lpx.solver.lls.rules.scaling_invariant import ScalingInvariant
from lpx.solver.papers.textbook.predictors import printed_parameters


def ratio(tail, head, log2):
    return Ratios(np.array([tail]), np.array([head]), np.array([float(log2)]))


class TwoColumns:
    """A view with column 0 in B and column 1 in N, whose δ are 10 bits apart."""

    log2_delta = np.array([-5.0, 5.0])
    affine_residuals = np.array([1.0, 0.0]), np.array([0.0, 1.0])

    def __init__(self, circuits, lift=None):
        self.circuits, self.lift = circuits, lift

    def find_circuits(self):
        return self.circuits

    def is_worth_solving(self, layers):
        return True

    def largest_lift(self, layers, k):
        return self.lift

    def lls_direction(self, layers):
        return None


@pytest.mark.parametrize(("renews", "layers"), [(False, [[0], [1]]), (True, [[1], [0]])])
def test_later_circuits_count_only_if_the_rule_renews_them(renews, layers):
    rule = ScalingInvariant(replace(TUNED, renews_circuits=renews))
    rule.propose(TwoColumns(ratio(0, 1, 0)))
    proposal = rule.propose(TwoColumns(ratio(1, 0, 20)))
    assert [layer.tolist() for layer in proposal.layers] == layers


@pytest.mark.parametrize(
    ("parameters", "takes_sides"),
    [
        (TUNED, True),
        (replace(TUNED, renews_circuits=True), False),
        (printed_parameters(2, 1.0), False),
    ],
)
def test_a_cut_that_fails_is_kept_only_under_the_tuned_parameters(parameters, takes_sides):
    view = TwoColumns(ratio(0, 1, 0), Lift(10.0, ratio(1, 0, 20)))
    proposal = ScalingInvariant(parameters).propose(view)
    assert [layer.tolist() for layer in proposal.layers] == (
        [[0], [1]] if takes_sides else [[0, 1]]
    )
    assert proposal.note.startswith("Verify-Lift failed at 1 of 1 cuts; κ̂ raised")
    assert proposal.note.endswith("layers B and N used") == takes_sides
