from lpx.solver.linalg.kkt.layout import Layout

class PanelFactor:
    """The storage of a supernodal factor, and the loop that computes it on the allowed threads.

    A subclass supplies the arithmetic. `may_fuse` lets it use AVX2 and FMA if the processor can.
    """

    def __init__(self, layout: Layout, limbs: int, may_fuse: bool) -> None: ...
