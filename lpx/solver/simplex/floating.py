"""Runs of the simplex method in doubles on a computational form."""

from collections.abc import Callable

from lpx.core.basis import Statuses
from lpx.core.clock import checkpoint
from lpx.solver.simplex._floating_basis import FloatingBasis
from lpx.solver.simplex._primal import PrimalSimplex
from lpx.solver.simplex.floating_lp import FloatingLP
from lpx.solver.transforms.computational_form import ComputationalMatrix


class FloatingSimplex(PrimalSimplex):
    """The primal method, from a basis that it factorises itself."""

    def __init__(
        self,
        matrix: ComputationalMatrix,
        status: Statuses,
        lp: FloatingLP,
        on_pivot: Callable[[], None] = checkpoint,
    ) -> None:
        super().__init__(FloatingBasis(matrix, matrix.modular.values, status), lp, on_pivot)

    @property
    def status(self) -> Statuses:
        return self.basis.statuses
