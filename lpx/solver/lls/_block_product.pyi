from lpx.core.arrays import Floats, Indices
from lpx.solver.linalg.lu.factorisation import LUFactorisation

class BlockProduct:
    """The block M of the scaled tableau whose rows are these pivots, on these nonbasic columns."""

    def __init__(
        self,
        lu: LUFactorisation,
        pivots: range,
        nonbasic: Indices,
        basic_delta: Floats,
        nonbasic_delta: Floats,
    ) -> None: ...
    def times(self, u: Floats) -> Floats: ...
    def transposed_times(self, t: Floats) -> Floats: ...
