"""What the basis engine would cost on an LP, judged from the pattern of its matrix."""

from __future__ import annotations

from dataclasses import dataclass

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.kkt.structure import factor_work
from lpx.solver.options import Policy

# The engine keeps a whole tableau if that has at most so many entries for each one of A, or so many
# in all. It is then cheaper to update than an echelon form is to compute anew.
_MOST_FILL = 20
_SMALL_TABLEAU = 40_000
# A run on an echelon form takes about this many operations on long floats for each multiplication
# of a Cholesky factorisation of A Aᵀ.
_ECHELON_OPERATIONS = 10


@dataclass(frozen=True)
class EngineCost:
    """Whether the engine would keep a whole tableau, and whether a run of it is cheap."""

    is_dense: bool
    is_low: bool

    @classmethod
    def of(cls, matrix: SparseMatrix, policy: Policy) -> EngineCost:
        short, long = sorted((matrix.rows, max(matrix.columns - matrix.rows, 1)))
        if short * long <= max(_MOST_FILL * matrix.nonzeros, _SMALL_TABLEAU):
            # Each column that enters the basis takes one pivot on the whole tableau.
            return cls(True, short * short * long <= policy.cheap_engine_operations)
        work = factor_work(matrix.rows, matrix.start, matrix.index)
        return cls(False, _ECHELON_OPERATIONS * work <= policy.cheap_engine_operations)
