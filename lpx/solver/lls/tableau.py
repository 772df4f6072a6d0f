"""The tableau T = B⁻¹ A of a basis picked greedily, layer by layer, and scaled by δ.

A column depends only on basic columns of its own and earlier layers, so T is block triangular.
Within a layer the basis prefers small δ, which keeps the scaled block M = δ_B T δ_N⁻¹ moderate
however far apart the layers are. T is never formed: each product takes the part of an FTRAN or
BTRAN that its layer reaches.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpx.core.arrays import Floats, Indices
from lpx.core.clock import checkpoint
from lpx.solver.linalg.lu.factorisation import LUFactorisation
from lpx.solver.linalg.lu.modular_matrix import ModularMatrix
from lpx.solver.lls._block_product import BlockProduct

# The iteration limit of conjugate gradients. Each iteration reduces the error, so a layer that
# converges slowly still gets a usable answer.
_MOST_ITERATIONS = 60


@dataclass(frozen=True, eq=False)
class Block:
    """One layer's diagonal block M of the scaled tableau, with its basic and nonbasic columns.

    `pivots` are those of the basic columns in `lu`, which all blocks share.
    """

    lu: LUFactorisation
    pivots: range
    basic: Indices
    nonbasic: Indices
    basic_delta: Floats
    nonbasic_delta: Floats

    @cached_property
    def columns(self) -> Indices:
        return np.concatenate([self.basic, self.nonbasic])

    def ftran(self, by_row: Floats) -> Floats:
        """This layer's part of B⁻¹ v, for a vector v in the span of the layers up to it."""
        return self.lu.solve(by_row, self.pivots)

    def btran(self, by_pivot: Floats) -> Floats:
        """The y for which Aᵀy has these values on the basic columns, and 0 on earlier layers."""
        return self.lu.solve_transposed(by_pivot, self.pivots)

    @cached_property
    def _product(self) -> BlockProduct:
        return BlockProduct(
            self.lu, self.pivots, self.nonbasic, self.basic_delta, self.nonbasic_delta
        )

    def times(self, u: Floats) -> Floats:
        """M u."""
        return self._product.times(u)

    def transposed_times(self, t: Floats) -> Floats:
        """Mᵀ t."""
        return self._product.transposed_times(t)

    def solve_nonbasic(self, rhs: Floats, tolerance: float) -> Floats:
        """(I + MᵀM)⁻¹ rhs."""
        return _conjugate_gradients(lambda u: self.transposed_times(self.times(u)), rhs, tolerance)

    def solve_basic(self, rhs: Floats, tolerance: float) -> Floats:
        """(I + M Mᵀ)⁻¹ rhs."""
        return _conjugate_gradients(lambda t: self.times(self.transposed_times(t)), rhs, tolerance)


@dataclass(frozen=True, eq=False)
class Tableau:
    """The LU factorisation of the layered basis, and one block for each layer."""

    lu: LUFactorisation
    blocks: list[Block]

    @classmethod
    def of(
        cls, matrix: ModularMatrix, layers: list[Indices], delta: Floats, budget: float = math.inf
    ) -> "Tableau":
        """The tableau, or `WorkLimitError` if the layers after the leading two cost too much.

        The leading two are the free columns and B, which rounding to a face factorises as well. So
        they have no limit, and the others may take as much work again, and `budget` more.
        """
        lu = LUFactorisation(matrix)
        is_basic = np.zeros(matrix.exact.columns, dtype=bool)
        blocks = []
        for k, layer in enumerate(layers):
            if k == 2:
                lu.meter.limit = 2 * lu.meter.spent + budget
            first = lu.rank
            lu.extend_stably(layer, -np.log2(delta[layer]))
            basic = lu.columns[first:]
            is_basic[basic] = True
            nonbasic = np.sort(layer[~is_basic[layer]])
            pivots = range(first, lu.rank)
            blocks.append(Block(lu, pivots, basic, nonbasic, delta[basic], delta[nonbasic]))
        return cls(lu, blocks)


def _conjugate_gradients(gram: Callable[[Floats], Floats], rhs: Floats, tolerance: float) -> Floats:
    """Solve (I + gram) v = rhs. No eigenvalue is below 1, so the residual bounds the error."""
    solution, residual, search = np.zeros(len(rhs)), rhs, rhs
    norm = float(residual @ residual)
    for _ in range(_MOST_ITERATIONS):
        if not norm > tolerance**2:
            break
        checkpoint()
        image = search + gram(search)
        length = norm / (search @ image)
        solution, residual = solution + length * search, residual - length * image
        previous, norm = norm, float(residual @ residual)
        search = residual + norm / previous * search
    return solution
