from lpx.solver.linalg.lu._elimination import Elimination
from lpx.solver.linalg.lu.work import WorkMeter

def eliminate_sparse(state: Elimination, meter: WorkMeter) -> None:
    """Markowitz elimination, until the Schur complement is empty or dense."""
