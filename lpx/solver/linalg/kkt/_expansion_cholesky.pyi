from lpx.core.arrays import Floats
from lpx.solver.linalg._products import Slices
from lpx.solver.linalg.kkt._panel_factor import PanelFactor
from lpx.solver.linalg.kkt.structure import Structure

# A vector of expansions, with one row of limbs for each entry.
_Expansions = Floats

class ExpansionMatrix:
    """A sparse matrix in expansions, with a value for each entry that the slices were made of."""

    def __init__(self, slices: Slices, value: _Expansions) -> None: ...
    def add_product(self, out: _Expansions, x: _Expansions) -> None:
        """out += A x."""

class ExpansionFactor(PanelFactor):
    """The factor L S Lᵀ of a structure's matrix for these values of A, with as many limbs as they.

    S is diagonal with entries ±1. The bits are the same without FMA (`may_fuse`).
    """

    def __init__(self, structure: Structure, value: _Expansions, may_fuse: bool = True) -> None: ...
    def factorise(self, theta: Floats, shift: Floats, floor: Floats) -> None:
        """Factorise, given Θ and what to add to the diagonal of Aₛ Θ Aₛᵀ.

        Each unknown whose pivot is no larger than its floor is dropped.
        """

    def inverse_roots(self) -> Floats:
        """1/√|pivot| for each unknown, and 0 for a dropped one."""

    def solve(self, x: _Expansions) -> None:
        """Solve in place."""
