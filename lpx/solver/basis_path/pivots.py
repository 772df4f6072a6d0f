"""A few exact simplex pivots from the present basis, as a short cut on a path that keeps bending.

Along a chain of rare events the path has a bend for each link, and each iteration passes only a few
of them. Yet the maximum-weight basis is within a few pivots of the optimal one all the way.
"""

from collections.abc import Callable

import numpy as np

from lpx.core.solution import Solution
from lpx.solver.basis_path.tableau import Rows
from lpx.solver.prepared import PreparedLP
from lpx.solver.simplex.exact_basis import ExactBasis
from lpx.solver.simplex.vertex import Vertex

# So many pivots are tried, and only from a basis with fewer reduced costs of the wrong sign.
_FEW = 5


def try_pivots(lp: PreparedLP, rows: Rows, on_pivot: Callable[[], None]) -> Solution | None:
    """The proof, if a few dual and then primal pivots reach one. `rows` are those of `lp`."""
    if np.count_nonzero(rows.coordinates.cost.sign < 0) >= _FEW:
        return None
    form = lp.computational_form
    found: Vertex | Solution = Vertex.at(
        form, ExactBasis.around(form.matrix, rows.basic[rows.basic >= 0])
    )
    for _ in range(_FEW):
        if isinstance(found, Solution) or (found.is_feasible and not len(found.improving)):
            break
        found = found.pivot(found.dantzig_choice()) if found.is_feasible else found.dual_pivot()
        on_pivot()
    proof = found if isinstance(found, Solution) else found.proof()
    return proof and form.postsolve(proof)
