from lpx.core.arrays import Floats
from lpx.solver.linalg.kkt._panel_factor import PanelFactor
from lpx.solver.linalg.kkt.structure import Structure

class DoubleFactor(PanelFactor):
    """The factor L D Lᵀ, in doubles, of a structure's matrix for these values of A."""

    def __init__(self, structure: Structure, value: Floats, may_fuse: bool = True) -> None: ...
    def factorise(
        self, theta: Floats, diagonal: Floats, floor: Floats, product: Floats | None = None
    ) -> None:
        """Factorise the matrix with this diagonal, and drop each pivot that is not above its floor.

        `product` is Aₛ Θ Aₛᵀ as a dense matrix, if the caller has formed it.
        """

    def solve(self, rhs: Floats) -> Floats: ...
