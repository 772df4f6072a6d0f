"""The end point of the LLS step: equations 21–22 of Dadush, Huiberts, Natura and Végh.

From the last layer to the first, the scaled x is the least one that the later layers allow. From
the first to the last, so is the scaled s. If the scaled rows are block triangular, each is a
well-scaled least squares problem on a diagonal block.

Solving for the end point and not for the step to it lets nothing cancel. A layer whose x falls to
10⁻⁶⁰⁰ of its value gets that x to the accuracy of a double, so one step crosses a tier of b or c.

The papers start feasible. Here s may owe part of its size to the dual residual, which must not push
x. So in a layer where x does not vanish, it comes nearest to that residual and not to zero; and the
same with x and s exchanged. At a feasible point this changes nothing.
"""

import numpy as np

from lpx.core.arrays import Indices, Mask
from lpx.solver.basis_path.blocks import Block, split_by_layer
from lpx.solver.basis_path.self_dual import EndPoint, Iterate, Point
from lpx.solver.basis_path.wide import Wide

# A partial step stops this many bits short of the largest x or s that should have vanished.
_MARGIN_BITS = 1.0
# It must leave each product x s at least this share of their mean.
_LEAST_CENTRALITY = 0.01


def lls_end_point(iterate: Iterate, layer: Indices, in_n: Mask) -> EndPoint:
    """The end of the LLS step for the layers that `layer` numbers.

    In a layer that lies `in_n`, x is expected to vanish, and in one that lies outside it, s is.
    """
    blocks = split_by_layer(iterate.lp, layer, int(layer.max(initial=-1)) + 1)
    (rhs, cost), xi = iterate.data_at_end, iterate.xi[:-1]
    none = Wide.zeros(len(xi))
    dual_residual = _least_s(blocks, Wide.of(xi) - cost, none)
    primal_residual = _least_x(blocks, Wide.of(iterate.lp.times(xi)) - rhs, none)
    has_b, has_n = (Wide.of(np.sign(np.bincount(layer, side))[layer]) for side in (~in_n, in_n))
    x = _least_x(blocks, rhs, dual_residual * has_b)
    return EndPoint(x, _least_s(blocks, cost, primal_residual * has_n), iterate.tau_vanishes)


def _least_x(blocks: list[Block], rhs: Wide, target: Wide) -> Wide:
    """The x with E x = rhs that is nearest to the target, from the last layer to the first."""
    x = Wide.zeros(len(target.sign))
    for block in reversed(blocks):
        rest = rhs[block.rows] - block.from_x(x)
        x[block.columns] = block.nearest(target[block.columns], rest)[0]
    return x


def _least_s(blocks: list[Block], cost: Wide, target: Wide) -> Wide:
    """The s = cost + Eᵀy that is nearest to the target, from the first layer to the last."""
    s, y = Wide.zeros(len(target.sign)), Wide.zeros(sum(len(block.rows) for block in blocks))
    offset = cost - target
    for block in blocks:
        given = offset[block.columns] + block.from_y(y)
        s[block.columns], y[block.rows] = block.nearest(given, None)
    return s + target


def partial_step(point: Point, end: EndPoint) -> tuple[Point, float] | None:
    """The furthest well-centred point towards the end, if there is one, and the step's length.

    It is λ · point + (1 − λ) · end, where λ is a little above the step's ε.
    """
    log2_xi = point.log2_xi[:-1]
    x, s = end.x.shifted(-log2_xi), end.s.shifted(-log2_xi)
    log2_left = np.minimum(x.log2, s.log2).max(initial=-np.inf) + _MARGIN_BITS
    if not -np.inf < log2_left < 0:
        return None
    length = 1 - float(np.exp2(log2_left))
    left = Wide.of(np.ones(len(log2_xi)), log2_left)
    x, s = (left + part.shifted(np.log2(length)) for part in (x, s))
    if not ((x.sign > 0) & (s.sign > 0)).all():
        return None
    tau, kappa = (log2_left, 0) if end.tau_vanishes else (0, log2_left)
    moved = Point(point.log2_x + np.append(x.log2, tau), point.log2_s + np.append(s.log2, kappa))
    return (moved, length) if 2 * moved.log2_xi.min() > np.log2(_LEAST_CENTRALITY) else None
