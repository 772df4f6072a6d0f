"""Delsarte's linear programming bound on error-correcting codes."""

from dataclasses import replace

from gmpy2 import mpz

from lpx.core.arrays import INFINITY, rationals
from lpx.core.model import Model
from lpx.families.rows import Row, model_of


def delsarte(size: int, distance: int) -> Model:
    """Delsarte's bound on the number of words in a binary code of length n = `size`.

    Aᵢ is the mean number of words at distance i from a word, for i = 0 and `distance` ≤ i ≤ n:

        max Σᵢ Aᵢ   subject to   A₀ = 1,   A ≥ 0,   Σᵢ Kₖ(i) Aᵢ ≥ 0 for 1 ≤ k ≤ n.
    """
    distances = [0, *range(distance, size + 1)]
    columns = [_krawtchouk(size, i) for i in distances]
    rows = [
        Row({j: column[k] for j, column in enumerate(columns)}, ">=", 0) for k in range(1, size + 1)
    ]
    return replace(
        model_of("delsarte", [1] * len(distances), rows),
        lower=rationals(0 if i else 1 for i in distances),
        upper=rationals(INFINITY if i else 1 for i in distances),
        column_names=[f"A{i}" for i in distances],
        maximize=True,
    )


def _krawtchouk(n: int, i: int) -> list[mpz]:
    """The binary Krawtchouk polynomials K₀(i), …, Kₙ(i), by their three-term recurrence."""
    values = [mpz(1), mpz(n - 2 * i)]
    for k in range(1, n):
        values.append(((n - 2 * i) * values[k] - (n - k + 1) * values[k - 1]) // (k + 1))
    return values
