"""Read the optimal partition from the end of a step or from an iterate, and round it to a face."""

from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import ZERO, Floats, Indices, Mask, Rationals, filled, is_finite, other_indices
from lpx.solver.ipm.state import Direction
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.lu.modular_form import ModularForm
from lpx.solver.linalg.number_types import NumberType, Reals
from lpx.solver.lls.direction import LayeredDirection
from lpx.solver.lls.iterate import Iterate
from lpx.solver.refinement.correction import CorrectionLP
from lpx.solver.refinement.decimals import short_decimals
from lpx.solver.refinement.face import Face


@dataclass(frozen=True, eq=False)
class Partition:
    """A guess of the optimal partition: N is `on_bound`, and B holds the other columns.

    The first `rank` columns of `lu` are a basis of those in B, whose reduced costs must be
    zero. `x` and `y` are a point near the face, in the scaling of a correction LP.
    """

    iterate: Iterate
    on_bound: Mask
    lu: LUFactorisation
    rank: int
    x: Reals
    y: Reals

    @classmethod
    def after(cls, form: ModularForm, iterate: Iterate, step: Direction) -> "Partition":
        """The partition at the end of a full step."""
        x, y = iterate.point.x + step.x, iterate.point.y + step.y
        if isinstance(step, LayeredDirection) and step.is_complementary:
            rank = step.tableau.blocks[step.flat_blocks - 1].pivots.stop
            return cls(iterate, step.on_bound, step.tableau.lu, rank, x, y)
        slack, dual = iterate.remainders(step)
        return cls.of(form, iterate, np.abs(slack) < np.abs(dual), x, y)

    @classmethod
    def of(
        cls, form: ModularForm, iterate: Iterate, on_bound: Mask, x: Reals, y: Reals
    ) -> "Partition":
        """The given partition, with a basis of B that prefers columns far from their bounds."""
        lu, inside = LUFactorisation(form.matrix), np.flatnonzero(~on_bound)
        lu.extend_stably(inside, -np.log2(iterate.delta[inside]))
        return cls(iterate, on_bound, lu, lu.rank, x, y)

    def is_consistent(self, form: ModularForm) -> bool:
        """Whether the face's equations have a solution, modulo the prime. Signs are ignored."""
        return (
            self.lu.columns_to_span(form.remaining_rhs(self.on_bound, self.iterate.at_upper))
            <= self.rank
            and not form.has_reduced_cost(self.lu, self.rank)[~self.on_bound].any()
        )

    def face(self, correction: CorrectionLP, numbers: NumberType, digits: int) -> Face:
        """The face of this partition, with short decimals for the x and y outside the basis.

        An x is rounded by at most 10^-digits of its slack, and a y by as much of the least reduced
        cost in N, so that no sign should change.
        """
        iterate, form = self.iterate, correction.form
        rows, columns = self.lu.rows[: self.rank], self.lu.columns[: self.rank]
        x = np.where(iterate.at_upper, form.upper, form.lower)
        superbasic = ~self.on_bound
        if correction.is_shifted:
            # The correction LP may have given a column a bound that the form lacks.
            superbasic |= ~is_finite(x)
        x[columns], superbasic[columns] = ZERO, False

        def rounded(origin: Rationals, moves: Reals, unit: Indices, room: Floats) -> Rationals:
            log10_room = np.log10(np.maximum(room, np.finfo(float).tiny)) + unit * np.log10(2)
            powers = np.floor(log10_room).astype(np.int64) - digits
            return short_decimals(origin, moves, unit, powers, numbers)

        at = np.flatnonzero(superbasic)
        room = np.where(iterate.is_free, iterate.mu**0.5 / iterate.delta, np.abs(iterate.offset))
        x[at] = rounded(correction.x[at], self.x[at], correction.x_unit[at], room[at])

        y = filled(len(self.y))
        at = other_indices(len(y), rows)
        room = np.full(len(at), np.abs(iterate.s[self.on_bound]).min(initial=1.0))
        y[at] = rounded(correction.y[at], self.y[at], correction.y_unit[at], room)
        return Face(rows, columns, x, y)
