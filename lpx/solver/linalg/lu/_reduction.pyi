from lpx.core.arrays import Indices
from lpx.solver.linalg.lu._elimination import Elimination

def load_reduced(result: Elimination, lu: object, columns: Indices) -> None:
    """Fill a new elimination with (I + L D⁻¹)⁻¹ times these columns of the matrix, in order.

    `lu` is the `LUFactorisation` so far, whose meter counts the work. Entries in rows that have
    a pivot belong to U. The others are left to eliminate.
    """
