"""The ends of the columns' ranges over a region. Each rests on a proof that the checker accepted.

One solve proves one end, but its proof often settles others too:

- A feasible point at a column's own bound shows that this bound is the end.
- A feasible ray shows that each column that it moves has no end in that direction.
- If columns are each at one end, and their sum cannot leave the sum of those ends, all are fixed.
"""

from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq

from lpx.api.ranges.regions import Region
from lpx.core.arrays import ONE, Indices, filled, is_finite
from lpx.core.clock import checkpoint
from lpx.core.solution import Solution
from lpx.core.vector import Vector

LOW, HIGH = SIDES = range(2)
# By side, the cost whose minimum takes a column there.
COSTS = (ONE, -ONE)

# A solve for many columns takes more pivots than one for a single end, so it must settle this many.
_LEAST_YIELD = 3
# Fixed columns are sought among so many at a time. More would save few solves, and would delay the
# whole ranges, which are all that a time limit keeps.
_BLOCK = 100


class Ends:
    """The ends of some columns, by side and by position among those columns. None is infinite."""

    def __init__(self, region: Region, columns: Indices) -> None:
        self._region, self._columns = region, columns
        self._bounds = np.array([region.model.lower[columns], region.model.upper[columns]])
        self._ends = np.full(self._bounds.shape, None)
        self._is_open = np.ones(self._bounds.shape, dtype=bool)
        self._start = region.optimum.point.take(columns)
        # Whether the column may be fixed: no point so far has had it elsewhere than at the start.
        # Off the optimal face, that is too rarely so to pay for the search.
        self._is_still = np.full(len(columns), not region.gap)
        self._settle_at_bounds(self._start)

    def finished(self) -> Iterator[int]:
        """Each position once, as soon as both of its ends are proven."""
        is_due = np.ones(len(self._columns), dtype=bool)
        for _ in self._steps():
            for position in np.flatnonzero(is_due & ~self._is_open.any(axis=0)).tolist():
                checkpoint()
                is_due[position] = False
                yield position

    def at(self, position: int) -> tuple[mpq | None, mpq | None]:
        """The low and the high end, with a solve for each that is not yet proven."""
        return self._end(LOW, position), self._end(HIGH, position)

    def _steps(self) -> Iterator[None]:
        """Prove all ends, and pause wherever a range may have been finished."""
        yield
        for side in SIDES:
            yield from self._push_to_bounds(side)
        positions = np.arange(len(self._columns))
        for block in np.split(positions, positions[_BLOCK::_BLOCK]):
            self._settle_fixed(block)
            yield
            for position in block.tolist():
                if self._is_open[:, position].any():
                    self.at(position)
                    yield

    def _end(self, side: int, position: int) -> mpq | None:
        if self._is_open[side, position]:
            least = self._push(np.array([side]), np.array([position]))
            self._ends[side, position] = None if least is None else COSTS[side] * least
            self._is_open[side, position] = False
        end: mpq | None = self._ends[side, position]
        return end

    def _push_to_bounds(self, side: int) -> Iterator[None]:
        """Push all columns that have a bound on this side at once, for as long as that pays."""
        is_open, has_bound = self._is_open[side], is_finite(self._bounds[side])
        while len(positions := np.flatnonzero(is_open & has_bound)) >= _LEAST_YIELD:
            self._push(np.full(len(positions), side), positions)
            yield
            if np.count_nonzero(~is_open[positions]) < _LEAST_YIELD:
                return

    def _settle_fixed(self, block: Indices) -> None:
        """Find one end of each still column, and then try the other ends in one solve."""
        for position in block.tolist():
            if self._is_still[position] and self._is_open[HIGH, position]:
                self._end(LOW, position)
        fewest = _LEAST_YIELD
        while True:
            sides, places = np.nonzero(self._is_open[:, block] & self._is_still[block])
            if len(positions := block[places]) < fewest:
                return
            self._push(sides, positions)
            if self._is_still[positions].all():
                self._ends[sides, positions] = self._ends[1 - sides, positions]
                self._is_open[sides, positions] = False
            fewest += _LEAST_YIELD

    def _push(self, sides: Indices, positions: Indices) -> mpq | None:
        """Minimise the sum that takes each of these columns towards its side."""
        cost = filled(self._region.model.matrix.columns)
        cost[self._columns[positions]] = np.array(COSTS, dtype=object)[sides]
        proof, least = self._region.minimise(cost)
        self._learn_from(proof)
        return least

    def _learn_from(self, proof: Solution) -> None:
        assert proof.primal is not None
        x = proof.primal.take(self._columns)
        if len(still := np.flatnonzero(self._is_still & self._is_open.any(axis=0))):
            self._is_still[still] = x.take(still).minus(self._start.take(still)).signs() == 0
        self._settle_at_bounds(x)
        if proof.ray is not None:
            signs = proof.ray.take(self._columns).signs()
            self._is_open &= np.array([signs >= 0, signs <= 0])
            self._is_still &= signs == 0

    def _settle_at_bounds(self, x: Vector) -> None:
        sides, positions = np.nonzero(self._is_open)
        bounds = self._bounds[sides, positions]
        is_met = x.take(positions).compared(bounds) == 0
        met = sides[is_met], positions[is_met]
        self._ends[met], self._is_open[met] = bounds[is_met], False
