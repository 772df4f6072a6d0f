"""Best uniform approximation by polynomials."""

from dataclasses import replace

from gmpy2 import mpq

from lpx.core.arrays import INFINITY, rationals
from lpx.core.model import Model
from lpx.families.rows import Row, model_of

# The pole a of 1/(a − x). With this one a − √(a² − 1) = 1/2, so Chebyshev's error is rational.
_POLE = mpq(5, 4)
# Enough that the grid follows the error's oscillations, which crowd at the ends of the interval.
_STEPS_PER_COEFFICIENT = 32


def minimax(size: int) -> Model:
    """The polynomial of degree n = `size` nearest to f(x) = 1/(5/4 − x) on an even grid in [−1, 1].

        min t   subject to   −t ≤ Σₖ aₖ xᵏ − f(x) ≤ t   at each point x of the grid.

    On the whole interval the least error is 2⁻ⁿ · 16/9 (Chebyshev), so the optimum is at most that.
    """
    steps, error = _STEPS_PER_COEFFICIENT * (size + 1), size + 1
    rows = []
    for step in range(steps + 1):
        x = mpq(2 * step, steps) - 1
        powers, value = {k: x**k for k in range(size + 1)}, 1 / (_POLE - x)
        rows += [Row(powers | {error: 1}, ">=", value), Row(powers | {error: -1}, "<=", value)]
    return replace(
        model_of("minimax", [0] * (size + 1) + [1], rows),
        lower=rationals([-INFINITY] * (size + 1) + [0]),
        column_names=[*(f"a{k}" for k in range(size + 1)), "error"],
    )
