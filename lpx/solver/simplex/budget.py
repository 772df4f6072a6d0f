"""A limit on the pivots of the simplex method, where another method could take over."""

from collections.abc import Callable
from itertools import count

from lpx.solver.run import Run, Step

PIVOT = Step("pivot")
# So many pivots, and one for each row, cost about as much as an interior point run.
_FEW_PIVOTS = 1000


class OutOfPivots(Exception):
    pass


def patience(rows: int) -> int:
    """The pivots to spend on a basis, before a strategy starts without it."""
    return _FEW_PIVOTS + rows


def counted_pivots(run: Run, most: float) -> Callable[[], None]:
    """A function that records a pivot on the run, and raises `OutOfPivots` at one too many."""
    pivots = count(1)

    def on_pivot() -> None:
        if next(pivots) > most:
            raise OutOfPivots
        run.record(PIVOT)

    return on_pivot
