"""Seeded models with an optimum, whose bases have every kind of column and row."""

import random

from tests.support.models import INF, make_model


def mixed_model(seed, rows=4, columns=6, *, degenerate=False, density=0.7, **fields):
    """A point is planted within the limits, and the costs come from duals of the right signs.

    With `degenerate`, many limits pass through the point, and many duals are zero.
    """
    rng = random.Random(seed)
    most = 2 if degenerate else 97

    def limits(value):
        below, above = (rng.randint(not degenerate, most) for _ in range(2))
        return rng.choice(
            [(value - below, INF), (-INF, value + above), (value - below, value + above)] * 2
            + [(value, value), (-INF, INF)]
        )

    def price(lower, upper):
        return rng.randint(-most * (upper < INF), most * (lower > -INF))

    entries = [
        [rng.randint(-most, most) * (rng.random() < density) for _ in range(columns)]
        for _ in range(rows)
    ]
    point = [rng.randint(-most, most) for _ in range(columns)]
    bounds = [limits(value) for value in point]
    sides = [limits(sum(a * x for a, x in zip(row, point, strict=True))) for row in entries]
    y = [price(*pair) for pair in sides]
    cost = [
        price(*bounds[j]) + sum(row[j] * dual for row, dual in zip(entries, y, strict=True))
        for j in range(columns)
    ]
    fields = {"maximize": rng.random() < 0.5} | fields
    cost = [-c for c in cost] if fields["maximize"] else cost
    return make_model(
        entries, cost, *zip(*sides, strict=True), *zip(*bounds, strict=True), **fields
    )
