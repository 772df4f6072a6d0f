"""What an LLS rule sees of an iterate in the coordinates of a basis: all the scaled rows."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask
from lpx.solver.basis_path.layered import lls_end_point
from lpx.solver.basis_path.self_dual import EndPoint, Iterate
from lpx.solver.basis_path.subspaces import BasisLiftingMaps
from lpx.solver.basis_path.thresholds import LARGEST_ENTRY_BITS
from lpx.solver.lls.rules.base import Layers, Lift, Ratios, associated_partition, layer_numbers
from lpx.solver.lls.rules.parameters import TUNED

PARAMETERS = replace(
    TUNED,
    # Below the inverse of any scaled entry. So each entry is an edge from its row's basic column,
    # and the rows are block triangular for the layers of the circuit ratio graph.
    sigma=2 ** -(LARGEST_ENTRY_BITS + 0.5),
    # Each sweep for the subspace step then gains at least two bits.
    tau=0.5,
    renews_circuits=True,
)


class BasisView:
    """The `View` of an iterate. δ is measured against `log2_start_weights`, for want of units.

    A direction is its end point, or None if the rows are not block triangular for its layers. Then
    some circuit ratio spans a cut between them, and the direction's residuals count as infinite.
    """

    def __init__(self, iterate: Iterate, log2_start_weights: Floats) -> None:
        self._iterate = iterate
        self.log2_delta = log2_start_weights - iterate.point.log2_weights

    @cached_property
    def affine_residuals(self) -> tuple[Floats, Floats]:
        return self.residuals(self._iterate.affine)

    @cached_property
    def in_n(self) -> Mask:
        """The side N of the affine direction's partition."""
        return associated_partition(*self.affine_residuals)

    def residuals(self, direction: EndPoint | None) -> tuple[Floats, Floats]:
        """Rx and Rs, with each column's own √(x s) for √μ, since iterates are far off centre."""
        xi = self._iterate.xi[:-1]
        if direction is None:
            return np.inf * xi, np.inf * xi
        return direction.x.doubles() / xi, direction.s.doubles() / xi

    def is_worth_solving(self, layers: Layers) -> bool:
        """Whether each layer lies wholly in B or wholly in N, as a long step requires."""
        return all(self.in_n[layer].all() or not self.in_n[layer].any() for layer in layers)

    def lls_direction(self, layers: Layers) -> EndPoint | None:
        layer = layer_numbers(layers)
        if not self._iterate.lp.is_triangular(layer):
            return None
        return lls_end_point(self._iterate, layer, self.in_n)

    def find_circuits(self) -> Ratios:
        """The ratios in all fundamental circuits. An echelon form only gives estimates of them."""
        pattern = self._iterate.lp.pattern
        return self._ratios(np.flatnonzero(pattern.column != pattern.basic[pattern.row]))

    def largest_lift(self, layers: Layers, k: int) -> Lift | None:
        lp, is_later = self._iterate.lp, layer_numbers(layers) >= k
        across = is_later[lp.pattern.column] & ~is_later[lp.pattern.basic][lp.pattern.row]
        if not len(entries := np.flatnonzero(across)):
            return None
        largest = entries[[lp.entries.log2[entries].argmax()]]
        return Lift(lp.entries[largest].log2_largest, self._ratios(largest))

    def lifting_maps(self, in_n: Mask) -> BasisLiftingMaps:
        return BasisLiftingMaps(self._iterate, in_n)

    def _ratios(self, entries: Indices) -> Ratios:
        """An entry Tᵢⱼ gives κⱼᵢ ≥ |Tᵢⱼ| and κᵢⱼ ≥ 1/|Tᵢⱼ|."""
        lp, log2_delta = self._iterate.lp, self.log2_delta
        i, j = lp.pattern.basic[lp.pattern.row[entries]], lp.pattern.column[entries]
        log2 = lp.entries.log2[entries] + log2_delta[j] - log2_delta[i]
        return Ratios(j, i, log2).joined(Ratios(i, j, -log2))
