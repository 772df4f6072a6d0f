"""The scaling-invariant method of Dadush, Huiberts, Natura and Végh: Algorithms 1 and 2.

The circuit ratio κᵢⱼ is the largest |gⱼ/gᵢ| over the circuits g that hold i and j. Its scaled value
κᵢⱼ δⱼ/δᵢ says how hard a move of column i can push column j, and does not depend on their units.
Layers are the strongly connected components of the graph in which that value is at least σ = γ/n.
Only lower bounds κ̂ are known, so each cut is verified, and a cut that fails improves them.
"""

import math

import numpy as np

from lpx.model import Mask
from lpx.solver.run import Run
from lpx.solver.strategies.base import (
    D,
    Layers,
    Parameters,
    Proposal,
    Ratios,
    Strategy,
    View,
    epsilon_of,
    layer_numbers,
)
from lpx.solver.strategies.components import ordered_components


class ScalingInvariant(Strategy):
    def __init__(self, parameters: Parameters, run: Run) -> None:
        super().__init__(parameters, run)
        self.kappa_hat = Ratios(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

    def propose(self, view: View[D]) -> Proposal[D] | None:
        """Algorithm 2, lines 1 and 6 to 9. Circuits are found when they are first needed."""
        if epsilon_of(*view.affine_residuals) >= self.parameters.epsilon:
            return None
        if not len(self.kappa_hat.log2):
            self._learn(view.find_circuits())
        layers, failures = self.layering(view)
        note = f"Verify-Lift failed at {failures} of the cuts; κ̂ raised" if failures else None
        return Proposal(view.lls_direction(layers), layers, note)

    def layering(self, view: View[D]) -> tuple[Layers, int]:
        """Algorithm 1: a δ-balanced layering, and the number of cuts that failed on the way."""
        components = self._components(view)
        position = layer_numbers(components)
        failures = sum(
            not self._verify_lift(view, position >= k) for k in range(1, len(components))
        )
        return self._components(view) if failures else components, failures

    def _components(self, view: View[D]) -> Layers:
        """The strongly connected components of Ĝ (Definition 3.11), in the order it imposes."""
        i, j, log2_delta = self.kappa_hat.tail, self.kappa_hat.head, view.log2_delta
        scaled = self.kappa_hat.log2 + log2_delta[j] - log2_delta[i]
        is_edge = scaled >= math.log2(self.parameters.sigma)
        rx, rs = view.affine_residuals
        vanishing = np.abs(rx) < np.abs(rs) if self.parameters.joins_components else None
        return ordered_components(len(log2_delta), i[is_edge], j[is_edge], vanishing)

    def _verify_lift(self, view: View[D], lower: Mask) -> bool:
        """Lemma 2.11: pass if n t ≤ γ. Otherwise κ̂ gains an edge that leads back across the cut."""
        lift = view.largest_lift(lower)
        if lift is None or lift.log2_t <= math.log2(self.parameters.sigma):
            return True
        self._learn(lift.ratios)
        return False

    def _learn(self, ratios: Ratios) -> None:
        self.kappa_hat = self.kappa_hat.joined(ratios)
        self.run.met_imbalance(ratios.log2.max(initial=0) * math.log10(2))
