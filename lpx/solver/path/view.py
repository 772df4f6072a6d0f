"""What a strategy sees of an iterate in the default mode: sparse linear algebra in doubles."""

from functools import cached_property

import numpy as np

from lpx.model import Floats
from lpx.solver.linalg.working_form import WorkingForm
from lpx.solver.path.follower import Follower
from lpx.solver.path.iterate import Iterate
from lpx.solver.path.lls import lls_direction
from lpx.solver.path.state import Direction
from lpx.solver.strategies.base import Layers


class SparseView:
    def __init__(self, form: WorkingForm, follower: Follower) -> None:
        self.form = form
        self.follower = follower
        self.iterate = Iterate.of(follower.point, follower.residuals, float(follower.progress.mu))

    @cached_property
    def log2_delta(self) -> Floats:
        return np.log2(self.iterate.delta)

    @cached_property
    def affine_residuals(self) -> tuple[Floats, Floats]:
        return self.residuals(self.follower.affine())

    def residuals(self, direction: Direction) -> tuple[Floats, Floats]:
        """Rx and Rs, each column in units of its own √(x s), since iterates are far off centre."""
        return self.iterate.remainders(direction)

    def is_worth_solving(self, layers: Layers) -> bool:
        """Whether each layer's columns move the same way, without which no step can be full."""
        rx, rs = self.affine_residuals
        stays = np.abs(rx) > np.abs(rs)
        return all(stays[layer].all() or not stays[layer].any() for layer in layers)

    def lls_direction(self, layers: Layers) -> Direction:
        return lls_direction(self.form, self.iterate, layers)
