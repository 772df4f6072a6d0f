from lpx.solver.linalg.lu._elimination import Elimination

def eliminate_singletons(state: Elimination) -> None:
    """Pivot on entries that are alone in their row or column, for as long as there are any."""
