from lpx.core.arrays import Indices
from lpx.solver.linalg.lu._elimination import Elimination
from lpx.solver.linalg.lu.factorisation import LUFactorisation

def load_reduced(result: Elimination, lu: LUFactorisation, columns: Indices) -> None:
    """Fill a new elimination with (I + L D⁻¹)⁻¹ times these columns of the matrix, in order.

    Entries in rows that have a pivot belong to U. The others are left to eliminate.
    """
