"""The subspace LLS method of Allamigeon, Dadush, Loho, Natura and Végh: Algorithm 1.

The columns are split in two: N, on which x is vanishing, and B, on which s is. To drive x_N to zero
x_B has to move as well, by the lift ℓ, and likewise s_N by ℓ⊥ for s_B. The step keeps to the
singular vectors of those maps whose lifts are cheap, and within them goes all the way. So it
crosses a straight piece of the central path at once, whatever χ̄ is.
"""

import numpy as np

from lpx.model import Floats, Mask
from lpx.solver.strategies.base import D, Proposal, Strategy, View


class Subspace(Strategy):
    def propose(self, view: View[D]) -> Proposal[D] | None:
        """Lines 6 to 13. The caller takes the better of this step and the affine one."""
        in_n = associated_partition(*view.affine_residuals)
        primal_map, dual_map = view.lifting_maps(in_n)
        v = primal_map.cheap_subspace(self.parameters.tau)
        u = dual_map.cheap_subspace(self.parameters.tau)
        # Definition 4.2: δˣ is the lift of −Π_V(ξ_N), and δˢ that of −Π_U(ξ_B).
        direction = view.direction(v.lift(-view.xi), u.lift(-view.xi))
        sides = [np.flatnonzero(side) for side in (~in_n, in_n) if side.any()]
        return Proposal(direction, sides)


def associated_partition(rx: Floats, rs: Floats) -> Mask:
    """Definition 4.4: N, where the affine direction changes x relatively no less than s.

    That is where |Rs| ≥ |Rx|, since Δx/x = −Rs/ξ and Δs/s = −Rx/ξ.
    """
    return np.abs(rs) >= np.abs(rx)
