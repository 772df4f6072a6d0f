"""From an optimal vertex and any optimal dual to an optimal basis, by circuit steps of the dual.

At a degenerate vertex the basis may have to take in columns with a nonzero reduced cost. The dual
is moved to make those zero. Whenever another reduced cost would change its sign first, that column
takes the place of one of them. All of these columns are on bounds, so the vertex stays where it is.
"""

import numpy as np

from lpx.model import Floats, Indices, Vector
from lpx.solver.exact._pivots import ratio_test
from lpx.solver.exact.pivots_doubles import DUAL_TOLERANCE, clipped
from lpx.solver.exact.vertex_walk import Position
from lpx.solver.linalg.basis import Basis
from lpx.solver.linalg.rounding import log2_sizes, to_doubles
from lpx.solver.linalg.updates import UpdatedBasis
from lpx.solver.run import Run, Step


def optimal_basis(vertex: Position, basis: Basis, reduced: Vector, run: Run) -> Indices:
    """Complete the basis, and exchange columns until doubles find its own dual feasible."""
    frame = vertex.program.frame
    priced = np.flatnonzero(reduced.scaled.astype(bool))
    sizes = log2_sizes(reduced.scaled[priced]) + frame.column_exponent[priced]
    median = int(np.sort(sizes)[len(sizes) // 2]) - reduced.denominator.bit_length()
    z = clipped(to_doubles(reduced, frame.column_exponent - median))
    # Unit columns keep the factors sparse, and most of them are exchanged anyway.
    basis.extend(frame.own_columns + np.flatnonzero(basis.turn < 0))
    lower = np.where(vertex.above.astype(bool), 0.0, -np.inf)
    upper = np.where(vertex.below.astype(bool), 0.0, np.inf)
    updated = UpdatedBasis(basis)
    with np.errstate(all="ignore"):
        while (entering := _move_dual(vertex, updated, z, (lower, upper))) is not None:
            expressed = updated.express(entering)
            position = int(np.argmax(np.abs(expressed) * (z[updated.columns] != 0)))
            if not (z[updated.columns[position]] and 0 < abs(expressed[position]) < np.inf):
                break
            updated.replace(position, entering, expressed)
            run.record(Step("circuit", note="towards an optimal basis"))
            if updated.stale:
                updated = UpdatedBasis(frame.factorise(np.sort(updated.columns)))
    return updated.columns


def _move_dual(
    vertex: Position, basis: UpdatedBasis, z: Floats, limits: tuple[Floats, Floats]
) -> int | None:
    """Shrink the basic reduced costs together. Return the column that stops this, if one does."""
    frame, basic = vertex.program.frame, basis.columns
    everything = np.arange(len(z))
    rates = frame.working.transposed_times(everything, basis.solve_transposed(-z[basic]))
    size = np.abs(z[basic]).max(initial=0.0)
    rates[basic] = 0.0
    entering, step, _ = ratio_test(everything, rates, z, *limits, DUAL_TOLERANCE)
    if not (1 - step) * size > DUAL_TOLERANCE:
        return None
    z += step * rates
    z[basic] *= 1 - step
    z[entering] = 0.0
    return entering
