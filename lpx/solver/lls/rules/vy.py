"""The method of Vavasis and Ye, as Dadush, Huiberts, Natura and Végh state it in §4.1.

Layers are cut wherever δ jumps by more than g = χ̄/σ. No circuit ratio exceeds χ̄, so no lift
between them exceeds σ. Since χ̄ is hard to compute it is guessed, and squared on failure (§7).
"""

import math

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.lls.rules.base import D, Layers, Proposal, Rule, View
from lpx.solver.lls.rules.parameters import Parameters


class VavasisYe(Rule):
    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters)
        self.log2_chi = parameters.log2_chi

    def propose(self, view: View[D]) -> Proposal[D] | None:
        if not self._is_triggered(view):
            return None
        while True:
            log2_g = self.log2_chi - math.log2(self.parameters.sigma)
            layers = split_at_gaps(view.log2_delta, log2_g)
            if not view.is_worth_solving(layers):
                return None
            direction = view.lls_direction(layers)
            if len(layers) == 1 or not self._has_failed(view, direction):
                return self._proposal(direction, layers)
            self.log2_chi *= 2
            self._pending_note = f"guess of χ̄ squared to 10^{self.log2_chi * math.log10(2):.0f}"

    def _has_failed(self, view: View[D], direction: D) -> bool:
        """Whether the direction is further from the affine one than Lemma 3.10(ii) allows.

        That shows the guess of χ̄ to be too low.
        """
        drift = np.subtract(view.residuals(direction), view.affine_residuals)
        return not np.abs(drift).max() <= self.parameters.drift


def split_at_gaps(log2_delta: Floats, log2_g: float) -> Layers:
    """Vavasis–Ye layering: sort by δ, and cut wherever δ jumps by more than the factor g."""
    order = np.argsort(log2_delta, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(log2_delta[order]) > log2_g) + 1)
