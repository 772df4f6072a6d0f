"""Newton directions for the equations of the central path.

With slacks and duals eliminated, a direction solves the KKT system −H dx + Aᵀdy = f, A dx = g,
where H is the sum of dual / slack over each column's bounds. Three measures keep that accurate to
the very end:

- Residuals at the level of rounding error count as zero. Removing them would take steps far longer
  than the slacks and duals that have nearly vanished.
- Proximal regularisation: H has a floor, which keeps x near its present value. It makes free
  columns ordinary ones, and keeps rounding in the costs from driving x across a large optimal
  face. It adds H dx to the dual residual, which vanishes with the steps.
- Iterative refinement: the errors of the factorisation all land in A dx = g, and are removed by a
  Krylov method.
"""

from functools import cached_property

import numpy as np

from lpx.solver.ipm.equations import Equations, Stacked
from lpx.solver.ipm.progress import Evaluation
from lpx.solver.linalg.kkt.solver import KKTSolver
from lpx.solver.linalg.number_types import Real, Reals, infinity_norm

# The least weight ρ of the proximal term is this power of ε, so that a free column acts as if it
# had a bound far away. Each raise of the factor's precision adds the second power.
_LEAST_WEIGHT_POWER = 0.25
_POWER_PER_RAISE = 0.5
# No entry of H is below this power of ε, which is within the range of the low precision.
_LEAST_H_POWER = 2.5
# Residuals below this many rounding errors of their terms are ignored.
_NOISE_MARGIN = 2.0
# A direction may leave a residual in A dx = g of this share of the largest primal residual.
_ACCURACY = 1e-2
# Refinement ends after so many steps, or at one that removes less than this share of the squares.
_MOST_REFINEMENTS = 6
_LEAST_GAIN = 0.1


class Newton:
    """The Newton system at one iterate. Making one factorises `solver`, which ends the one before.

    `regularisation` is the weight ρ of the proximal term, which keeps Hⱼ ≥ ρ μ/xⱼ².
    `residual` is the largest relative error in A dx = g of the latest direction.
    """

    def __init__(
        self, equations: Equations, solver: KKTSolver, iterate: Evaluation, regularisation: Real = 0
    ) -> None:
        self._equations, self._solver = equations, solver
        self.point = point = iterate.point
        terms, arithmetic = iterate.term_sizes, equations.arithmetic
        one, epsilon = arithmetic.low.one, arithmetic.epsilon
        self._ratio = point.dual / point.slack

        least_weight = epsilon ** (_LEAST_WEIGHT_POWER + _POWER_PER_RAISE * solver.precision_raises)
        proximal = iterate.progress.mu * max(regularisation, least_weight)
        x_size = np.abs(iterate.x) + one
        floor = (proximal / x_size + epsilon * terms.dual) / x_size + epsilon**_LEAST_H_POWER
        noise = epsilon * (terms.primal + epsilon)
        self._r = noise / (np.abs(iterate.y) + one)
        h = np.maximum(equations.unsigned.times(self._ratio), floor)
        solver.factorise(h, self._r)

        self._row_size = terms.primal + one
        self._tolerance = noise + _ACCURACY * iterate.progress.primal_residual * self._row_size
        margin, working, low = _NOISE_MARGIN * epsilon, iterate.residuals, iterate.low_residuals
        self._g = _above_noise(working.primal, low.primal, margin * terms.primal)
        self._bound = _above_noise(working.bound, low.bound, margin * terms.bound)
        dual = _above_noise(working.dual, low.dual, margin * terms.dual)
        self._f = dual + equations.signed.times(self._ratio * self._bound)
        self.residual: Real = 0

    def direction(self, change: Reals, share: Real) -> Stacked:
        """The direction that adds `change` to slack · dual and removes `share` of each residual."""
        dual_change = change / self.point.slack
        f = share * self._f - self._equations.signed.times(dual_change)
        dx, dy = self._refined_solve(f, share * self._g)
        return self._stacked(dx, dy, dual_change, share)

    def trial_direction(self, change: Reals, share: Real) -> Stacked:
        """The same direction in low precision throughout: enough to judge it, not to take it."""
        arithmetic = self._equations.arithmetic
        if not arithmetic.is_mixed:
            return self.direction(change, share)
        dual_change = change / self.point.slack
        f = -self._equations.signed.times(dual_change)
        dx, dy = self._solver.solve(f, 0 * self._r, arithmetic.low)
        more_x, more_y = self._feasibility_part
        return self._stacked(dx + share * more_x, dy + share * more_y, dual_change, share)

    @cached_property
    def _feasibility_part(self) -> tuple[Reals, Reals]:
        """The dx and dy that remove the residuals, which enter in working precision."""
        return self._solver.solve(self._f, self._g, self._equations.arithmetic.low)

    def _stacked(self, dx: Reals, dy: Reals, dual_change: Reals, share: Real) -> Stacked:
        equations = self._equations
        slack = equations.by_bound(equations.arithmetic.low.rounded(dx)) + share * self._bound
        return Stacked(dx, dy, slack, dual_change - self._ratio * slack)

    def _refined_solve(self, f: Reals, g: Reals) -> tuple[Reals, Reals]:
        """Solve the KKT system, and refine by generalised conjugate residuals (GCR).

        The residuals of A dx = g are measured in units of their tolerances. Corrections are added
        to dx itself. Computing it anew from the sum of the dy would bring back the cancellation in
        H⁻¹ (Aᵀdy − f), which is most of the error.
        """
        matrix, tolerance = self._equations.matrix, self._tolerance
        working = self._equations.arithmetic.working
        dx, dy = self._solver.solve(f, g, working)
        residual = (g - matrix.times(dx) - self._r * dy) / tolerance
        earlier: list[tuple[Reals, ...]] = []
        while infinity_norm(residual) > 1 and len(earlier) < _MOST_REFINEMENTS:
            more_x, more_y = self._solver.solve(0 * f, residual * tolerance, working)
            image = (matrix.times(more_x) + self._r * more_y) / tolerance
            for old_x, old_y, old_image in earlier:
                overlap = (image @ old_image) / (old_image @ old_image)
                more_x, more_y = more_x - overlap * old_x, more_y - overlap * old_y
                image = image - overlap * old_image
            length = (residual @ image) / (image @ image)
            if not length * (residual @ image) > _LEAST_GAIN * (residual @ residual):
                break
            earlier.append((more_x, more_y, image))
            dx, dy, residual = dx + length * more_x, dy + length * more_y, residual - length * image
        residual = self._equations.arithmetic.low.rounded(residual)
        self.residual = infinity_norm(residual * tolerance / self._row_size)
        # What refinement could not reach this time, it will not reach for the correctors.
        self._tolerance = tolerance * max(1, 2 * infinity_norm(residual))
        return dx, dy


def _above_noise(residual: Reals, low_copy: Reals, noise: Reals) -> Reals:
    """The residual, with zero for each entry that is no larger than its noise."""
    return np.where(np.abs(low_copy) > noise, residual, 0 * residual[:1])
