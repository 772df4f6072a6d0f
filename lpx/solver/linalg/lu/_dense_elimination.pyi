from lpx.solver.linalg.lu._elimination import Elimination
from lpx.solver.linalg.lu.work import WorkMeter

def eliminate_dense(state: Elimination, meter: WorkMeter) -> None:
    """Finish the elimination, with the rows and columns that are left as a dense matrix."""
