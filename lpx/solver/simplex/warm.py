"""The basis that one solve of a model leaves for the next."""

from lpx.core.basis import Basis
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.solver.run import Run


class WarmStart:
    """A basis of a model's columns and rows. If it `is_kept`, every optimum must leave one."""

    def __init__(self, is_kept: bool = True) -> None:
        self.basis: Basis | None = None
        self.is_kept = is_kept

    @property
    def basis_to_mend(self) -> Basis | None:
        return self.basis

    def offer(self, basis: Basis) -> None:
        self.basis = basis

    def suits(self, model: Model) -> bool:
        return self.basis is not None

    def propose(self, model: Model, vertex: bool, run: Run, is_patient: bool) -> Solution | None:
        return None
