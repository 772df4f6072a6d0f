"""What the basis engine would cost on an LP, judged from the pattern of its matrix.

Work is counted in operations on long floats, of which a second holds some twenty million.
"""

from __future__ import annotations

from dataclasses import dataclass

from lpx.core.matrix import SparseMatrix
from lpx.solver.linalg.kkt.plan import factor_work
from lpx.solver.options import Policy

# The engine keeps a whole tableau if that has at most so many entries for each one of A, or so many
# in all. It is then cheaper to update than an echelon form is to compute anew.
_MOST_FILL = 20
_SMALL_TABLEAU = 40_000
# With at most this many, A is itself dense. The engine then costs no more than a few runs in
# double-double would, at any size.
_FULL = 3
# A run on an echelon form takes up to about this many operations for each multiplication of a
# Cholesky factorisation of A Aᵀ. On a network it takes far fewer.
_ECHELON_OPERATIONS = 10
# A cheap run costs about as much as this many iterations in doubles, on a tableau and on an echelon
# form.
_TABLEAU_ITERATIONS = 30
_ECHELON_ITERATIONS = 100
# A round of LP iterative refinement takes about this many iterations.
_ROUND_ITERATIONS = 20
# A run on a tableau with this share of the cheap work costs no more than phase 1 would.
_TRIVIAL_SHARE = 0.1


@dataclass(frozen=True)
class EngineCost:
    """Whether the engine keeps a whole tableau, and whether a run of it is cheap or even trivial.

    So many `iterations` in doubles cost as much as that run.
    """

    keeps_tableau: bool
    is_low: bool
    is_trivial: bool
    iterations: float

    @classmethod
    def of(cls, matrix: SparseMatrix, policy: Policy) -> EngineCost:
        short, long = sorted((matrix.rows, max(matrix.columns - matrix.rows, 1)))
        keeps_tableau = short * long <= max(_MOST_FILL * matrix.nonzeros, _SMALL_TABLEAU)
        if keeps_tableau:
            # Each column that enters the basis takes one pivot on the whole tableau.
            work, iterations = float(short * short * long), _TABLEAU_ITERATIONS
        else:
            factor = factor_work(matrix.rows, matrix.start, matrix.index)
            work, iterations = _ECHELON_OPERATIONS * factor, _ECHELON_ITERATIONS
        cheap = policy.cheap_engine_operations
        return cls(
            keeps_tableau,
            is_low=work <= cheap or (cheap > 0 and short * long <= _FULL * matrix.nonzeros),
            is_trivial=keeps_tableau and work <= _TRIVIAL_SHARE * cheap,
            iterations=iterations * max(1, work / (1 + cheap)),
        )

    @property
    def rounds(self) -> float:
        """The rounds of LP iterative refinement that are worth a try before the engine."""
        return 1 if self.is_low else self.iterations / _ROUND_ITERATIONS
