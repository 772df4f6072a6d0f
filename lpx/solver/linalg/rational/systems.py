"""The choice of an exact solver for a square matrix.

Setting up Dixon's p-adic lifting takes a good part of a millisecond whatever the size, and small
models are solved with thousands of bases. Dense elimination is much cheaper there.
"""

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.rational._bareiss import BareissSystem
from lpx.solver.linalg.rational.dixon import DixonSystem, Singular

# Up to this many rows, and this many bits in all its minors, elimination is the cheaper method.
MOST_ROWS = 32
MOST_BITS = 2_000_000


def exact_system(square: SparseMatrix) -> BareissSystem | DixonSystem:
    """The cheaper solver for this matrix. Raises `Singular` if it has no inverse."""
    if square.rows == square.columns <= MOST_ROWS:
        system = BareissSystem(square.start, square.index, square.value)
        if system.bits * square.rows**2 <= MOST_BITS:
            if not system.factorise():
                raise Singular
            return system
    return DixonSystem(square)
