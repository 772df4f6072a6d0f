"""The scaling-invariant method of Dadush, Huiberts, Natura and Végh: Algorithms 1 and 2.

The circuit ratio κᵢⱼ is the largest |gⱼ/gᵢ| over the circuits g that hold i and j. Its scaled value
κᵢⱼ δⱼ/δᵢ says how far a move of column i can force column j to move, whatever the column scaling.
Layers are the strongly connected components of the graph in which that value is at least σ = γ/n.
Only lower bounds κ̂ are known, so each cut between layers is verified, and one that fails
improves them.
"""

import math

from lpx.solver.lls.rules.base import (
    D,
    Layers,
    Proposal,
    Ratios,
    Rule,
    View,
    associated_partition,
    sides_of,
)
from lpx.solver.lls.rules.components import ordered_components
from lpx.solver.lls.rules.parameters import Parameters


class ScalingInvariant(Rule):
    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters)
        self.kappa_hat = Ratios.none()

    def propose(self, view: View[D]) -> Proposal[D] | None:
        """Algorithm 2, lines 1 and 6 to 9. Circuits are found when they are first needed."""
        if not self._is_triggered(view):
            return None
        if self.parameters.renews_circuits or not len(self.kappa_hat.log2):
            self.kappa_hat = view.find_circuits()
        components = self.components(view)
        if not view.is_worth_solving(components):
            return None
        layers = self.layering(view, components)
        if not view.is_worth_solving(layers):
            return None
        return self._proposal(view.lls_direction(layers), layers)

    def components(self, view: View[D]) -> Layers:
        """Algorithm 1, lines 1 and 9: the strongly connected components of Ĝ, in its order."""
        i, j, log2_delta = self.kappa_hat.tail, self.kappa_hat.head, view.log2_delta
        scaled = self.kappa_hat.log2 + log2_delta[j] - log2_delta[i]
        is_edge = scaled >= math.log2(self.parameters.sigma)
        sides = None
        if self.parameters.joins_components:
            sides = associated_partition(*view.affine_residuals)
        return ordered_components(len(log2_delta), i[is_edge], j[is_edge], sides)

    def layering(self, view: View[D], components: Layers) -> Layers:
        """Algorithm 1, lines 3 to 10: a δ-balanced layering. Each cut that fails raises κ̂.

        With `falls_back_on_sides`, which is not in the paper, a failure gives (B, N) instead.
        """
        failures = 0
        for k in range(1, len(components)):
            if (ratios := self.verify_lift(view, components, k)) is not None:
                self.kappa_hat = self.kappa_hat.joined(ratios)
                failures += 1
        if not failures:
            return components
        self._pending_note = (
            f"Verify-Lift failed at {failures} of {len(components) - 1} cuts; κ̂ raised"
        )
        if self.parameters.falls_back_on_sides and not self.parameters.renews_circuits:
            self._pending_note += "; layers B and N used"
            sides = sides_of(associated_partition(*view.affine_residuals))
            return [side for side in sides if len(side)]
        return self.components(view)

    def verify_lift(self, view: View[D], components: Layers, k: int) -> Ratios | None:
        """Verify-Lift (Lemma 2.11) at the cut before component k: None if it passes, at n t ≤ γ.

        Otherwise the ratios found, which add an edge that leads back across the cut.
        """
        lift = view.largest_lift(components, k)
        if lift is None or lift.log2_t <= math.log2(self.parameters.sigma):
            return None
        return lift.ratios
