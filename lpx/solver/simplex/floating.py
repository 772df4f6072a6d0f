"""The primal simplex method in doubles, with bounds. It proposes a basis and proves nothing.

It uses Devex pricing and Harris's ratio test. While a bound is violated, the costs are those of
phase 1, the sum of the violations. Random bound perturbation leads away from a degenerate vertex,
and is removed at the end.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import frexp, inf
from typing import Any

import numpy as np

from lpx.core.arrays import Floats
from lpx.core.basis import BASIC, LOWER, NEAREST_ZERO, UPPER, Statuses
from lpx.core.clock import checkpoint
from lpx.solver.linalg.lu.updates import UpdatedLU
from lpx.solver.linalg.pseudorandom import uniform
from lpx.solver.simplex._pricing import Pricer, advance, ratio_test
from lpx.solver.simplex.floating_lp import HUGE, FloatingLP
from lpx.solver.transforms.computational_form import ComputationalMatrix

# Violations and reduced costs below these count as zero, in data of size about one.
PRIMAL_TOLERANCE = 1e-8
DUAL_TOLERANCE = 1e-9
# Threshold pivoting in the LU factors. Below this, the factors of a long chain of states grow until
# the ratio test goes wrong.
LU_THRESHOLD = 0.5
# The largest size of x at which its rounding error stays below the tolerance. A larger x is scaled
# down, with a few halvings to spare so that the next pivots need not scale it again.
_LARGEST_X = 2.0**17
_SPARE_HALVINGS = 3
# Bounds are perturbed after this many degenerate pivots in a row, by about this much, which is well
# above the tolerance.
_DEGENERATE_PIVOTS = 12
_PERTURBATION = 1e-5
# How often the perturbation is removed. The pivots that follow may need another, a tenth as large.
_CLEANUPS = 3
# A pivot is weak if it is this far below its column's largest entry. It needs fresh LU factors.
_WEAK_PIVOT = 1e-7
# The iteration limit, per column. A healthy run takes a pivot or two for each.
_PIVOTS_PER_COLUMN = 20
# A weak pivot counts as this many, since it costs a factorisation, and many of them mean noise.
_WEAK_PIVOT_COST = 100


@dataclass(frozen=True, eq=False)
class Edge:
    """An edge direction: the entering column moves at the rate `sign`, the basic ones at `rates`.

    `slope` is the rate at which the objective changes.
    """

    entering: int
    sign: float
    rates: Floats
    slope: float


class _Breakdown(Exception):
    """The run ends early, on overflow or at the iteration limit."""


def scrambled(size: int, seed: int = 0) -> Floats:
    """Pseudorandom numbers between 1 and 2, among which ties are unlikely."""
    return 1 + uniform(size, seed)


class FloatingSimplex:
    """One run of the method. `status` is its basis, and x has been halved `halvings` times."""

    def __init__(
        self,
        matrix: ComputationalMatrix,
        status: Statuses,
        lp: FloatingLP,
        on_pivot: Callable[[], None] = checkpoint,
    ) -> None:
        self.matrix, self.status, self.on_pivot = matrix, status.copy(), on_pivot
        self.cost, self.rhs, self.x = lp.cost, lp.rhs.copy(), lp.x.copy()
        self.true_bounds = np.array([lp.lower, lp.upper])
        self.lower, self.upper = self.true_bounds.copy()
        self.halvings = 0
        self._pricer = Pricer(matrix.exact.start, matrix.exact.index, matrix.modular.values)
        self._budget = _PIVOTS_PER_COLUMN * len(status)
        self._perturbation = _PERTURBATION
        self._degenerate = 0
        with np.errstate(all="ignore"):
            self._refactorise()

    def solve(self) -> None:
        """Go to a vertex, and from there as far towards an answer as doubles allow."""
        try:
            with np.errstate(all="ignore"):
                self._push_superbasics()
                for _ in range(_CLEANUPS):
                    if self._descend() is not None or not self._remove_perturbation():
                        break
        except _Breakdown:
            pass

    def find_ray(self) -> Edge | None:
        """Pivot until an edge is unbounded. None at an optimal basis, or after a breakdown."""
        try:
            with np.errstate(all="ignore"):
                return self._descend()
        except _Breakdown:
            return None

    def _descend(self) -> Edge | None:
        """The main loop: BTRAN, pricing, FTRAN and a pivot. Returns an unbounded edge, if any."""
        while True:
            basic = self.lu.columns
            cost = self.cost if self._feasible else self._phase_1_costs()
            y = self.lu.solve_transposed(cost[basic])
            entering, reduced = self._pricer.choose(
                cost, y, self.status, self.x, self.lower, self.upper, DUAL_TOLERANCE
            )
            if entering < 0:
                return None
            edge = self._edge(entering, 1.0 if reduced < 0 else -1.0, -abs(reduced))
            ends, side = (self.upper, UPPER) if reduced < 0 else (self.lower, LOWER)
            if not self._follow(edge, ends[entering], side):
                return edge

    def _push_superbasics(self) -> None:
        """Move each superbasic column to the bound that its status names, or into the basis."""
        while (is_superbasic := self.x != np.choose(self.status, self._by_status())).any():
            for j in np.flatnonzero(is_superbasic).tolist():
                # A move may rescale the bounds, or be put off until the factors are fresh.
                while (end := self._by_status(j)[self.status[j]]) != self.x[j]:
                    edge = self._edge(j, np.sign(end - self.x[j]), 0.0)
                    if not self._follow(edge, end, self.status[j]):
                        raise _Breakdown

    def _by_status(self, columns: int | slice = slice(None)) -> list[Any]:
        """The columns' values under each of the four basis statuses."""
        lower, upper = self.lower[columns], self.upper[columns]
        return [self.x[columns], lower, upper, np.minimum(np.maximum(lower, 0.0), upper)]

    def _edge(self, entering: int, sign: float, slope: float) -> Edge:
        return Edge(entering, sign, self.lu.ftran(entering) * -sign, slope)

    def _follow(self, edge: Edge, end: float, side: int) -> bool:
        """Move until a basic column meets a bound or the entering one `end`; False if unbounded."""
        basic, entering = self.lu.columns, edge.entering
        position, step, fastest = ratio_test(
            basic, edge.rates, self.x, self.lower, self.upper, PRIMAL_TOLERANCE
        )
        if not self._feasible and edge.slope < 0:
            position, step = self._phase_1_ratio_test(edge, position, step)
        reach = abs(end - self.x[entering])
        self._budget -= 1
        if self._budget <= 0 or not fastest < HUGE:
            raise _Breakdown
        if min(step, reach) == inf:
            return False
        weak = step < reach and abs(edge.rates[position]) < _WEAK_PIVOT * fastest
        self._budget -= _WEAK_PIVOT_COST if weak else 0
        if weak and self.lu.updates:
            self._refactorise()
            return True
        advance(basic, edge.rates, min(step, reach), self.x)
        if reach <= step:
            self.x[entering] = end
            self.status[entering] = side
        else:
            self.x[entering] += edge.sign * step
            self._exchange(position, edge)
        self._after_move(min(step, reach) * max(fastest, 1.0), weak)
        return True

    def _phase_1_ratio_test(self, edge: Edge, position: int, step: float) -> tuple[int, float]:
        """The ratio test of phase 1: stop where the sum of the violations begins to rise."""
        basic = self.lu.columns
        x, rates = self.x[basic], edge.rates
        distance = np.where(rates > 0, self.lower[basic] - x, x - self.upper[basic])
        crossing = np.flatnonzero((distance > PRIMAL_TOLERANCE) & (rates != 0))
        steps = distance[crossing] / np.abs(rates[crossing])
        order = np.argsort(steps)
        slopes = edge.slope * (1 - DUAL_TOLERANCE) + np.cumsum(np.abs(rates[crossing[order]]))
        for turn in order[slopes >= min(0.0, slopes.max(initial=-inf))][:1]:
            if steps[turn] < step:
                return int(crossing[turn]), float(steps[turn])
        return position, step

    def _exchange(self, position: int, edge: Edge) -> None:
        leaving = self.lu.columns[position]
        value = self.x[leaving]
        at_lower = abs(value - self.lower[leaving]) <= abs(self.upper[leaving] - value)
        if self.lower[leaving] == self.upper[leaving]:
            self.lower[leaving] = self.upper[leaving] = value
        else:
            (self.lower if at_lower else self.upper)[leaving] = value
        self.status[edge.entering] = BASIC
        row = self.lu.inverse_row(position)
        self._pricer.exchange(edge.entering, leaving, edge.rates[position], row, self.status)
        self.status[leaving] = LOWER if at_lower else UPPER
        self.lu.replace(position, edge.entering, edge.rates * -edge.sign)

    def _after_move(self, distance: float, weak: bool) -> None:
        """Refactorise and perturb as needed, after a move whose largest change was `distance`."""
        self.on_pivot()
        if distance > _LARGEST_X or weak or self.lu.needs_refactorisation:
            self._refactorise()
            if distance > HUGE / _LARGEST_X:
                raise _Breakdown  # The bound that was met may be a clipped one.
        self._degenerate = self._degenerate + 1 if distance <= PRIMAL_TOLERANCE else 0
        if self._degenerate > _DEGENERATE_PIVOTS:
            self._perturb_bounds()

    def _phase_1_costs(self) -> Floats:
        """The costs of phase 1, or the true costs once no bound is violated."""
        above = self.x > self.upper + PRIMAL_TOLERANCE
        gradient = above.astype(float) - (self.x < self.lower - PRIMAL_TOLERANCE)
        self._feasible = not gradient.any()
        return self.cost if self._feasible else gradient

    def _refactorise(self) -> None:
        """Factorise the basis anew, and recompute the basic values from the nonbasic ones."""
        basic = np.flatnonzero(self.status == BASIC)
        self.lu = UpdatedLU(self.matrix.factorise(basic, threshold=LU_THRESHOLD))
        self.status[basic] = NEAREST_ZERO
        self.status[self.lu.columns] = BASIC
        self.x[self.lu.columns] += self.lu.solve(self.rhs - self.matrix.times(self.x))
        size = np.abs(self.x).max(initial=0.0)
        if _LARGEST_X < size < inf:
            count = frexp(size / _LARGEST_X)[1] + _SPARE_HALVINGS
            self.halvings += count
            for values in (self.x, self.rhs, self.lower, self.upper, self.true_bounds):
                values *= 2.0**-count
        self._feasible = False

    def _perturb_bounds(self) -> None:
        basic = self.lu.columns
        unfixed = basic[self.lower[basic] < self.upper[basic]]
        margin = self._perturbation * scrambled(len(unfixed), seed=abs(self._budget))
        self.lower[unfixed] -= np.where(
            self.x[unfixed] - self.lower[unfixed] < margin / 2, margin, 0
        )
        self.upper[unfixed] += np.where(
            self.upper[unfixed] - self.x[unfixed] < margin / 2, margin, 0
        )
        self._degenerate = 0

    def _remove_perturbation(self) -> bool:
        """Go back to the true bounds. Returns whether the basic values had to be recomputed."""
        before = self.x
        self.lower, self.upper = self.true_bounds.copy()
        self.x = np.choose(self.status, [before, self.lower, self.upper, before])
        self._perturbation /= 10
        if np.array_equal(before, self.x) and not self.lu.updates:
            return False
        self._refactorise()
        return True
