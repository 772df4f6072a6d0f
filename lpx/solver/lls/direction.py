"""The layered least squares direction: equations 21–22 of Dadush, Huiberts, Natura and Végh.

From the last layer to the first, Δx minimises ‖δ (x + Δx)‖ on the layer; from the first to the
last, Δs minimises ‖(s + Δs)/δ‖. On the tableau each is one well-scaled least squares problem.

The papers start feasible. Here the constraints carry the residuals, to make a full step feasible:

    A Δx = b − A x,    AᵀΔy + Δs = c − Aᵀy − s.

Arithmetic modulo a prime tells in which layers a minimum is exactly zero. Those need no least
squares solve, and carry no rounding error:

- On the columns of the leading *flat* layers, c lies in the row space of A, and s + Δs = 0.
- In the trailing *vanishing* layers, x + Δx can lie on its bounds, since earlier layers span the
  right-hand side that this leaves.

The step is complementary exactly if each layer is of one kind or the other.

In a flat layer, Δx is computed without the part of s that is only dual residual: on an LP without
an interior that part is as large as s itself. In a vanishing layer, Δs likewise ignores the part of
x that is only primal residual. At a feasible point this changes nothing.
"""

import math
from dataclasses import dataclass

import numpy as np

from lpx.core.arrays import Floats, Indices, Mask
from lpx.solver.ipm.state import Direction
from lpx.solver.linalg.lu.modular_form import ModularForm
from lpx.solver.lls.iterate import Iterate
from lpx.solver.lls.tableau import Tableau

# The error allowed in δ Δx and Δs/δ, in units of √μ. The point is made exact afterwards anyway.
TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class LayeredDirection(Direction):
    """An LLS direction, with the `layered_tableau` of its layers.

    The first `flat_blocks` blocks end with s = 0. Those from `first_vanishing_block` on end with x
    on its bounds, and `on_bound` marks their columns.
    """

    tableau: Tableau
    flat_blocks: int
    first_vanishing_block: int
    on_bound: Mask

    @property
    def is_complementary(self) -> bool:
        return self.first_vanishing_block <= self.flat_blocks


def layered_tableau(
    form: ModularForm, iterate: Iterate, layers: list[Indices], budget: float = math.inf
) -> Tableau:
    """The tableau whose block 0 holds the free columns, and block k + 1 the rest of layer k."""
    free = iterate.is_free
    groups = [np.flatnonzero(free), *(layer[~free[layer]] for layer in layers)]
    return Tableau.of(form.matrix, groups, iterate.delta, budget)


def lls_direction(
    form: ModularForm, iterate: Iterate, tableau: Tableau, tolerance: float = TOLERANCE
) -> LayeredDirection:
    flat, vanishing = _flat_blocks(form, tableau), _first_vanishing_block(form, tableau, iterate)
    solves = _LayerSolves(tableau, iterate, flat, vanishing, tolerance * iterate.mu**0.5)
    on_bound = np.zeros(len(iterate.delta), dtype=bool)
    for block in tableau.blocks[vanishing:]:
        on_bound[block.columns] = True
    direction = iterate.direction(solves.primal(), *solves.dual(), on_bound)
    return LayeredDirection(
        **vars(direction),
        tableau=tableau,
        flat_blocks=flat,
        first_vanishing_block=vanishing,
        on_bound=on_bound,
    )


def _flat_blocks(form: ModularForm, tableau: Tableau) -> int:
    """The number of leading blocks in which every reduced cost is zero."""
    has_reduced_cost = form.has_reduced_cost(tableau.lu, tableau.lu.rank)
    flat = [not has_reduced_cost[block.nonbasic].any() for block in tableau.blocks]
    return [*flat, False].index(False)


def _first_vanishing_block(form: ModularForm, tableau: Tableau, iterate: Iterate) -> int:
    """The first block such that A x = b has a solution with it and all later ones on bounds."""
    spanning = tableau.lu.columns_to_span(form.remaining_rhs(~iterate.is_free, iterate.at_upper))
    return 1 + sum(block.pivots.start < spanning for block in tableau.blocks[1:])


