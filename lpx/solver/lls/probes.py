"""Lower bounds on circuit ratios, from a few solves with a basis chosen layer by layer.

An entry Tᵢⱼ of the tableau is a ratio in the fundamental circuit of j, so κⱼᵢ ≥ |Tᵢⱼ| and
κᵢⱼ ≥ 1/|Tᵢⱼ|. Given a cut between two layers, one BTRAN of a random vector, the *probe*, estimates
for each later column the norm of its scaled tableau entries in the rows of earlier layers. FTRAN
then gives the fundamental circuits of the few columns with the largest estimates.
"""

import numpy as np

from lpx.core.arrays import Floats, Indices
from lpx.solver.linalg.lu.entries import largest
from lpx.solver.linalg.pseudorandom import uniform
from lpx.solver.lls.rules.base import Lift, Ratios
from lpx.solver.lls.tableau import Tableau

# The circuits computed per probe. A probe may underrate one column, but hardly all the large ones.
_CIRCUITS = 3
# The entries kept per circuit. The largest are kept, since their edges are the last to leave the
# circuit ratio graph as μ falls.
_ENTRIES = 8
# An entry this far below its column's largest may be rounding error.
_RELIABLE = 1e-10


def random_vector(size: int, seed: int) -> Floats:
    """A pseudorandom vector with uniform entries of mean 0 and variance 1."""
    return (uniform(size, seed) - 0.5) * 12**0.5


def probe_lift(tableau: Tableau, delta: Floats, cut: int, seed: int) -> Lift | None:
    """The largest lift found from the blocks from `cut` on into earlier ones.

    Block 0 holds the free columns, which move at no cost.
    """
    lu, blocks = tableau.lu, tableau.blocks
    above = np.arange(blocks[0].pivots.stop, blocks[cut].pivots.start)
    below = np.concatenate([block.nonbasic for block in blocks[cut:]])
    probe = np.zeros(lu.rank)
    probe[above] = random_vector(len(above), seed) * delta[lu.columns[above]]
    norms = np.abs(lu.matrix.transposed_times(below, lu.solve_transposed(probe)))
    chosen = below[largest(norms / delta[below], _CIRCUITS)]
    ratios = Ratios.none()
    for j in chosen:
        ratios = ratios.joined(_circuit_ratios(tableau, delta, above, j))
    if not len(ratios.log2):
        return None
    log2_t = np.max(ratios.log2 + np.log2(delta[ratios.head] / delta[ratios.tail]))
    return Lift(log2_t, ratios.joined(Ratios(ratios.head, ratios.tail, -ratios.log2)))


def _circuit_ratios(tableau: Tableau, delta: Floats, pivots: Indices, j: int) -> Ratios:
    """The ratios from j to those basic columns of `pivots` that its circuit moves most."""
    lu = tableau.lu
    sizes = np.abs(lu.solve(lu.matrix.times(np.array([j]), np.ones(1))))
    pivots = pivots[sizes[pivots] > _RELIABLE * sizes.max(initial=0)]
    pivots = pivots[largest(sizes[pivots] * delta[lu.columns[pivots]], _ENTRIES)]
    return Ratios(np.full(len(pivots), j), lu.columns[pivots], np.log2(sizes[pivots]))
