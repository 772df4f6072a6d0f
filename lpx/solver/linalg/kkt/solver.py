"""The interface between the interior point method and its linear algebra.

Each iteration solves the KKT (augmented) system, for diagonal matrices H > 0 and R ≥ 0:

    ⎡ −H  Aᵀ ⎤ ⎡ dx ⎤   ⎡ f ⎤
    ⎣  A  R  ⎦ ⎣ dy ⎦ = ⎣ g ⎦

The first equation holds up to rounding. The error of the factorisation shows in the second, where
the caller may remove it by iterative refinement.
"""

from collections.abc import Callable
from typing import Protocol

from lpx.solver.linalg.arithmetic import Arithmetic
from lpx.solver.linalg.number_types import FloatMatrix, NumberType, Reals


class KKTFactorisation(Protocol):
    """A factorisation of the KKT system at one precision."""

    def factorise(self, h: Reals, r: Reals) -> None:
        """Factorise for these diagonals of H and R, which are in low precision."""

    def solve(self, f: Reals, g: Reals, wanted: NumberType) -> tuple[Reals, Reals]:
        """dx and dy in the `wanted` type. That, and the type of f and g, is working or low."""


class KKTSolver(KKTFactorisation, Protocol):
    """A factorisation whose own precision can be raised, while its vectors keep their types."""

    @property
    def precision_raises(self) -> int:
        """How many times the working precision has been added to that of the factor."""

    @property
    def is_cheap_to_raise(self) -> bool:
        """Whether a more precise factor would cost little beside the rest of an iteration."""

    def raise_precision(self) -> bool:
        """Raise the precision of the next `factorise`, or return False if it is at its limit."""


# Makes the solver for a matrix A, whose entries are in the arithmetic's working precision.
KKTSolverFactory = Callable[[FloatMatrix, Arithmetic], KKTSolver]