@dataclass(frozen=True, eq=False)
class _LayerSolves:
    """The least squares problems of the blocks, solved in turn. M is a block's scaled tableau."""

    tableau: Tableau
    iterate: Iterate
    flat: int
    vanishing: int
    tolerance: float

    def primal(self) -> Floats:
        """Δx. With u = δ Δx on a block's nonbasic columns, minimise ‖u − p‖² + ‖q − M u‖²."""
        iterate, matrix = self.iterate, self.tableau.lu.matrix
        dx, residual = -iterate.offset, iterate.residuals.primal
        for k, block in reversed(list(enumerate(self.tableau.blocks))):
            if k < self.vanishing:
                basic_dx = block.ftran(residual)
                p, q = np.zeros(len(block.nonbasic)), block.basic_delta * basic_dx
                if k >= self.flat:
                    p -= iterate.s[block.nonbasic] / block.nonbasic_delta
                    q += iterate.s[block.basic] / block.basic_delta
                elif k > 1:
                    p -= self._s_from_earlier_blocks(k) / block.nonbasic_delta
                if k and len(p):
                    p = block.solve_nonbasic(p + block.transposed_times(q), self.tolerance)
                    basic_dx = basic_dx - block.times(p) / block.basic_delta
                dx[block.basic], dx[block.nonbasic] = basic_dx, p / block.nonbasic_delta
            residual = residual - matrix.times(block.columns, dx[block.columns])
        return dx

    def dual(self) -> tuple[Floats, Floats]:
        """Δy and s + Δs. With t = Δs/δ on a block's basis, minimise ‖p + t‖² + ‖q + Mᵀt‖²."""
        iterate, matrix = self.iterate, self.tableau.lu.matrix
        dy, reduced = np.zeros(matrix.exact.rows), np.zeros(len(iterate.s))
        for k, block in enumerate(self.tableau.blocks):
            columns, split = block.columns, len(block.basic)
            forced = iterate.residuals.dual[columns] - matrix.transposed_times(columns, dy)
            current = iterate.s[columns] + forced
            if k < max(self.flat, 1):
                dy += block.btran(current[:split])
                continue
            if split:
                scaled = (current if k < self.vanishing else forced) / iterate.delta[columns]
                rhs = scaled[:split] + block.times(scaled[split:])
                if k >= self.vanishing:
                    rhs -= block.basic_delta * self._x_from_later_blocks(k)
                change = block.btran(block.basic_delta * block.solve_basic(rhs, self.tolerance))
                dy += change
                current -= matrix.transposed_times(columns, change)
            reduced[columns] = current
        return dy, reduced

    def _s_from_earlier_blocks(self, k: int) -> Floats:
        """The part of block k's s_N that the basic s of earlier blocks give through the tableau.

        In a flat block at a dual feasible point, it equals the block's own s_N − Tᵀs_B.
        """
        lu, block = self.tableau.lu, self.tableau.blocks[k]
        basic_s = self.iterate.s[lu.columns[: block.pivots.stop]]
        basic_s[block.pivots.start :] = 0
        y = lu.solve_transposed(basic_s, range(block.pivots.stop))
        return lu.matrix.transposed_times(block.nonbasic, y)

    def _x_from_later_blocks(self, k: int) -> Floats:
        """The product of block k's rows of the tableau with the x of later blocks.

        In a vanishing block at a primal feasible point, it equals the block's own −(x_B + T x_N).
        Here x is measured from its nearer bound.
        """
        lu, blocks = self.tableau.lu, self.tableau.blocks
        pivots = blocks[k].pivots
        if k + 1 == len(blocks):
            return np.zeros(len(pivots))
        later = np.concatenate([block.columns for block in blocks[k + 1 :]])
        total = lu.matrix.times(later, self.iterate.offset[later])
        return np.asarray(lu.solve(total, range(pivots.start, lu.rank))[: len(pivots)])
