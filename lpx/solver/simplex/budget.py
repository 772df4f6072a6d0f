"""A limit on the pivots of the simplex method, where another method could take over."""

from collections.abc import Callable
from itertools import count

from lpx.solver.run import Run, Step

PIVOT = Step("pivot")
# The pivots to spend on a basis, before a strategy starts without it. They cost about as much as an
# interior point run, since both take time in proportion to the model's size.
PATIENCE = 2000


class OutOfPivots(Exception):
    pass


def counted_pivots(run: Run, most: float) -> Callable[[], None]:
    """A function that records a pivot on the run, and raises `OutOfPivots` at one too many."""
    pivots = count(1)

    def on_pivot() -> None:
        if next(pivots) > most:
            raise OutOfPivots
        run.record(PIVOT)

    return on_pivot
