"""Newton's method on the equations of the central path."""

import numpy as np

from lpx.solver.path.arithmetic import LinearSolver, Real, largest
from lpx.solver.path.equations import Defects, Equations, Stacked
from lpx.solver.path.state import Reals

_FREE_PULL = 1e-4
_NOISE_PULL = 1.0
_MOST_REFINEMENTS = 6
_ACCURACY = 1e-2


class Newton:
    def __init__(
        self, equations: Equations, solver: LinearSolver, point: Stacked, defects: Defects, mu: Real
    ) -> None:
        self._equations, self._solver, self._point, self._defects = (
            equations,
            solver,
            point,
            defects,
        )
        epsilon, problem = equations.arithmetic.epsilon, equations.problem
        self._ratio = point.dual / point.gap
        size = np.abs(point.x)
        reach = 1 + size
        dual_noise = epsilon * (
            equations.sizes.transposed_times(np.abs(point.y)) + np.abs(problem.cost) + epsilon
        )
        pull = (_FREE_PULL * mu / reach + _NOISE_PULL * dual_noise) / reach
        solver.factorise(np.maximum(equations.unsigned.times(self._ratio), pull))
        self._tolerance = epsilon * (
            equations.sizes.times(size) + np.abs(problem.rhs) + epsilon
        ) + _ACCURACY * largest(defects.primal)
        self._f = defects.dual + equations.signed.times(self._ratio * defects.bound)
        self.miss = 0
        self.solves = 0

    def direction(self, change: Reals, share: Real) -> Stacked:
        """The direction that adds `change` to gap · dual and removes `share` of each defect."""
        equations, defects = self._equations, self._defects
        push = change / self._point.gap
        dx, dy = self._solve(share * self._f - equations.signed.times(push), share * defects.primal)
        gap = equations.signed.transposed_times(dx) + share * defects.bound
        return Stacked(dx, dy, gap, push - self._ratio * gap)

    def _solve(self, f: Reals, g: Reals) -> tuple[Reals, Reals]:
        matrix, tolerance = self._equations.matrix, self._tolerance
        dx, dy = self._solver.solve(f, g)
        self.solves += 1
        miss = (g - matrix.times(dx)) / tolerance
        earlier: list[tuple[Reals, Reals, Reals]] = []
        while largest(miss) > 1 and len(earlier) < _MOST_REFINEMENTS:
            self.solves += 1
            ex, ey = self._solver.solve(0 * f, miss * tolerance)
            image = matrix.times(ex) / tolerance
            for old_x, old_y, old_image in earlier:
                overlap = image @ old_image
                ex, ey, image = (
                    ex - overlap * old_x,
                    ey - overlap * old_y,
                    image - overlap * old_image,
                )
            norm = (image @ image) ** 0.5
            if not norm > 0:
                break
            ex, ey, image = ex / norm, ey / norm, image / norm
            length = miss @ image
            if not length**2 > 0.1 * (miss @ miss):
                break
            earlier.append((ex, ey, image))
            dx, dy, miss = dx + length * ex, dy + length * ey, miss - length * image
        self.miss = largest(miss)
        return dx, dy
