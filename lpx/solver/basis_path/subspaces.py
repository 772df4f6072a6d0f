"""The subspace LLS step of Allamigeon, Dadush, Loho, Natura and Végh, in a maximum-weight basis.

A partition (B, N) splits the scaled rows into blocks, by the sides of a row's basic column and of
an entry's column:

    ⎡ E_BB  E_BN ⎤
    ⎣ E_NB  E_NN ⎦

Where the path is straight, the blocks off the diagonal are small. The singular values of the
lifting map ℓ then fall into cheap ones, of at most about ‖E_BN‖, and expensive ones, of at least
about 1/‖E_NB‖. So the basis reveals the cheap subspace, and takes the place of Approx-SVD: the
lifts of V are the vectors of the kernel whose part on B lies in the row space of E_BB. Likewise the
lifts of U are the vectors of the row space whose part on N lies in the kernel of E_NN.

Definition 4.2 is solved by block Gauss–Seidel, for the end point as in `layered.py`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lpx.core.arrays import Mask
from lpx.solver.basis_path.blocks import Block, log2_couplings, split_by_layer
from lpx.solver.basis_path.self_dual import EndPoint, Iterate
from lpx.solver.basis_path.wide import Wide

# The relative error that the sweeps of Gauss–Seidel leave, in bits.
_ACCURACY_BITS = 40


@dataclass(frozen=True, eq=False)
class BasisLiftingMaps:
    """The `LiftingMaps` of a partition. Their subspaces are {0} unless they `are_cheap`."""

    iterate: Iterate
    in_n: Mask
    are_cheap: bool = False

    def cheap_subspaces(self, tau: float) -> BasisLiftingMaps:
        """V and U, if neither block off the diagonal has a norm above τ, which must be below 1."""
        return replace(self, are_cheap=max(self._log2_norms) <= np.log2(tau))

    def direction(self) -> EndPoint | None:
        """The end of the step, or None for the zero step of the subspaces {0}."""
        if not self.are_cheap:
            return None
        b, n = split_by_layer(self.iterate.lp, self.in_n.astype(np.int64), 2)
        sweeps = 1 + int(_ACCURACY_BITS / -sum(self._log2_norms))
        return EndPoint(self._x(b, n, sweeps), self._s(b, n, sweeps), self.iterate.tau_vanishes)

    @cached_property
    def _log2_norms(self) -> list[float]:
        """Of E_BN and E_NB. Each sweep multiplies the error by both."""
        return log2_couplings(self.iterate.lp, self.in_n)

    def _x(self, b: Block, n: Block, sweeps: int) -> Wide:
        """The least x_N, with x_B moved as little as the rows of B allow."""
        rhs, xi = self.iterate.data_at_end[0], Wide.of(self.iterate.xi[:-1])
        x, y = Wide.zeros(len(self.in_n)), Wide.zeros(len(rhs.sign))
        x[b.columns] = b.nearest(xi[b.columns], rhs[b.rows])[0]
        for _ in range(sweeps):
            x[n.columns], y[n.rows] = n.nearest(n.from_y(y), rhs[n.rows] - n.from_x(x))
            x[b.columns] = b.nearest(xi[b.columns], rhs[b.rows] - b.from_x(x))[0]
            y[b.rows] = b.nearest(b.from_y(y), None)[1]
        return x

    def _s(self, b: Block, n: Block, sweeps: int) -> Wide:
        """The least s_B, with s_N moved as little as the columns of N allow."""
        (rhs, cost), xi = self.iterate.data_at_end, Wide.of(self.iterate.xi[:-1])
        s, y = Wide.zeros(len(self.in_n)), Wide.zeros(len(rhs.sign))
        offset = (cost - xi)[n.columns]
        move, y[n.rows] = n.nearest(offset, None)
        for _ in range(sweeps):
            s[b.columns], y[b.rows] = b.nearest(cost[b.columns] + b.from_y(y), b.from_x(s))
            move, y[n.rows] = n.nearest(offset + n.from_y(y), None)
            s[n.columns] = n.nearest(None, n.from_x(s))[0]
        s[n.columns] = xi[n.columns] + move
        return s
