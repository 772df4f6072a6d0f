"""Small standard forms of every status, with every kind of column and row."""

import random
from fractions import Fraction

from tests.support.models import INF, make_form


def small_form(seed, digits=0):
    """Entries are small integers, half of them zero, times powers of ten up to ±digits."""
    chance = random.Random(seed)
    rows, columns = chance.randint(0, 6), chance.randint(0, 10)

    def number():
        return chance.choice([0, chance.randint(-4, 4)]) * Fraction(10) ** (
            digits * chance.choice([0, 0, 0, -1, 1])
        )

    matrix = [[number() for _ in range(columns)] for _ in range(rows)]
    if rows > 2 and chance.random() < 0.3:
        matrix[0] = [a - 2 * b for a, b in zip(matrix[1], matrix[2], strict=True)]
    point = [number() for _ in range(columns)]
    lower = [chance.choice([x, x, x - abs(number()) - 1, -INF]) for x in point]
    upper = [chance.choice([x, x + abs(number()) + 1, x + 2, INF, INF]) for x in point]
    rhs = [sum(a * x for a, x in zip(row, point, strict=True)) for row in matrix]
    if chance.random() < 0.3:
        rhs = [b + number() for b in rhs]
    return make_form(matrix, rhs, [number() for _ in range(columns)], lower, upper)
