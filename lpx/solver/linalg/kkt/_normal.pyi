from lpx.core.arrays import Floats, Indices
from lpx.solver.linalg.kkt.layout import Layout

class NormalMatrix:
    """The matrix A Θ Aᵀ of the normal equations, for a pattern of A in compressed columns."""

    # The pattern by rows: where each row starts, and each entry's column and index by columns.
    row_start: Indices
    column: Indices
    stored: Indices

    def __init__(self, rows: int, start: Indices, index: Indices) -> None: ...
    def graph(self) -> tuple[Indices, Indices]:
        """The pattern of A Aᵀ off its diagonal, as the starts and entries of neighbour lists."""

    def assemble(self, value: Floats, weight: Floats, layout: Layout, out: Floats) -> None:
        """Add the lower triangle of A Diag(weight) Aᵀ to the panels. A's rows must be sorted."""
