from lpx.core.arrays import Floats
from lpx.solver.linalg.lu.entries import Entries
from lpx.solver.linalg.lu.work import WorkMeter

def eliminate_sparse(
    entries: Entries, rows: int, weight: Floats, threshold: float, prime: int, meter: WorkMeter
) -> tuple[bytes, bytes, bytes, bytes]:
    """Markowitz elimination until the Schur complement is empty or dense.

    Returns the fields of an `Elimination`, as bytes.
    """
