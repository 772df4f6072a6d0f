"""The `KKTSolver` that factorises the normal equations, in as much precision as they need.

Some columns may stay out of them, as `structure.py` describes.

Normal equations square the condition number, so the factor may need more digits than the iterate.
It starts in the working precision, and each `raise_precision` adds as many bits again: from doubles
to double-double and triple-double, or from double-double to quad-double. A problem
in double-double whose rows are nearly dependent starts with the latter.
"""

import numpy as np

from lpx.solver.linalg.arithmetic import Arithmetic
from lpx.solver.linalg.kkt.double_cholesky import DoubleCholesky
from lpx.solver.linalg.kkt.plan import factor_work
from lpx.solver.linalg.kkt.solver import KKTFactorisation
from lpx.solver.linalg.kkt.structure import Structure
from lpx.solver.linalg.number_types import DOUBLE_BITS, FloatMatrix, NumberType, Reals

# Two raises triple the precision: two parts for the squared condition number of A, one for H's.
_MOST_RAISES = 2
# Quad-double is the widest factor. It covers the squared condition number of A in double-double.
_MOST_LIMBS = 4
# A factor in double-double is some six times slower than one in doubles. Beyond this many
# multiplications, a round of LP iterative refinement costs less than a few such iterations.
_CHEAP_WORK = 2e7


class NormalEquations:
    """A `KKTSolver` whose factor has at least 1 + `precision_raises` times the working bits."""

    def __init__(
        self,
        matrix: FloatMatrix,
        arithmetic: Arithmetic,
        most_raises: int = _MOST_RAISES,
        cheap_work: float = _CHEAP_WORK,
    ) -> None:
        self._value, self._arithmetic = matrix.value, arithmetic
        self._most_raises = min(most_raises, _MOST_LIMBS * DOUBLE_BITS // arithmetic.bits - 1)
        self._structure = Structure(matrix.rows, matrix.start, matrix.index)
        self._is_small = factor_work(matrix.rows, matrix.start, matrix.index) < cheap_work
        self.precision_raises = int(arithmetic.is_mixed and self._has_nearly_dependent_rows(matrix))
        self._factor = self._new_factor()

    @property
    def is_cheap_to_raise(self) -> bool:
        return self._is_small or self._limbs > 1

    def raise_precision(self) -> bool:
        if self.precision_raises >= self._most_raises:
            return False
        self.precision_raises += 1
        self._factor = self._new_factor()
        return True

    def factorise(self, h: Reals, r: Reals) -> None:
        self._factor.factorise(h, r)

    def solve(self, f: Reals, g: Reals, wanted: NumberType) -> tuple[Reals, Reals]:
        return self._factor.solve(f, g, wanted)

    @property
    def _limbs(self) -> int:
        """How many doubles make one number of the factor."""
        return (1 + self.precision_raises) * self._arithmetic.bits // DOUBLE_BITS

    def _has_nearly_dependent_rows(self, matrix: FloatMatrix) -> bool:
        """Whether a pivot of A Aᵀ loses a double's digits, though its row is not dependent.

        A factor in double-double would soon drop that row. The residual that this leaves is tiny,
        and shows only when the iterate is too near the optimum of the wrong LP to turn back.
        """
        from lpx.solver.linalg.kkt.expansion_cholesky import ExpansionCholesky

        widest = ExpansionCholesky(self._structure, self._value, _MOST_LIMBS)
        widest.factorise(np.ones(len(matrix.start) - 1), np.zeros(matrix.rows))
        return bool(widest.cancellation() > 2.0**DOUBLE_BITS)

    def _new_factor(self) -> KKTFactorisation:
        if self._limbs == 1:
            return DoubleCholesky(self._structure, self._value)
        from lpx.solver.linalg.kkt.expansion_cholesky import ExpansionCholesky

        return ExpansionCholesky(self._structure, self._value, self._limbs)
