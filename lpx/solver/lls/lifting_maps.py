"""The lifting maps of Allamigeon, Dadush, Loho, Natura and Végh on a sparse tableau, in doubles.

For a partition (B, N), the map ℓ takes a move of x_N to the least-norm move of x_B that keeps A x
unchanged, and ℓ⊥ does the same in the dual from s_B to s_N. The subspace LLS direction keeps to the
*cheap* subspaces V and U, spanned by the singular vectors with singular values up to τ.

Those are nearly everything, so their complements are computed instead: the few *expensive* singular
vectors of ℓ, by a randomised SVD (LAPACK's SVD of a random sketch of ℓ). Since ℓ⊥ = −ℓᵀ, one SVD
serves both maps. The subspace direction is then the LLS direction for the layers (B, N), which also
removes the residuals, minus its expensive part.

Vectors have an entry for each column, and are scaled: δ Δx in the primal, Δs/δ in the dual. W is
the kernel of A in that scaling, and W⊥ the row space.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lpx.core.arrays import Floats
from lpx.solver.ipm.state import Direction
from lpx.solver.lls.direction import LayeredDirection
from lpx.solver.lls.iterate import Iterate
from lpx.solver.lls.probes import random_vector
from lpx.solver.lls.tableau import Block

# The sketch finds at most this many expensive singular vectors. With more, no step would be long.
_SKETCH_SIZE = 8
# This many random vectors first estimate a bound on ‖ℓ‖, which may make the sketch needless. Each
# takes one solve, where a column of the sketch takes dozens.
_PROBES = 3
# The relative error of a projection. It is magnified by the largest singular value.
_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class SparseLiftingMaps:
    """The default mode's `LiftingMaps`. `layered` is the LLS direction for the layers (B, N).

    The expensive singular vectors of ℓ and of ℓ⊥ are orthonormal rows, or None if there are none.
    """

    iterate: Iterate
    layered: LayeredDirection
    expensive_primal: Floats | None = None
    expensive_dual: Floats | None = None

    def cheap_subspaces(self, tau: float) -> SparseLiftingMaps:
        probes = [self._random(seed) for seed in range(_SKETCH_SIZE)]
        if self._frobenius_bound(probes[:_PROBES]) <= tau:
            return self
        on_b, on_n = self._b.columns, self._n.columns
        sketch = np.array([self._dual_lift(probe)[on_n] for probe in probes])
        if not np.isfinite(sketch).all():
            return self
        span = np.zeros((min(sketch.shape), len(self.iterate.delta)))
        span[:, on_n] = np.linalg.qr(sketch.T)[0].T
        images = np.array([self._primal_lift(row)[on_b] for row in span])
        if not np.isfinite(images).all():
            return self
        left, sigma, right = np.linalg.svd(images, full_matrices=False)
        is_expensive = sigma > tau
        if not is_expensive.any():
            return self
        expensive_dual = np.zeros((np.count_nonzero(is_expensive), span.shape[1]))
        expensive_dual[:, on_b] = right[is_expensive]
        return replace(
            self, expensive_primal=left.T[is_expensive] @ span, expensive_dual=expensive_dual
        )

    def direction(self) -> Direction:
        """The subspace LLS direction of Definition 4.2.

        Two parts of the layered Δx are surplus: its move within B that no move of N calls for, and
        the lift of its expensive part on N. The same goes for Δs, with B and N exchanged.
        """
        step, iterate, delta = self.layered, self.iterate, self.iterate.delta
        if step.is_complementary and self.expensive_primal is None:
            return step
        ds = step.lower_dual - step.upper_dual
        x, s = delta * step.x, ds / delta
        surplus_x, surplus_s = _onto_kernel(self._b, x), _onto_row_space(self._n, s)
        if self.expensive_primal is not None and self.expensive_dual is not None:
            surplus_x += self._primal_lift(self.expensive_primal @ x @ self.expensive_primal)
            surplus_s += self._dual_lift(self.expensive_dual @ s @ self.expensive_dual)
        dy = self._dual_values(surplus_s)
        return iterate.direction(
            step.x - self._extend_in_w(surplus_x) / delta,
            step.y + dy,
            iterate.s + ds - surplus_s * delta,
            step.on_bound,
        )

    @property
    def _b(self) -> Block:
        return self.layered.tableau.blocks[1]

    @property
    def _n(self) -> Block:
        return self.layered.tableau.blocks[2]

    def _random(self, seed: int) -> Floats:
        vector = np.zeros(len(self.iterate.delta))
        vector[self._b.basic] = random_vector(len(self._b.basic), seed)
        return vector

    def _frobenius_bound(self, probes: list[Floats]) -> float:
        """The estimated Frobenius norm of the tableau's block from N to B, which bounds ‖ℓ‖."""
        images = [self._extend_in_w_perp(probe)[self._n.nonbasic] for probe in probes]
        return float(np.linalg.norm(images) / len(probes) ** 0.5)

    def _primal_lift(self, vector: Floats) -> Floats:
        """The least-norm vector of W that agrees on N with this one, as nearly as W allows."""
        lift = self._extend_in_w(_onto_kernel(self._n, vector))
        return lift - _onto_kernel(self._b, lift)

    def _dual_lift(self, vector: Floats) -> Floats:
        """The least-norm vector of W⊥ that agrees on B with this one, as nearly as W⊥ allows."""
        lift = self._extend_in_w_perp(_onto_row_space(self._b, vector))
        return lift - _onto_row_space(self._n, lift)

    def _extend_in_w(self, vector: Floats) -> Floats:
        """The vector of W that agrees with this one on the nonbasic columns."""
        lu, delta = self.layered.tableau.lu, self.iterate.delta
        nonbasic = np.concatenate([self._b.nonbasic, self._n.nonbasic])
        result = np.zeros(len(vector))
        result[nonbasic] = vector[nonbasic]
        combination = lu.matrix.times(nonbasic, vector[nonbasic] / delta[nonbasic])
        result[lu.columns] = -delta[lu.columns] * lu.solve(combination)
        return result

    def _extend_in_w_perp(self, vector: Floats) -> Floats:
        """The vector of W⊥ that agrees with this one on the basic columns."""
        matrix, delta = self.layered.tableau.lu.matrix, self.iterate.delta
        return matrix.transposed_times(np.arange(len(delta)), self._dual_values(vector)) / delta

    def _dual_values(self, vector: Floats) -> Floats:
        """The y for which Aᵀy/δ agrees with the vector on the basis."""
        lu = self.layered.tableau.lu
        return lu.solve_transposed((vector * self.iterate.delta)[lu.columns])


def _onto_kernel(block: Block, vector: Floats) -> Floats:
    """The block's part of the vector, projected onto the kernel of [I M]."""
    rhs = vector[block.nonbasic] - block.transposed_times(vector[block.basic])
    u = block.solve_nonbasic(rhs, _TOLERANCE * float(np.linalg.norm(vector[block.columns])))
    result = np.zeros(len(vector))
    result[block.basic], result[block.nonbasic] = -block.times(u), u
    return result


def _onto_row_space(block: Block, vector: Floats) -> Floats:
    """The block's part of the vector, projected onto the row space of [I M]."""
    rhs = vector[block.basic] + block.times(vector[block.nonbasic])
    t = block.solve_basic(rhs, _TOLERANCE * float(np.linalg.norm(vector[block.columns])))
    result = np.zeros(len(vector))
    result[block.basic], result[block.nonbasic] = t, block.transposed_times(t)
    return result
