"""The subspace LLS method of Allamigeon, Dadush, Loho, Natura and Végh: Algorithm 1.

The columns are split in two: N, on which x is vanishing, and B, on which s is. To drive x_N to zero
x_B has to move as well, by the lifting map ℓ, and likewise s_N by ℓ⊥ for s_B. The step keeps to the
*cheap* subspaces, in which those maps have small singular values, and within them goes all the way.
So it crosses a straight piece of the central path at once, whatever χ̄ is.

The default mode's maps are in `lls/lifting_maps.py`. The textbook mode's, with Approx-SVD
(Algorithm 2), are in `papers/textbook/dense_lifting_maps.py`.
"""

from lpx.solver.lls.rules.base import D, Proposal, Rule, View, associated_partition, sides_of


class Subspace(Rule):
    def propose(self, view: View[D]) -> Proposal[D] | None:
        """Lines 6 to 13. The caller takes the better of this step and the affine one."""
        if not self._is_triggered(view):
            return None
        in_n = associated_partition(*view.affine_residuals)  # Definition 4.4
        maps = view.lifting_maps(in_n)  # Definition 2.14
        cheap = maps.cheap_subspaces(self.parameters.tau)  # Definition 4.3
        direction = cheap.direction()  # Definition 4.2
        return Proposal(direction, [side for side in sides_of(in_n) if len(side)])
