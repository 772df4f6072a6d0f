from lpx.core.arrays import Floats, Indices
from lpx.core.basis import Statuses
from lpx.solver.transforms.computational_form import ComputationalMatrix

class FloatingBasis:
    """A basis with its factors, which the primal and the dual simplex method change in place.

    `values` are the matrix's scaled entries. A `status` that is singular, or has too few or too
    many basic columns, is mended: a column that must leave gets the status NEAREST_ZERO.
    """

    matrix: ComputationalMatrix
    def __init__(self, matrix: ComputationalMatrix, values: Floats, status: Statuses) -> None: ...
    @property
    def statuses(self) -> Statuses:
        """A copy of the statuses as they are now."""

    @property
    def basic_columns(self) -> Indices:
        """The basic column in each position."""
