"""The end point of the affine scaling step, to a relative accuracy, for a nearly straight path.

A Newton direction in doubles finds a vanishing x or s only to 10⁻¹⁶ of its present value, so no
step along it gains more digits than that. In exact arithmetic the gain of affine steps doubles
each time. They keep that speed here, in every strategy, so that the control is not handicapped.

The step is that of `layered.py` for a single layer. It is solved by block Gauss–Seidel over B and
N, each in a unit of its own, which converges at once where the two are hardly coupled.
"""

import numpy as np

from lpx.core.arrays import Mask
from lpx.solver.basis_path.blocks import Block, log2_couplings, split_by_layer
from lpx.solver.basis_path.self_dual import EndPoint, Iterate
from lpx.solver.basis_path.wide import Wide

# With couplings above this, an ordinary step gains as much. Below it, so many sweeps are exact.
_LOG2_WEAK = -12
_SWEEPS = 3


def affine_end_point(iterate: Iterate, in_n: Mask) -> EndPoint | None:
    """The end point, unless B and N are too strongly coupled for it to be of use."""
    if max(log2_couplings(iterate.lp, in_n)) > _LOG2_WEAK:
        return None
    b, n = split_by_layer(iterate.lp, in_n.astype(np.int64), 2)
    (rhs, cost), (primal_residual, dual_residual) = iterate.data_at_end, iterate.residuals
    x = _nearest([b, n], Wide.of(dual_residual * ~in_n), rhs)
    target = Wide.of(primal_residual * in_n)
    s = target + _nearest([n, b], cost - target, Wide.zeros(len(rhs.sign)))
    return EndPoint(x, s, iterate.tau_vanishes)


def _nearest(blocks: list[Block], v: Wide, rhs: Wide) -> Wide:
    """The p = v + Eᵀy that satisfies E p = rhs."""
    p, y = Wide.zeros(len(v.sign)), Wide.zeros(len(rhs.sign))
    for block in blocks * _SWEEPS:
        given, rest = v[block.columns] + block.from_y(y), rhs[block.rows] - block.from_x(p)
        p[block.columns], y[block.rows] = block.nearest(given, rest)
    return p
