"""Small standard forms whose rows have singleton columns of every kind, and of every status."""

import random
from fractions import Fraction

from tests.support.models import INF, make_form


def tall_form(seed, most_rows=7, extra_singletons=(0, 0, 1, 2)):
    """Most rows have a slack, and each has a number of other singletons drawn from those given."""
    chance = random.Random(seed)
    rows, columns = chance.randint(2, most_rows), chance.randint(1, 3)

    def number():
        return Fraction(chance.randint(-3, 3), chance.choice([1, 1, 2, 3]))

    matrix = [[number() for _ in range(columns)] for _ in range(rows)]
    cost = [number() for _ in range(columns)]
    for i in range(rows):
        slack = [0] * (chance.random() < 0.9)
        for price in slack + [number() for _ in range(chance.choice(extra_singletons))]:
            entry = chance.choice([-1, -1, 1, 2, Fraction(-2, 3)])
            for k, row in enumerate(matrix):
                row.append(entry * (k == i))
            cost.append(price)
    point = [number() for _ in cost]
    lower = [chance.choice([x, x - 1, x - abs(number()), -INF]) for x in point]
    upper = [chance.choice([x, x + 2, x + abs(number()), INF, INF]) for x in point]
    rhs = [sum(a * x for a, x in zip(row, point, strict=True)) for row in matrix]
    if chance.random() < 0.4:
        rhs = [b + 2 * number() for b in rhs]
    return make_form(matrix, rhs, cost, lower, upper)
