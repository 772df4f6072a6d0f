from lpx.core.arrays import Floats, Indices
from lpx.solver.linalg.kkt._normal import NormalMatrix
from lpx.solver.linalg.kkt.layout import Layout

# A vector of expansions, with one row of limbs for each entry.
_Expansions = Floats

def add_product(
    out: _Expansions, start: Indices, index: Indices, value: _Expansions, x: _Expansions
) -> None:
    """out += A x, for A in compressed columns. An entry of x whose first limb is 0 counts as 0."""

class ExpansionFactor:
    """A symmetric matrix, and then its factor. The bits are the same without FMA (`may_fuse`)."""

    def __init__(self, layout: Layout, limbs: int, may_fuse: bool = True) -> None: ...
    def reset(self, diagonal: Floats) -> None:
        """Make the matrix this diagonal one."""

    def put(self, row: Indices, column: Indices, value: _Expansions) -> None:
        """Set entries of the layout, below the diagonal. Those in the last rows are found first."""

    def add_normal_matrix(
        self, normal: NormalMatrix, value: _Expansions, weighted: _Expansions
    ) -> None:
        """Add A Θ Aᵀ, given the values of A and of A Θ."""

    def factorise(self, floor: Floats) -> None:
        """Factorise in place, and drop each unknown whose pivot is no larger than its floor."""

    def inverse_roots(self) -> Floats:
        """1/√|pivot| for each unknown, and 0 for a dropped one."""

    def solve(self, x: _Expansions) -> None:
        """Solve in place."""
