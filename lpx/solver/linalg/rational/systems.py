"""The choice of an exact solver for a square matrix.

Setting up Dixon's p-adic lifting takes a good part of a millisecond whatever the size, and small
models are solved with thousands of bases. Dense elimination is much cheaper there.
"""

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.rational._bareiss import BareissSystem, column_bits
from lpx.solver.linalg.rational.dixon import DixonSystem, Singular
from lpx.solver.linalg.rational.triangular_form import MOST_BITS, MOST_SHORT_ROWS


def exact_system(square: SparseMatrix) -> BareissSystem | DixonSystem:
    """The cheaper solver for this matrix. Raises `Singular` if it has no inverse."""
    size, start, values = square.rows, square.start, square.value
    is_small = size == square.columns <= MOST_SHORT_ROWS
    if not is_small or sum(column_bits(start, values).tolist()) * size**2 > MOST_BITS:
        return DixonSystem(square)
    system = BareissSystem(start, square.index, values)
    if not system.factorise():
        raise Singular
    return system
