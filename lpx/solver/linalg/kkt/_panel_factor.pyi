from lpx.core.arrays import Floats
from lpx.solver.linalg.kkt.structure import Structure

class PanelFactor:
    """The storage of a supernodal factor, and the loop that computes it on the allowed threads.

    `value` has a row of limbs for each entry of A. A subclass supplies the arithmetic. `may_fuse`
    lets it use AVX2 and FMA if the processor can.
    """

    def __init__(self, structure: Structure, value: Floats, may_fuse: bool) -> None: ...
