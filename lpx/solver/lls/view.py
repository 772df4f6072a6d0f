"""What an LLS rule sees of an iterate in the default mode: sparse linear algebra in doubles."""

from functools import cached_property

import numpy as np

from lpx.core.arrays import Floats, Mask
from lpx.solver.ipm.follower import Follower
from lpx.solver.ipm.state import Direction
from lpx.solver.linalg.lu.modular_form import ModularForm
from lpx.solver.lls.budget import basis_budget
from lpx.solver.lls.direction import LayeredDirection, layered_tableau, lls_direction
from lpx.solver.lls.iterate import Iterate
from lpx.solver.lls.lifting_maps import SparseLiftingMaps
from lpx.solver.lls.probes import probe_lift
from lpx.solver.lls.rules.base import Layers, Lift, Ratios, associated_partition, sides_of
from lpx.solver.lls.tableau import Tableau


class SparseView:
    """The `View` of a path follower's present iterate.

    Whatever needs a tableau raises `WorkLimitError` if its basis would exceed `basis_budget`.
    """

    def __init__(self, form: ModularForm, follower: Follower) -> None:
        self.form = form
        self.follower = follower
        self.iterate = Iterate.of(follower.point, follower.residuals, float(follower.progress.mu))
        self._tableaux: list[tuple[Layers, Tableau]] = []

    @cached_property
    def log2_delta(self) -> Floats:
        return np.log2(self.iterate.delta)

    @cached_property
    def affine_residuals(self) -> tuple[Floats, Floats]:
        return self.residuals(self.follower.affine())

    def residuals(self, direction: Direction) -> tuple[Floats, Floats]:
        """Rx and Rs, with each column's own √(x s) for √μ, since iterates are far off centre."""
        return self.iterate.remainders(direction)

    def is_worth_solving(self, layers: Layers) -> bool:
        """Whether each layer lies wholly in B or wholly in N, as a full step requires."""
        vanishing = associated_partition(*self.affine_residuals)
        return all(vanishing[layer].all() or not vanishing[layer].any() for layer in layers)

    def lls_direction(self, layers: Layers) -> LayeredDirection:
        return lls_direction(self.form, self.iterate, self._tableau(layers))

    def find_circuits(self) -> Ratios:
        """The ratios in a few fundamental circuits, for a basis that prefers the columns of B."""
        tableau = self._tableau(sides_of(associated_partition(*self.affine_residuals)))
        lift = probe_lift(tableau, self.iterate.delta, cut=2, seed=0)
        return Ratios.none() if lift is None else lift.ratios

    def largest_lift(self, layers: Layers, k: int) -> Lift | None:
        return probe_lift(self._tableau(layers), self.iterate.delta, cut=k + 1, seed=k)

    def lifting_maps(self, in_n: Mask) -> SparseLiftingMaps:
        return SparseLiftingMaps(self.iterate, self.lls_direction(sides_of(in_n)))

    def _tableau(self, layers: Layers) -> Tableau:
        """The tableau of these layers. Each is kept, since its LU is the main cost here."""
        if len(layers) == 1:
            # A single layer shares its tableau with the partition (B, N) whose N is empty.
            layers = [*layers, layers[0][:0]]
        for known, tableau in self._tableaux:
            if _are_same(layers, known):
                return tableau
        budget = basis_budget(self.form.matrix.exact)
        tableau = layered_tableau(self.form, self.iterate, layers, budget)
        self._tableaux.append((layers, tableau))
        return tableau


def _are_same(layers: Layers, others: Layers) -> bool:
    return len(layers) == len(others) and all(map(np.array_equal, layers, others))
